// National prices: the buyers that name one pay it, whichever of its zones they are in.
import { type Draft, located } from '../checks/draft.js';
import { type Register, register, type Scope } from '../checks/scope.js';
import { closed, Id, list, upTo } from '../fields.js';
import { MAX_MONEY_EUR } from '../limits.js';
import { ascendingSet, plain, sortedById } from '../normalise/canonical.js';
import { quote, quoteSome } from '../pointer.js';
import type { CurveInput } from '../products/curves.js';
import Type from '../type.js';
import type { Frame, MarketRule, Part } from './rule.js';
import type { ZoneGroup } from './zone-groups.js';

const fields = {
  nationalPrices: list(
    closed({ id: Id, zones: Type.Array(Id, { minItems: 1 }), imbalanceEur: Type.Optional(upTo(MAX_MONEY_EUR)) }),
  ),
};
type NationalPart = Part<typeof fields> & { orderBooks?: { zone: string; curves?: CurveInput[] }[] };
type NationalInput = Draft<NonNullable<NationalPart['nationalPrices']>[number]>;

export interface NationalPrice extends ZoneGroup {
  /** In each hour, how far what its buyers pay may lie from their cost at zonal prices. */
  imbalanceEur: number;
}

export const nationalPrices = {
  fields,
  nouns: { nationalPrices: 'national price' },
  check(session: Draft<NationalPart>, scope: Scope): void {
    const known = register(scope.findings, 'national price', session.nationalPrices, '/nationalPrices');
    for (const [national, at] of located(session.nationalPrices, '/nationalPrices')) checkZones(national, at, scope);
    session.orderBooks?.forEach((book, b) => {
      book?.curves?.forEach((curve, k) => {
        if (curve?.nationalPrice !== undefined)
          checkBid(curve, book.zone, `/orderBooks/${b}/curves/${k}`, known, scope);
      });
    });
  },
  read(session: NationalPart, { zoneIndex }: Frame): { nationalPrices?: NationalPrice[] } {
    const all = sortedById(session.nationalPrices).map(({ id, zones, imbalanceEur = 1 }) => ({
      id,
      zones: ascendingSet(zones.map(zoneIndex)),
      imbalanceEur: plain(imbalanceEur),
    }));
    return all.length > 0 ? { nationalPrices: all } : {};
  },
} satisfies MarketRule;

function checkZones(national: NationalInput, pointer: string, { findings, zones }: Scope): void {
  const seen = new Map<string, string>();
  for (const [id, at] of located(national.zones, `${pointer}/zones`)) {
    const { mtuMinutes = 60, virtual } = zones.find(id, at) ?? {};
    findings.unique(seen, id, at, 'zone', 'a national price');
    const fault = virtual ? 'is virtual' : mtuMinutes !== 60 ? `has an MTU of ${mtuMinutes} minutes` : undefined;
    if (fault) findings.add(at, `zone ${quote(id)} ${fault}; a national price takes only real, hourly zones`);
  }
}

function checkBid(
  { nationalPrice, side, steps, points }: Draft<CurveInput>,
  zone: string | undefined,
  curveAt: string,
  known: Register<NationalInput>,
  { findings }: Scope,
): void {
  const at = `${curveAt}/nationalPrice`;
  const members = known.find(nationalPrice, at)?.zones;
  if (zone !== undefined && members && !members.includes(undefined) && !members.includes(zone)) {
    const covered = quoteSome(members.flatMap((id) => id ?? []));
    findings.add(at, `national price ${quote(nationalPrice)} does not cover zone ${quote(zone)}; it has ${covered}`);
  }
  const fault =
    side === 'sell' ? 'sells' : points ? 'has points' : steps && steps.length !== 1 && `has ${steps.length} steps`;
  if (fault) findings.add(at, `the curve ${fault}; only a buying curve of one step may name a national price`);
}
