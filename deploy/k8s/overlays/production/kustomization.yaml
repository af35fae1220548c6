# For existing Kafka, Redis and S3. Change the image and the values below, and create the Secrets
# that docs/deployment.md lists.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: tripod

resources:
  - namespace.yaml
  - ../../base
  - kafka-authentication.yaml
  - egress.yaml

images:
  - {name: tripod, newName: example.org/tripod, newTag: 0.1.0}

# Without a GTFS-Realtime feed, remove this and TRIPOD_UPDATES.
replicas:
  - {name: tripod-live, count: 1}

configMapGenerator:
  - name: tripod
    behavior: merge
    literals:
      # For a key, write ?key=${FEED_KEY} and put FEED_KEY into the Secret tripod-feeds.
      - TRIPOD_GTFS=https://example.org/gtfs.zip
      - TRIPOD_OSM=s3://example-bucket/inputs/city.osm.pbf
      - TRIPOD_UPDATES=https://example.org/trip-updates.pb
      - TRIPOD_STORE=s3://example-bucket/tripod
      - AWS_REGION=eu-west-1
      - TRIPOD_KAFKA_BOOTSTRAP=kafka.example.org:9093
      - TRIPOD_KAFKA_SECURITY_PROTOCOL=SASL_SSL
      - TRIPOD_KAFKA_SASL_MECHANISM=SCRAM-SHA-512

patches:
  # Left to itself, it would settle for the brokers that it finds.
  - target: {kind: Job, name: tripod-topics}
    patch: |-
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --replication-factor=3}
  # KEDA reads the lag from the brokers itself, so it logs in as the workers do.
  - target: {kind: ScaledObject}
    patch: |-
      - {op: add, path: /spec/triggers/0/authenticationRef, value: {name: tripod-kafka}}
      - {op: add, path: /spec/triggers/0/metadata/tls, value: enable}
      - {op: add, path: /spec/triggers/0/metadata/sasl, value: scram_sha512}
