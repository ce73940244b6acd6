// Why a flow goes from dear to cheap: the constraints that stop it from being less.
import { InputError } from '../../market/errors.js';
import { quote } from '../../market/pointer.js';
import { stamps } from '../clock.js';
import { type Link, listLinks } from '../links.js';
import { tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { linkNames, unknownName } from '../selection.js';
import { type Account, type FlowExplanation, periodIndex, step } from './explanation.js';
import { average, close, digits, type Formula, minus, plus, TOLERANCE, times } from './formula.js';
import { limitsOf } from './limits.js';
import { chargesBetween } from './shadow-prices.js';

type Reason = FlowExplanation['reason'];
type Cause = Omit<Account<Reason>, 'summary'>;

const BECAUSE: Record<Exclude<Reason, 'not-adverse'>, string> = {
  'forced-flow': 'a negative capacity forces it',
  ramp: 'a ramp limit ties it to the flow of a neighbouring period',
  'minimum-stable-flow': 'the line must carry its minimum stable flow or be off',
  'line-set': 'a limit on a set of lines stops it from being less',
  'net-position': 'a limit on a net position stops it from being less',
  'balancing-area': 'a balancing area must balance on its own',
  'flow-based': 'it relieves a binding flow-based constraint, which makes room for more valuable exchanges',
  'price-limit': 'a price is held at its zone’s limit, and does not show what energy is worth there',
  unexplained: 'of conditions elsewhere: no limit on it or at its ends accounts for that',
};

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
  return minus(minus(times(minus(1, link.line?.loss ?? 0), atImporter), atExporter), link.line?.tariff[period] ?? 0);
}

export function isAdverse(outcome: Outcome, link: Link, period: number): boolean {
  return Math.abs(link.flowMw[period]) > TOLERANCE && spreadOf(outcome, link, period).value < -TOLERANCE;
}

export function explainLinkFlow(outcome: Outcome, link: Link, period: number): FlowExplanation {
  const [exporter, importer] = endsOf(link, period).map((zone) => outcome.zoneId(zone));
  const spread = spreadOf(outcome, link, period);
  const mw = Math.abs(link.flowMw[period]);
  const moves = `${digits(mw)} MW flows from ${exporter} to ${importer}`;
  const earns = step(
    `A MWh sent earns the price of ${importer} on what arrives, less that of ${exporter} and any tariff.`,
    spread,
  );
  const { reason, steps }: Cause = isAdverse(outcome, link, period)
    ? causeOf(outcome, link, period)
    : { reason: 'not-adverse', steps: limitsOf(outcome, link, period).map((limit) => limit.step) };
  const harmless = mw > TOLERANCE ? `${moves} and loses nothing` : `Nothing flows between ${exporter} and ${importer}`;
  return {
    from: outcome.zoneId(link.from),
    to: outcome.zoneId(link.to),
    line: link.line?.id ?? null,
    region: link.region?.id ?? null,
    ...stamps(outcome.market, link.mtu)[period],
    flow: link.flowMw[period],
    spread: tidy(spread.value),
    reason,
    summary:
      reason === 'not-adverse'
        ? `${harmless}, so no flow is adverse.`
        : `${moves} at a loss of ${digits(-spread.value)} EUR/MWh, because ${BECAUSE[reason]}.`,
    steps: [earns, ...steps],
  };
}

function causeOf(outcome: Outcome, link: Link, period: number): Cause {
  const lessening = -Math.sign(link.flowMw[period]);
  const limits = limitsOf(outcome, link, period).filter(({ stops }) => stops === 0 || stops === lessening);
  const [relief, whole] = reliefOf(outcome, link, period);
  if (whole) return relief[0];
  const causes = [
    ...limits.map((limit) => ({ reason: limit.reason, steps: [limit.step] })),
    ...heldPrices(outcome, link, period),
    ...relief,
  ];
  return { reason: causes[0]?.reason ?? 'unexplained', steps: causes.flatMap(({ steps }) => steps) };
}

/** The constraints that an exchange relieves, and whether their shadow prices account for its whole spread. */
function reliefOf(outcome: Outcome, link: Link, period: number): [Cause[], boolean] {
  const charges = link.region ? chargesBetween(outcome, link.region, period, ...endsOf(link, period)) : [];
  if (!charges.some(({ amount }) => amount.value < 0)) return [[], false];
  const steps = charges.sort((a, b) => a.amount.value - b.amount.value).map((charge) => charge.step);
  const total = plus(charges.map(({ amount }) => tidy(amount.value)));
  const whole = close(total.value, spreadOf(outcome, link, period).value);
  if (whole && charges.length > 1) steps.push(step('Together they come to the spread.', total));
  return [[{ reason: 'flow-based', steps }], whole];
}

/** Only an importer held down, or an exporter held up, can make a sound flow look adverse. */
function heldPrices(outcome: Outcome, link: Link, period: number): Cause[] {
  return endsOf(link, period).flatMap((zone, end): Cause[] => {
    const { id, minPrice, maxPrice } = outcome.market.zones[zone];
    const [limit, name] = end === 0 ? [minPrice, 'minimum'] : [maxPrice, 'maximum'];
    if (!outcome.prices(zone, link.mtu, period).some((price) => close(price, limit))) return [];
    return [
      {
        reason: 'price-limit',
        steps: [step(`The price of ${id} is held at its ${name} of ${digits(limit)} EUR/MWh.`)],
      },
    ];
  });
}
