"""A Kubernetes cluster of one node in namespaces of its own, for `make cluster-test`."""
