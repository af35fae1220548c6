"""Connecting to the brokers, and the topics."""
