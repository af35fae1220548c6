# Stands in for an agency's web site, with its delays. It also holds a request file to try `tripod submit` with.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sample-town
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: sample-town}
  strategy: {type: Recreate}
  template:
    metadata:
      labels: {app.kubernetes.io/name: sample-town}
    spec:
      enableServiceLinks: false
      terminationGracePeriodSeconds: 1
      containers:
        - name: sample-town
          image: tripod
          command:
            - sh
            - -ec
            - |
              tripod demo
              python -m tripod_services.sample.delays tripod-demo/threeford.zip tripod-demo/delays.pb &
              exec python -m http.server 8000 --directory tripod-demo
          envFrom:
            - configMapRef: {name: tripod}
          ports: [{containerPort: 8000}]
          readinessProbe:
            tcpSocket: {port: 8000}
---
apiVersion: v1
kind: Service
metadata:
  name: sample-town
spec:
  selector: {app.kubernetes.io/name: sample-town}
  ports: [{port: 8000}]
