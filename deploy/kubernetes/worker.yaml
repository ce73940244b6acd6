apiVersion: apps/v1
kind: Deployment
metadata:
  name: dayahead-worker
spec:
  replicas: 2
  selector:
    matchLabels: { app: dayahead, component: worker }
  template:
    metadata:
      labels: { app: dayahead, component: worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 690
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: dayahead
          args: [worker]
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: { name: dayahead-redis, key: password }
            - { name: REDIS_URL, value: "redis://:$(REDIS_PASSWORD)@dayahead-redis:6379" }
            - { name: WORKER_PROBE_PORT, value: "3000" }
            # The default can count the node's cores, whatever the CPU limit below.
            - { name: SOLVER_THREADS, value: "4" }
            # Long enough for a ten-minute solve to finish, and within the grace period above.
            - { name: DRAIN_SECONDS, value: "660" }
          ports:
            - { name: http, containerPort: 3000 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { cpu: "4", memory: 12Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
