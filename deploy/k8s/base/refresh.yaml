# Fetches the feeds, builds what changed, checks it and publishes it. Workers notice by themselves.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: tripod-refresh
spec:
  schedule: 17 */6 * * *
  concurrencyPolicy: Forbid
  # Failed Jobs stay, with their logs, until later failures push them out.
  failedJobsHistoryLimit: 3
  successfulJobsHistoryLimit: 1
  jobTemplate:
    spec:
      # One that hangs must end before the next is due, or it would block all later ones.
      activeDeadlineSeconds: 21000
      # A retry, and the next run, resume from the checkpoints in the store.
      backoffLimit: 6
      template:
        spec:
          containers:
            - name: tripod
              args: [preprocessor]
---
apiVersion: batch/v1
kind: Job
metadata:
  name: tripod-first-build
spec:
  # As in topics.yaml
  ttlSecondsAfterFinished: 60
  backoffLimit: 300
  template: {}  # kustomization.yaml copies the refresh's pod here
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: tripod-prune
spec:
  schedule: 47 4 * * *
  concurrencyPolicy: Forbid
  failedJobsHistoryLimit: 3
  successfulJobsHistoryLimit: 1
  jobTemplate:
    spec:
      activeDeadlineSeconds: 3600
      template:
        spec:
          containers:
            - name: tripod
              args: [prune, --keep, "8"]
