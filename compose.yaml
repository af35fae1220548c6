# The whole system with the sample town, for trying it out: `docker compose up --build`. See docs/operations.md.
name: tripod

x-tripod: &tripod
  build: .
  restart: on-failure
  stop_grace_period: 30s
  environment:
    TRIPOD_STORE: s3://tripod/store
    TRIPOD_KAFKA_BOOTSTRAP: kafka:19092
    TRIPOD_REDIS_URL: redis://redis:6379
    TRIPOD_METRICS_HOST: 0.0.0.0
    AWS_ENDPOINT_URL: http://s3:8333
    AWS_ALLOW_HTTP: "true"
    AWS_REGION: us-east-1
    AWS_ACCESS_KEY_ID: devstack
    AWS_SECRET_ACCESS_KEY: devstack-secret

services:
  kafka:
    image: apache/kafka:3.9.1
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"

  redis:
    image: valkey/valkey:8.1
    command: [valkey-server, --save, "", --maxmemory, 256mb, --maxmemory-policy, allkeys-lru]

  s3:
    image: chrislusf/seaweedfs:4.18
    command: [server, -s3, -s3.config=/etc/identities.json, -master.telemetry=false, -master.volumeSizeLimitMB=256]
    configs:
      - { source: identities, target: /etc/identities.json }

  topics:
    <<: *tripod
    command: [topics, --partitions, "6"]
    depends_on: [kafka]

  preprocessor:
    <<: *tripod
    entrypoint: [sh, -ec]
    # SeaweedFS makes a bucket at the first write to it.
    command:
      - |
        python -c "import obstore.store; obstore.store.from_url('s3://tripod').put('ready', b'')"
        python -c "import datetime, pathlib, tripod_services.sample.town as town
        town.write_town(pathlib.Path('/tmp/town'), datetime.date.today())"
        exec tripod preprocessor --watch --interval-seconds 5 \
          --gtfs /tmp/town/threeford.zip --osm /tmp/town/threeford.osm.pbf
    depends_on: [s3]

  live:
    <<: *tripod
    entrypoint: [sh, -ec]
    command:
      - |
        python -c "import datetime, pathlib, tripod_services.sample.town as town
        town.write_town(pathlib.Path('/tmp/town'), datetime.date.today())"
        python -m tripod_services.sample.delays /tmp/town/threeford.zip /tmp/town/delays.pb &
        exec tripod live --watch --updates /tmp/town/delays.pb
    depends_on: [preprocessor]

  worker:
    <<: *tripod
    command: [worker, --threads, "1"]
    deploy:
      replicas: 2
    depends_on: [topics, redis, s3]

configs:
  identities:
    content: |
      {"identities": [{"name": "devstack", "actions": ["Admin", "Read", "Write", "List"],
        "credentials": [{"accessKey": "devstack", "secretKey": "devstack-secret"}]}]}
