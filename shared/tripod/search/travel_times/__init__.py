"""Earliest arrivals from one origin at many destinations, for each minute of a window."""
