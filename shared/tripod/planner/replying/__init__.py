"""Writing what was found as replies."""
