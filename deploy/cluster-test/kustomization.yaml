# The production overlay, as `make cluster-test` applies it. The test adds the Secrets.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources: [../k8s/overlays/production]

images:
  - {name: example.org/tripod, newName: localhost/tripod, newTag: test}

configMapGenerator:
  - name: tripod
    namespace: tripod
    behavior: merge
    literals:
      - TRIPOD_GTFS=http://10.244.0.1:8000/threeford.zip?key=${FEED_KEY}
      - TRIPOD_OSM=http://10.244.0.1:8000/threeford.osm.pbf?key=${FEED_KEY}
      - TRIPOD_UPDATES=http://10.244.0.1:8000/delays.pb?key=${FEED_KEY}
      - TRIPOD_DAYS=3
      - TRIPOD_STORE=s3://tripod/store
      - AWS_ENDPOINT_URL=http://10.244.0.1:8333
      - AWS_ALLOW_HTTP=true
      - AWS_REGION=us-east-1
      - TRIPOD_KAFKA_BOOTSTRAP=10.244.0.1:9093
      - TRIPOD_KAFKA_SECURITY_PROTOCOL=SASL_PLAINTEXT
      - TRIPOD_KAFKA_SASL_MECHANISM=PLAIN

patches:
  - target: {group: keda.sh}
    patch: '{"$patch": delete, apiVersion: any, kind: any, metadata: {name: any}}'
  # One broker, and one small node.
  - target: {kind: Job, name: tripod-topics}
    patch: |-
      - {op: replace, path: /spec/template/spec/containers/0/args/3, value: --replication-factor=1}
  - target: {kind: Deployment|Job, name: tripod-(worker|live|first-build)}
    patch: |-
      - op: replace
        path: /spec/template/spec/containers/0/resources
        value: {requests: {cpu: 100m, memory: 256Mi}, limits: {cpu: "1", memory: 1Gi}}
  - target: {kind: CronJob}
    patch: |-
      - {op: add, path: /spec/suspend, value: true}
      - op: replace
        path: /spec/jobTemplate/spec/template/spec/containers/0/resources
        value: {requests: {cpu: 100m, memory: 256Mi}, limits: {cpu: "1", memory: 1Gi}}
