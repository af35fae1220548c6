# Neither may use the Kubernetes API. They exist so that a cloud identity can give workers read access
# to the store, and builds and the live service write access.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: tripod-worker
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: tripod-build
