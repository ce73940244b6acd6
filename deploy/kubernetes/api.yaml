apiVersion: apps/v1
kind: Deployment
metadata:
  name: dayahead-api
spec:
  replicas: 2
  selector:
    matchLabels: { app: dayahead, component: api }
  template:
    metadata:
      labels: { app: dayahead, component: api }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: api
          image: dayahead
          args: [serve]
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: { name: dayahead-redis, key: password }
            - { name: REDIS_URL, value: "redis://:$(REDIS_PASSWORD)@dayahead-redis:6379" }
            - { name: API_KEYS_FILE, value: /keys/keys.json }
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
          lifecycle:
            # Keeps serving until the Service has stopped sending requests here.
            preStop:
              exec: { command: [sleep, "5"] }
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { cpu: "4", memory: 8Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: keys, mountPath: /keys, readOnly: true }
      volumes:
        - name: keys
          secret: { secretName: dayahead-keys }
---
apiVersion: v1
kind: Service
metadata:
  name: dayahead
spec:
  selector: { app: dayahead, component: api }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: dayahead-api
spec:
  minAvailable: 1
  selector:
    matchLabels: { app: dayahead, component: api }
