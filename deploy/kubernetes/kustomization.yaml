# Needs the secrets dayahead-keys and dayahead-redis: see docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [api.yaml, worker.yaml, redis.yaml]
images:
  - name: dayahead
    newName: dayahead
    newTag: latest
