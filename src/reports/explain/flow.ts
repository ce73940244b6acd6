// Why a flow is what it is: what keeps its ends' prices apart, or what makes it go from dear to cheap.

import { InputError } from '../../market/errors.js';
import { isLossy, lossOn } from '../../market/network/lines.js';
import { quote } from '../../market/pointer.js';
import { stamps } from '../clock.js';
import { type Link, listLinks } from '../links.js';
import { tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { linkNames, unknownName } from '../selection.js';
import { longTermSteps } from './allocations.js';
import { type FlowExplanation, periodIndex, type Step, step } from './explanation.js';
import { average, close, type Formula, minus, TOLERANCE, times } from './formula.js';
import { limitsOf } from './limits.js';
import { type Split, shares, splitSpread } from './shadow-prices.js';
import { dearer, gap, listed, mw, periodName, perMwh, sentence } from './words.js';

interface Cause {
  reason: FlowExplanation['reason'];
  clause: string;
  steps: Step[];
}

/** `border` is a line's id, or two zones joined by a hyphen. */
export function explainFlow(outcome: Outcome, border: string, period: number): FlowExplanation {
  const link = findLink(outcome, border);
  return explainLinkFlow(outcome, link, periodIndex(outcome, link.mtu, period, `border ${quote(border)}`));
}

/** A line's id comes first. A flow-based border has no id, so it has first claim to its zones' names. */
function findLink(outcome: Outcome, border: string): Link {
  const links = listLinks(outcome);
  const named = links.filter((link) => linkNames(outcome, link).includes(border));
  const chosen = named.find(({ line }) => line?.id === border) ?? named.find(({ region }) => region);
  if (chosen || named.length === 1) return chosen ?? named[0];
  if (named.length === 0) {
    const known = links.map((link) => link.line?.id ?? linkNames(outcome, link)[0]);
    throw new InputError([unknownName('border', border, known)]);
  }
  const ids = named.map(({ line }) => quote(line?.id)).join(', ');
  throw new InputError([{ pointer: '/border', detail: `several lines cross ${quote(border)}; name one of ${ids}` }]);
}

export function endsOf({ from, to, flowMw }: Link, period: number): [exporter: number, importer: number] {
  return flowMw[period] < 0 ? [to, from] : [from, to];
}

/** (1 − loss) × the importer's price − the exporter's price − tariff. */
export function spreadOf(outcome: Outcome, link: Link, period: number): Formula {
  const [atExporter, atImporter] = endsOf(link, period).map((zone) => average(outcome.prices(zone, link.mtu, period)));
  const loss = link.line ? lossOn(link.line, period, link.flowMw[period]) : 0;
  return minus(minus(times(minus(1, loss), atImporter), atExporter), link.line?.tariff[period] ?? 0);
}

export function isAdverse(outcome: Outcome, link: Link, period: number): boolean {
  return Math.abs(link.flowMw[period]) > TOLERANCE && spreadOf(outcome, link, period).value < -TOLERANCE;
}

export function explainLinkFlow(outcome: Outcome, link: Link, period: number): FlowExplanation {
  const ends = endsOf(link, period);
  const [exporter, importer] = ends.map((zone) => outcome.zoneId(zone));
  const spread = spreadOf(outcome, link, period);
  const flowMw = Math.abs(link.flowMw[period]);
  const moves =
    flowMw > TOLERANCE
      ? `${mw(flowMw)} flows from ${exporter} to ${importer}`
      : `Nothing flows between ${exporter} and ${importer}`;
  const opening = `${moves} in ${periodName(outcome, link.mtu, period)}`;
  const earns = step(
    `A MWh sent from ${exporter} earns ${perMwh(spread.value)}: the price of ${importer} on what arrives, less that of ${exporter} and any tariff.`,
    spread,
  );
  const split = link.region && splitSpread(outcome, link.region, period, ...ends);
  const adverse = isAdverse(outcome, link, period);
  const { reason, clause, steps } = adverse ? adverseCause(outcome, link, period) : standing(outcome, link, period);
  return {
    from: outcome.zoneId(link.from),
    to: outcome.zoneId(link.to),
    line: link.line?.id ?? null,
    region: link.region?.id ?? null,
    ...stamps(outcome.market, link.mtu)[period],
    flow: link.flowMw[period],
    spread: tidy(spread.value),
    reason,
    summary: adverse
      ? `${opening} at a loss of ${gap(spread.value)}, because ${clause}.`
      : `${opening}, and ${clause}.`,
    steps: [earns, ...steps, ...(link.region ? longTermSteps(outcome, link.region, period) : [])],
    ...(split && {
      constraints: split.charges.map(({ constraint, shadowPrice, ptdfDifference, eurPerMwh }) => ({
        constraint,
        shadowPrice,
        ptdfDifference,
        spread: eurPerMwh,
      })),
    }),
  };
}

/** How the prices at the two ends stand to each other, and why. */
export function standing(outcome: Outcome, link: Link, period: number): Cause {
  const [near, far] = endsOf(link, period);
  const [here, there] = [near, far].map((zone) => outcome.meanPrice(zone, link.mtu, period));
  const limits = limitsOf(outcome, link, period);
  const cause = (clause: string, steps: Step[]): Cause => ({ reason: 'not-adverse', clause, steps });
  if (close(here, there)) {
    const clause = `both are at ${perMwh(here)}`;
    const [first] = limits;
    const costs = costsOf(link, period);
    const room = link.line ? `line ${link.line.id} has room` : 'no constraint comes between them';
    const free =
      costs && Math.abs(link.flowMw[period]) <= TOLERANCE ? `which would not pay for ${costs}` : `because ${room}`;
    return cause(
      first ? `${clause}, although ${first.clause}` : `${clause}, ${free}`,
      limits.map((limit) => limit.step),
    );
  }
  const apart = dearer(outcome, far, near, there - here);
  const split = link.region && splitSpread(outcome, link.region, period, near, far);
  if (split?.whole) return cause(`${apart}: ${shares(split.charges, Math.sign(there - here))}`, splitSteps(split));
  const gaining = Math.sign(there - here) * (far === link.to ? 1 : -1);
  const [cheap, dear] = there > here ? [near, far] : [far, near];
  const causes = [...holding(outcome, link, period, gaining), ...heldPrices(outcome, link, period, [dear, cheap])];
  const partial = split ? splitSteps(split, there - here) : [];
  const because = causes[0]?.clause ?? unlimited(outcome, link, period);
  const besides = split?.charges.length
    ? `, and ${perMwh(Math.sign(there - here) * split.total.value)} of that comes from flow-based constraints`
    : '';
  return cause(`${apart}, because ${because}${besides}`, [...causes.flatMap(({ steps }) => steps), ...partial]);
}

function costsOf({ line }: Link, period: number): string | undefined {
  const costs = line
    ? [...(isLossy(line, period) ? ['loss'] : []), ...(line.tariff[period] > 0 ? ['tariff'] : [])]
    : [];
  return costs.length > 0 ? `the ${listed(costs)} of line ${line?.id}` : undefined;
}

/** What parts the prices where no limit does. */
function unlimited(outcome: Outcome, link: Link, period: number): string {
  const costs = costsOf(link, period);
  if (!costs) return ELSEWHERE;
  if (Math.abs(link.flowMw[period]) <= TOLERANCE) return `that would not pay for ${costs}`;
  return close(spreadOf(outcome, link, period).value, 0) ? `that just pays for ${costs}` : ELSEWHERE;
}

const ELSEWHERE = 'of conditions elsewhere: no limit on it or at its ends accounts for that';

/** With `spread`, the charges fall short of it, and the rest is stated. */
function splitSteps({ charges, total, intuitive }: Split, spread?: number): Step[] {
  const steps = charges.map((charge) => charge.step);
  if (intuitive) steps.push(step('Intuitive coupling counts no relief, so other constraints add nothing.'));
  if (spread !== undefined && charges.length > 0) {
    const rest = minus(spread, total);
    steps.push(step(`The constraints leave ${perMwh(rest.value)} of the spread to other causes.`, rest));
  } else if (charges.length > 1) steps.push(step(`Together they come to the spread of ${perMwh(total.value)}.`, total));
  return steps;
}

/** The limits that stop the flow from → to from moving that way. */
function holding(outcome: Outcome, link: Link, period: number, way: number): Cause[] {
  return limitsOf(outcome, link, period)
    .filter(({ stops }) => stops === 0 || stops === way)
    .map((limit) => ({ reason: limit.reason, clause: limit.clause, steps: [limit.step] }));
}

function adverseCause(outcome: Outcome, link: Link, period: number): Cause {
  const ends = endsOf(link, period);
  const split = link.region && splitSpread(outcome, link.region, period, ...ends);
  const relieved = split?.charges.filter(({ eurPerMwh }) => eurPerMwh < 0) ?? [];
  const relief: Cause[] = [];
  if (split && relieved.length > 0) {
    const named = listed(
      relieved.map(({ cause }) => cause),
      2,
    );
    const parts = split.whole && split.charges.length > 1 ? ` (${shares(split.charges, -1)})` : '';
    const clause = `it relieves ${named}, which makes room for more valuable exchanges${parts}`;
    const steps = splitSteps(split, split.whole ? undefined : spreadOf(outcome, link, period).value);
    relief.push({ reason: 'flow-based', clause, steps });
    if (split.whole) return relief[0];
  }
  const lessening = -Math.sign(link.flowMw[period]);
  const causes = [...holding(outcome, link, period, lessening), ...heldPrices(outcome, link, period, ends), ...relief];
  const { reason, clause }: Omit<Cause, 'steps'> = causes[0] ?? { reason: 'unexplained', clause: ELSEWHERE };
  return { reason, clause, steps: causes.flatMap(({ steps }) => steps) };
}

/** A price looks too high only where it is held up at its minimum, and too low only where it is held at its maximum. */
function heldPrices(outcome: Outcome, link: Link, period: number, dearAndCheap: number[]): Cause[] {
  return dearAndCheap.flatMap((zone, end): Cause[] => {
    const { id, minPrice, maxPrice } = outcome.market.zones[zone];
    const [limit, name] = end === 0 ? [minPrice, 'minimum'] : [maxPrice, 'maximum'];
    if (!outcome.prices(zone, link.mtu, period).some((price) => close(price, limit))) return [];
    const clause = `the price of ${id} is held at its ${name} of ${perMwh(limit)}, and does not show what energy is worth there`;
    return [{ reason: 'price-limit', clause, steps: [step(sentence(clause))] }];
  });
}
