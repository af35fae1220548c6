# Publishes a live version for each new GTFS-Realtime snapshot. Without it, workers serve the schedule.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: tripod-live
spec:
  # An overlay that sets TRIPOD_UPDATES raises this to one. Two would only publish over each other.
  replicas: 0
  strategy: {type: Recreate}
  selector:
    matchLabels: &live
      app.kubernetes.io/name: tripod
      app.kubernetes.io/component: live
  template:
    metadata:
      labels: *live
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9467"
    spec:
      serviceAccountName: tripod-build
      containers:
        - name: tripod
          args: [live, --watch]
          env:
            - {name: TRIPOD_METRICS_HOST, value: "::"}
            - {name: TRIPOD_METRICS_PORT, value: "9467"}
          envFrom:
            - configMapRef: {name: tripod}
            - secretRef: {name: tripod-store-writer, optional: true}
            - secretRef: {name: tripod-updates, optional: true}
            - secretRef: {name: tripod-kafka, optional: true}
          ports:
            - {name: metrics, containerPort: 9467}
          resources:
            requests: {cpu: "2", memory: 8Gi, ephemeral-storage: 10Gi}
            limits: {cpu: "2", memory: 8Gi}
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 12
