// The Prometheus exposition: the auction's state from the store, and this process's own requests and resources.
import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { isRefusal } from '../../service/errors.js';
import type { Service } from '../../service/service.js';
import { type GaugeDefinition, RESULT_GAUGES, SERVICE_GAUGES } from './gauges.js';
import { readStoreState, type StoreState } from './store-state.js';

const LATENCY_BUCKETS_SECONDS = [0.005, 0.025, 0.1, 0.25, 1, 5, 30];

const STORE_UP: GaugeDefinition<StoreState | undefined> = {
  name: 'store_up',
  help: '1 if this process could read the store, otherwise 0',
  read: (state) => Number(state !== undefined),
};

let processRegistry: Registry | undefined;

/** prom-client's collectors cannot be stopped, so a process starts them once. */
function processMetrics(): Registry {
  if (!processRegistry) {
    processRegistry = new Registry();
    collectDefaultMetrics({ register: processRegistry });
  }
  return processRegistry;
}

/** Times every request to `app`, and returns what answers a scrape. */
export function startMetrics(app: FastifyInstance, service: Service): () => Promise<string> {
  const own = Registry.merge([processMetrics()]);
  const latency = new Histogram({
    name: 'dayahead_http_request_duration_seconds',
    help: 'Time that this process took to answer requests',
    labelNames: ['method', 'route', 'status'],
    buckets: LATENCY_BUCKETS_SECONDS,
    registers: [own],
  });
  // The route's pattern and never its URL, which would make a series for each session and name NEMOs.
  app.addHook('onResponse', async ({ method, routeOptions }, { statusCode, elapsedTime }) => {
    latency.observe({ method, route: routeOptions.url ?? 'unmatched', status: statusCode }, elapsedTime / 1000);
  });
  return async () => Registry.merge([await auctionMetrics(service), own]).metrics();
}

/** A new registry for each scrape, so that what is no longer known is left out rather than left as it was. */
async function auctionMetrics(service: Service): Promise<Registry> {
  const state = await readStoreState(service).catch((error: unknown) => {
    if (isRefusal(error, 'storage-unavailable')) return undefined;
    throw error;
  });
  const registry = new Registry();
  addGauges(registry, [STORE_UP], state);
  if (state) addGauges(registry, SERVICE_GAUGES, state);
  if (state?.standing?.kpis) addGauges(registry, RESULT_GAUGES, state.standing.kpis);
  return registry;
}

function addGauges<Source>(registry: Registry, definitions: GaugeDefinition<Source>[], source: Source): void {
  for (const definition of definitions) {
    const { name, help, label } = definition;
    const values = definition.label === undefined ? { '': definition.read(source) } : definition.read(source);
    const samples = Object.entries(values).flatMap(([key, value]) => (value === null ? [] : [{ key, value }]));
    if (samples.length === 0) continue;
    const gauge = new Gauge({
      name: `dayahead_${name}`,
      help,
      labelNames: label ? [label] : [],
      registers: [registry],
    });
    for (const { key, value } of samples) gauge.set(label ? { [label]: key } : {}, value);
  }
}
