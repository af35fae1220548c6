"""Joining stops and coordinates to the streets."""
