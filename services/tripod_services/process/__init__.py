"""Running a service: its settings, logs, metrics and health."""
