apiVersion: batch/v1
kind: Job
metadata:
  name: tripod-topics
spec:
  # A Job cannot be changed, so it has to be gone before the next apply.
  ttlSecondsAfterFinished: 60
  # That would delete a failure's log too. So its one pod restarts for a day, with the log there to read.
  backoffLimit: 300
  template:
    metadata:
      labels:
        app.kubernetes.io/component: topics
    spec:
      restartPolicy: OnFailure
      containers:
        - name: tripod
          args: [topics, --partitions, "24"]
          envFrom:
            - configMapRef: {name: tripod}
            - secretRef: {name: tripod-kafka, optional: true}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 256Mi}
