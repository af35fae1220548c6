"""What the worker and the HTTP gateway share: encodings, the cache and following the store."""
