apiVersion: apps/v1
kind: Deployment
metadata:
  name: tripod-worker
spec:
  # No replica count: the autoscaler owns it, and applying again must not reset it.
  selector:
    matchLabels: &worker
      app.kubernetes.io/name: tripod
      app.kubernetes.io/component: worker
  # A rollout stops at a worker that joins the group and then fails.
  minReadySeconds: 15
  strategy:
    rollingUpdate: {maxSurge: 25%, maxUnavailable: 0}
  template:
    metadata:
      labels: *worker
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      serviceAccountName: tripod-worker
      # A worker exits at most 5 s after its drain.
      terminationGracePeriodSeconds: 30
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector: {matchLabels: *worker}
      containers:
        - name: tripod
          args: [worker]
          env:
            - {name: TRIPOD_METRICS_HOST, value: "::"}  # IPv6 and IPv4
            - {name: TRIPOD_METRICS_PORT, value: "9464"}
            - {name: TRIPOD_DRAIN_SECONDS, value: "20"}
          envFrom:
            - configMapRef: {name: tripod}
            - secretRef: {name: tripod-kafka, optional: true}
            - secretRef: {name: tripod-redis, optional: true}
            - secretRef: {name: tripod-store-reader, optional: true}
          ports:
            - {name: metrics, containerPort: 9464}
          # The worker starts a search thread for each core of its limit. During a swap it holds two versions.
          resources:
            requests: {cpu: "1", memory: 3Gi, ephemeral-storage: 10Gi}
            limits: {cpu: "1", memory: 3Gi}
          # /healthz answers before the bundle is loaded, so a long download or an empty store restarts nothing.
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            periodSeconds: 5
            timeoutSeconds: 3
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: tripod-worker
spec:
  maxUnavailable: 25%
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: tripod
      app.kubernetes.io/component: worker
