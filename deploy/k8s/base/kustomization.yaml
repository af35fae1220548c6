# Not deployable by itself: an overlay says where Kafka, Redis, the store and the feeds are.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - service-accounts.yaml
  - worker.yaml
  - live.yaml
  - autoscaling.yaml
  - topics.yaml
  - refresh.yaml
  - sharded-build.yaml
  - network-policy.yaml
  - ../../monitoring

configMapGenerator:
  - name: tripod
    literals:
      - TRIPOD_GROUP=tripod-workers
      - TRIPOD_REQUEST_TOPIC=tripod.requests
      - TRIPOD_DAYS=7

patches:
  - path: pod-defaults.yaml
    target: {kind: Deployment|Job}
  - path: cron-pod-defaults.yaml
    target: {kind: CronJob}

replacements:
  # The first build is the scheduled one, run at once.
  - source: {kind: CronJob, name: tripod-refresh, fieldPath: spec.jobTemplate.spec.template}
    targets:
      - select: {kind: Job, name: tripod-first-build}
        fieldPaths: [spec.template]
  - source: {kind: Job, name: tripod-topics, fieldPath: spec.template.spec.restartPolicy}
    targets:
      - select: {kind: Job, name: tripod-first-build}
        fieldPaths: [spec.template.spec.restartPolicy]
