// What set a price: something in its own zone, something in a zone that the network ties it to, or the tie rule.
import { InputError } from '../../market/errors.js';
import { quote } from '../../market/pointer.js';
import { stamps } from '../clock.js';
import { type Link, listLinks } from '../links.js';
import type { Outcome } from '../outcome.js';
import { unknownName } from '../selection.js';
import { type Coupling, couplingsOf, separations } from './couplings.js';
import { type PriceExplanation, periodIndex, type Sees, type Step, step } from './explanation.js';
import { digits } from './formula.js';
import { coarserSetter, conditionSetter, limitSetter, marginalSetter, type Setter, type Spot } from './setters.js';
import {
  constrainedSetter,
  edgeSetter,
  hasCurves,
  intervalStep,
  middleSetter,
  sharedMiddleSetter,
} from './tie-rule.js';

/** A zone whose price is tied directly to the one asked about, and the ties that lead back from it. */
interface Tied {
  spot: Spot;
  path: Coupling[];
  couplings: Coupling[];
}

export function explainPrice(outcome: Outcome, zoneId: string, periodNumber: number, sees: Sees): PriceExplanation {
  const { market, result } = outcome;
  const zone = outcome.zoneIndex(zoneId);
  if (zone < 0)
    throw new InputError([
      unknownName(
        'zone',
        zoneId,
        market.zones.map(({ id }) => id),
      ),
    ]);
  const period = periodIndex(outcome, market.zones[zone].mtu, periodNumber, `zone ${quote(zoneId)}`);
  const links = listLinks(outcome);
  const group = tiedZones({ outcome, zone, period, sees }, links);
  const { reason, summary, steps } = findSetter(group);
  const price = result.zones[zone].price[period];
  return {
    zone: zoneId,
    ...stamps(market, market.zones[zone].mtu)[period],
    price,
    priceRounded: result.zones[zone].priceRounded[period],
    reason,
    summary: `The price of ${zoneId} in period ${periodNumber} is ${digits(price)} EUR/MWh, because ${summary}.`,
    steps: withoutRepeats([...steps, ...surroundings(group[0], links, steps)]),
  };
}

/** Nearest first, starting with the zone itself. */
function tiedZones(start: Spot, links: Link[]): Tied[] {
  const visit = (zone: number, path: Coupling[]): Tied => ({
    spot: { ...start, zone },
    path,
    couplings: couplingsOf(start.outcome, links, zone, start.period),
  });
  const group = [visit(start.zone, [])];
  for (const { couplings, path } of group) {
    for (const coupling of couplings) {
      if (!coupling.direct || group.some(({ spot }) => spot.zone === coupling.other)) continue;
      group.push(visit(coupling.other, [coupling, ...path]));
    }
  }
  return group;
}

/** What pins a price outright comes before the tie rule; what pins only a mean or a sum, after it. */
function findSetter(group: Tied[]): Setter {
  const search = (find: (tied: Tied) => Setter | undefined): Setter | undefined => {
    for (const tied of group) {
      const setter = find(tied);
      if (setter) return passedOn(setter, tied);
    }
    return undefined;
  };
  const [{ spot }] = group;
  return (
    search((tied) => limitSetter(tied.spot) ?? marginalSetter(tied.spot)) ??
    middleSetter(spot) ??
    search((tied) => coarserSetter(tied.spot)) ??
    search((tied) => conditionSetter(tied.spot)) ??
    search((tied) => (hasCurves(tied.spot) ? middleSetter(tied.spot) : undefined)) ??
    sharedMiddleSetter(group.map((tied) => tied.spot)) ??
    search((tied) => edgeSetter(tied.spot)) ??
    search(coarserLinkSetter) ??
    constrainedSetter(spot)
  );
}

function passedOn(setter: Setter, { spot, path }: Tied): Setter {
  if (path.length === 0) return setter;
  const overLines = path.every(({ via }) => 'loss' in via);
  return {
    reason: overLines ? 'neighbour' : 'flow-based',
    summary: `it follows the price of ${spot.outcome.zoneId(spot.zone)}, where ${setter.summary}`,
    steps: [...setter.steps, ...path.flatMap(({ steps }) => steps)],
  };
}

function coarserLinkSetter({ spot, couplings }: Tied): Setter | undefined {
  const coupling = couplings.find(({ direct }) => !direct);
  if (!coupling) return undefined;
  const { via, other, steps } = coupling;
  const summary = `the network ties it to ${spot.outcome.zoneId(other)} on average over ${via.mtu} minutes, and the tie rule settles what that leaves open`;
  return { reason: 'coarser-link', summary, steps: [intervalStep(spot), ...steps] };
}

/** How the price stands to the zone's neighbours: one tie for each line or region, and the limits that part them. */
function surroundings({ spot, couplings }: Tied, links: Link[], told: Step[]): Step[] {
  const { outcome, zone, period } = spot;
  const shown = new Set(couplings.filter(({ steps }) => told.includes(steps[0])).map(({ via }) => via));
  const ties = couplings.filter(({ via }) => !shown.has(via) && shown.add(via)).flatMap(({ steps }) => steps);
  const alone = outcome.market.zones[zone].decoupled
    ? [step('The zone is decoupled, and clears on its own orders.')]
    : [];
  return [...alone, ...ties, ...separations(outcome, links, zone, period)];
}

function withoutRepeats(steps: Step[]): Step[] {
  return [...new Map(steps.map((one) => [JSON.stringify(one), one])).values()];
}
