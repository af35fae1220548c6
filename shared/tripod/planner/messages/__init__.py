"""The public models: what a planner is asked, and what it answers."""
