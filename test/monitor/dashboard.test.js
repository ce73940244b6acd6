// The dashboard, the alert rules and the manual may name only what a running service really exposes.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { parse } from 'yaml';
import { samplesOf } from '../support/exposition.js';
import { stageService } from '../support/staged-service.js';
import { zone } from '../support/worked-day.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const rules = parse(read('deploy/monitoring/alerts.yml')).groups.flatMap((group) => group.rules);
const { panels } = JSON.parse(read('deploy/monitoring/dashboard.json'));

const { api, complete, run, report, fail } = await stageService(t);
const lines = [{ id: 'AB', from: 'A', to: 'B', forward: 1, backward: 1 }];
const timing = { totalSeconds: 2, firstResultSeconds: 1, phaseSeconds: { search: 2 }, progress: [] };
const id = await complete({ zones: [zone('A'), zone('B')], lines }, {}, { counts: { dive: 1 }, timing });
await report(await run({}), { welfare: 1, upperBound: 2 });
await fail({}, { code: 'no-result', message: '' });
await api.get(`/v1/sessions/${id}`);

const labelsOf = (text) => [...text.matchAll(/(\w+)(=|=~|!=|!~)"([^"]*)"/g)];
// Prometheus adds `up`, and the labels `job` and `instance`.
const exposed = ['up', ...Object.keys(samplesOf((await api.get('/metrics')).text))].map((series) => ({
  name: series.split('{')[0],
  labels: {
    job: 'dayahead',
    instance: '',
    ...Object.fromEntries(labelsOf(series).map(([, key, , value]) => [key, value])),
  },
}));

/** The metrics, labels and exact label values in a PromQL expression, or in its template, that no series has. */
function unknownIn(expr, template = '') {
  const grouping = /\b(?:by|on) \(([^)]*)\)/g;
  const bare = expr.replace(grouping, '').replace(/\[[^\]]*\]|\b\w+\s*\(|\b(and|or)\b/g, ' ');
  const selectors = [...bare.matchAll(/\b([a-z_]\w*)(\{[^}]*\})?/g)];
  const matches = selectors.map(([, name, matchers = '']) =>
    exposed.filter(
      (series) =>
        series.name === name &&
        labelsOf(matchers).every(([, key, op, value]) =>
          op === '=' ? series.labels[key] === value : key in series.labels,
        ),
    ),
  );
  const labels = [
    ...[...expr.matchAll(grouping)].flatMap(([, list]) => list.match(/\w+/g) ?? []),
    ...[...template.matchAll(/\{\{ ?(?:\$labels\.)?(\w+)/g)].map(([, label]) => label),
  ];
  return [
    ...selectors.filter((_, index) => matches[index].length === 0).map(([selector]) => selector),
    ...labels.filter((label) => !matches.flat().some((series) => label in series.labels)),
  ];
}

t.test('the check notices a wrong metric, label or value', async (t) => {
  const expr = 'max by (zone) (dayahead_sessions{status="lost"}) + rate(dayahead_jobs[5m]) + dayahead_workers';
  const wrong = ['dayahead_sessions{status="lost"}', 'dayahead_jobs', 'zone', 'kind'];
  t.strictSame(unknownIn(expr, '{{ $labels.kind }}'), wrong);
});

t.test('alert rules', async (t) => {
  t.ok(rules.length > 0);
  for (const { alert, expr, annotations } of rules) t.strictSame(unknownIn(expr, annotations.summary), [], alert);
});

t.test('dashboard', async (t) => {
  const targets = panels.flatMap((panel) => panel.targets ?? []);
  t.ok(targets.length > 0);
  for (const { expr, legendFormat } of targets) t.strictSame(unknownIn(expr, legendFormat), [], expr);
});

t.test('the manual lists every metric and alert', async (t) => {
  const manual = read('docs/monitoring.md');
  const ours = exposed
    .map(({ name }) => name.replace(/_(bucket|sum|count)$/, ''))
    .filter((name) => /^dayahead_/.test(name));
  const sorted = (names) => [...new Set(names)].sort();
  t.strictSame(sorted(manual.match(/\bdayahead_[a-z_]+\b/g)), sorted(ours));
  t.strictSame(sorted(manual.match(/\bDayahead[A-Z]\w+/g)), sorted(rules.map(({ alert }) => alert)));
});
