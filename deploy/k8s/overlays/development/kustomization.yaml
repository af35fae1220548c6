# Everything in one namespace: Kafka, Redis, S3 and a sample town. No data outlives its pod.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: tripod-dev

resources:
  - namespace.yaml
  - ../../base
  - kafka.yaml
  - redis.yaml
  - s3.yaml
  - sample-town.yaml
  - egress.yaml

images:
  - {name: tripod, newTag: dev}

replicas:
  - {name: tripod-live, count: 1}

configMapGenerator:
  - name: tripod
    behavior: merge
    literals:
      - TRIPOD_GTFS=http://sample-town:8000/threeford.zip
      - TRIPOD_OSM=http://sample-town:8000/threeford.osm.pbf
      - TRIPOD_UPDATES=http://sample-town:8000/delays.pb
      - TRIPOD_STORE=s3://tripod/store
      - AWS_ENDPOINT_URL=http://s3:8333
      - AWS_ALLOW_HTTP=true
      - AWS_REGION=us-east-1
      # In full, because KEDA connects from another namespace.
      - TRIPOD_KAFKA_BOOTSTRAP=kafka.tripod-dev.svc:9092

secretGenerator:
  - {name: tripod-store-reader, envs: [s3.env]}
  - {name: tripod-store-writer, envs: [s3.env]}
  - {name: tripod-redis, literals: ["TRIPOD_REDIS_URL=redis://redis:6379"]}

patches:
  # The sample town is small, and so is a laptop.
  - target: {kind: Deployment|Job, name: tripod-worker|tripod-live|tripod-first-build}
    patch: |-
      - op: replace
        path: /spec/template/spec/containers/0/resources
        value: {requests: {cpu: 500m, memory: 512Mi}, limits: {cpu: "1", memory: 1Gi}}
  - target: {kind: CronJob}
    patch: |-
      - op: replace
        path: /spec/jobTemplate/spec/template/spec/containers/0/resources
        value: {requests: {cpu: 250m, memory: 512Mi}, limits: {cpu: "1", memory: 1Gi}}
  - target: {kind: ScaledObject}
    patch: |-
      - {op: replace, path: /spec/minReplicaCount, value: 1}
      - {op: replace, path: /spec/maxReplicaCount, value: 4}
