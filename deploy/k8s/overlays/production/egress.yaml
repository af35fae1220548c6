# Only ports are known here. Narrow each rule to your servers' addresses with `to`.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: tripod-to-servers
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: tripod
  policyTypes: [Egress]
  egress:
    - ports: [{port: 443}]  # the store and the feeds
    - ports: [{port: 9093}]  # Kafka
    - ports: [{port: 6379}, {port: 26379}]  # Redis, and Sentinel
---
# About a quarter of public feeds are published without TLS. Workers fetch none.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: tripod-to-feeds
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: tripod
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [build, live]}
  policyTypes: [Egress]
  egress:
    - ports: [{port: 80}]
