"""From an OpenStreetMap file to the streets that a mode may use."""
