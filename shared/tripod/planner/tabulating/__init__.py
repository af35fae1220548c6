"""Answering tables of requests with tables."""
