"""Keeps the store live: follows sources of GTFS-Realtime snapshots, and publishes a version for the newest."""
