// What set a price: an order or a limit in the zones that share it, one in a zone that they are tied to, or the tie rule.

import { InputError } from '../../market/errors.js';
import { quote } from '../../market/pointer.js';
import { stamps } from '../clock.js';
import { type Link, listLinks } from '../links.js';
import { overlapping } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { unknownName } from '../selection.js';
import { allocationSteps } from './allocations.js';
import { isLine } from './couplings.js';
import { type PriceExplanation, periodIndex, type Sees, step } from './explanation.js';
import { borderSteps, type PriceArea, priceAreaOf, sharingSteps, type Tied, zonesOf } from './price-area.js';
import {
  borrowedSetter,
  coarserSetter,
  jointSetter,
  limitSetter,
  marginalSetter,
  priceAt,
  type Setter,
  type Spot,
} from './setters.js';
import { shares } from './shadow-prices.js';
import {
  constrainedSetter,
  edgeSetter,
  hasCurves,
  intervalStep,
  middleSetter,
  sharedMiddleSetter,
} from './tie-rule.js';
import { dearer, periodName, zoneList, zonePrice } from './words.js';
import type { JointSetter } from './workings.js';

/** The steps name them all. */
const ZONES_IN_SUMMARY = 12;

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
  const { mtu, decoupled } = market.zones[zone];
  const period = periodIndex(outcome, mtu, periodNumber, `zone ${quote(zoneId)}`);
  const links = listLinks(outcome);
  const spot = { outcome, zone, period, sees };
  const area = priceAreaOf(spot, links);
  const { reason, summary, steps, setIn, lines = [] } = findSetter(spot, area, links);
  const untold = links.filter(({ line }) => !line || !lines.includes(line));
  const others = zonesOf(area.members).filter((member) => member !== zone);
  const shared = others.length > 0 ? `, shared with ${zoneList(outcome, others, ZONES_IN_SUMMARY)}` : '';
  const alone =
    decoupled && reason !== 'decoupled' ? [step('The zone is decoupled, and clears on its own orders.')] : [];
  return {
    zone: zoneId,
    ...stamps(market, mtu)[period],
    price: priceAt(spot),
    priceRounded: result.zones[zone].priceRounded[period],
    reason,
    summary: `The price of ${zoneId} in ${periodName(outcome, mtu, period)} is ${zonePrice(outcome, zone, period)}${shared}, because ${summary}.`,
    steps: [
      ...steps,
      ...sharingSteps(area),
      ...alone,
      ...borderSteps(area, untold),
      ...allocationSteps(outcome, zone, period),
    ],
    sharedWith: others.map((member) => outcome.zoneId(member)),
    setIn: setIn === undefined ? null : outcome.zoneId(setIn),
  };
}

type Find = (tied: Tied) => Setter | undefined;

const outright: Find = ({ spot }) => limitSetter(spot) ?? marginalSetter(spot);

function isPinned(spot: Spot, links: Link[]): boolean {
  const { members, beyond } = priceAreaOf(spot, links);
  return members.some(outright) || beyond().some(outright);
}

/** What pins a price outright comes before the tie rule; what pins only a mean or a sum, after it. */
function findSetter(asked: Spot, { members, beyond }: PriceArea, links: Link[]): Setter {
  const [own] = members.filter(({ spot }) => spot.zone === asked.zone);
  const search = (among: Tied[], find: Find): Setter | undefined => {
    const found = among.flatMap((tied) => {
      const setter = find(tied);
      return setter ? [{ tied, setter }] : [];
    });
    const [first] = found.sort((a, b) => (b.setter.rank ?? 0) - (a.setter.rank ?? 0));
    if (!first) return undefined;
    const { tied, setter } = first;
    const inOwnZone = found.find((one) => one.tied === own)?.setter;
    const reason = inOwnZone?.reason ?? (tied.overLines ? 'neighbour' : 'flow-based');
    if (tied.path.length > 0) return { ...passedOn(setter, tied, asked), reason };
    const alike = found.filter((one) => one !== first && one.setter.reason === 'marginal-order');
    const also = zoneList(asked.outcome, zonesOf(alike.map((one) => one.tied)));
    const more = also ? [step(`Orders in ${also} are partly accepted at the same price.`)] : [];
    return { ...setter, reason, steps: [...setter.steps, ...more] };
  };
  const nearest = (find: Find): Setter | undefined =>
    search(members, find) ?? firstOf(beyond(), (tied) => search([tied], find));
  const joint =
    (reason: JointSetter['reason']): Find =>
    ({ spot }) =>
      jointSetter(spot, reason, (period) => isPinned({ ...spot, period }, links));
  const middle: Find = ({ spot }) => (hasCurves(spot) ? middleSetter(spot) : undefined);
  return (
    borrowedSetter(asked) ??
    nearest(outright) ??
    nearest(joint('marginal-order')) ??
    search(members, middle) ??
    middleSetter(asked) ??
    nearest(({ spot }) => coarserSetter(spot)) ??
    nearest(joint('order-condition')) ??
    nearest(middle) ??
    sharedMiddleSetter([own, ...members.filter((tied) => tied !== own), ...beyond()].map(({ spot }) => spot)) ??
    nearest(({ spot }) => edgeSetter(spot)) ??
    nearest((tied) => coarserLinkSetter(tied, links)) ??
    constrainedSetter(asked)
  );
}

function firstOf(among: Tied[], find: Find): Setter | undefined {
  for (const tied of among) {
    const setter = find(tied);
    if (setter) return setter;
  }
  return undefined;
}

function passedOn(setter: Setter, { spot, path }: Tied, asked: Spot): Setter {
  const { outcome, zone, period } = spot;
  const spread = priceAt(asked) - priceAt(spot);
  const parts = path.flatMap((coupling) => coupling.parts);
  const between = parts.length > 0 ? `: ${shares(parts, spread < 0 ? -1 : 1)}` : '';
  return {
    ...setter,
    summary: `${setter.summary}, which puts ${outcome.zoneId(zone)} at ${zonePrice(outcome, zone, period)}, and ${dearer(outcome, asked.zone, zone, spread)}${between}`,
    steps: [...setter.steps, ...path.flatMap(({ steps }) => steps)],
    lines: path.map(({ via }) => via).filter(isLine),
  };
}

function coarserLinkSetter({ spot, couplings }: Tied, links: Link[]): Setter | undefined {
  const coupling = couplings.find(({ direct }) => !direct);
  if (!coupling) return undefined;
  const { outcome, zone, period } = spot;
  const { mtu, other, steps } = coupling;
  const [own, theirs] = [zone, other].map((end) => outcome.market.zones[end]);
  if (own.mtu === mtu) {
    const summary = `the network ties ${own.id} to the price of ${theirs.id} on average over ${mtu} minutes`;
    return { reason: 'coarser-link', summary, steps };
  }
  const there = { ...spot, zone: other, period: overlapping(own.mtu, period, theirs.mtu)[0] };
  const pinned = theirs.mtu === mtu ? firstOf(priceAreaOf(there, links).members, outright) : undefined;
  const tie = `the network ties ${own.id} to ${theirs.id} on average over ${mtu} minutes`;
  return {
    reason: 'coarser-link',
    summary: `${pinned ? `${pinned.summary}, ` : ''}${tie}, and the tie rule settles what that leaves open`,
    steps: [...(pinned?.steps ?? []), ...steps, intervalStep(spot)],
  };
}
