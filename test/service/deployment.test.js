// No container runs here; these check that the deployment files agree with the service and with each other.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { parse, parseAllDocuments } from 'yaml';
import { LIMITS, readConfig, TUNING } from '../../dist/service/config.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const SETTINGS = [
  ...Object.values({ ...LIMITS, ...TUNING }).map(({ variable }) => variable),
  'REDIS_URL',
  'API_KEYS_FILE',
];
const DURABLE = /--appendonly yes --appendfsync always .*--maxmemory-policy noeviction/;

function checkSettings(t, env, graceSeconds) {
  t.same(
    Object.keys(env).filter((name) => !SETTINGS.includes(name)),
    [],
    'every variable is a setting',
  );
  t.ok(readConfig(env).drainSeconds + 10 < graceSeconds, 'there is time to drain');
}

t.test('docker-compose.yml', async (t) => {
  const { api, worker, redis } = parse(read('docker-compose.yml'), { merge: true }).services;
  for (const { environment, stop_grace_period: grace } of [api, worker])
    checkSettings(t, environment, Number.parseInt(grace, 10));
  t.match(redis.command.join(' '), DURABLE);
  t.same(
    [worker.ports, worker.container_name, redis.ports],
    [undefined, undefined, undefined],
    'workers scale, and Redis is private',
  );
});

t.test('deploy/kubernetes', async (t) => {
  const { resources } = parse(read('deploy/kubernetes/kustomization.yaml'));
  const objects = resources.flatMap((file) =>
    parseAllDocuments(read(`deploy/kubernetes/${file}`)).map((document) => document.toJS()),
  );
  const pods = objects.flatMap(({ spec }) => spec.template ?? []);
  t.same(
    pods.map(({ metadata }) => metadata.labels.component),
    ['api', 'worker', 'redis'],
  );

  for (const { spec } of pods) {
    const [{ name, args, env, ports, resources, livenessProbe, readinessProbe }] = spec.containers;
    t.ok(
      spec.securityContext.runAsNonRoot &&
        resources.limits.memory &&
        resources.limits.cpu &&
        livenessProbe &&
        readinessProbe,
      name,
    );
    if (name === 'redis') {
      t.match(args.join(' '), DURABLE);
      continue;
    }
    const settings = Object.fromEntries(env.filter(({ value }) => value).map(({ name, value }) => [name, value]));
    checkSettings(t, settings, spec.terminationGracePeriodSeconds);
    t.equal(ports[0].containerPort, readConfig(settings)[name === 'api' ? 'port' : 'workerProbePort']);
  }
  for (const { spec } of objects.filter(({ kind }) => kind === 'Service')) {
    const pod = pods.find(({ metadata }) => metadata.labels.component === spec.selector.component);
    t.equal(pod.spec.containers[0].ports[0].name, spec.ports[0].targetPort);
  }
});
