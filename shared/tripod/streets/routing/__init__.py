"""The contraction hierarchy, and the searches on it."""
