// The flow-based regions of the session that is being put together.
import { coarsest, type Day, finest, periodCount } from '../../market/calendar.js';
import type { Mtu } from '../../market/market.js';
import { quote, quoteSome } from '../../market/pointer.js';
import type { RegionInput, Session, ZoneInput } from '../../market/session.js';
import { overlapping } from '../../reports/numbers.js';
import { refusal } from '../refusal.js';
import { periodList } from '../words.js';
import { Ids } from './ids.js';
import { entryOf } from './records.js';

type ConstraintInput = NonNullable<RegionInput['constraints']>[number];

/** A constraint for one of its file's periods, which need not be as long as the region's. */
export interface TimedConstraint extends Omit<ConstraintInput, 'period'> {
  mtu: Mtu;
  /** From 0. */
  index: number;
}

export class Regions {
  private readonly added: Map<RegionInput, TimedConstraint[]> = new Map();

  constructor(
    private readonly session: Session,
    private readonly day: Day,
  ) {}

  holding(zones: ZoneInput[], place: string): RegionInput | undefined {
    const found = this.session.flowBased?.filter((region) => zones.some(({ id }) => region.zones.includes(id))) ?? [];
    if (found.length <= 1) return found[0];
    throw refusal(place, `its zones lie in several flow-based regions: ${quoteSome(found.map(({ id }) => id))}`);
  }

  mtuOf(region: RegionInput): Mtu {
    return region.mtuMinutes ?? coarsest(this.zoneMtus(region));
  }

  private zoneMtus(region: RegionInput): Mtu[] {
    return this.session.zones.filter(({ id }) => region.zones.includes(id)).map((zone) => zone.mtuMinutes);
  }

  /** To the region that has any of the zones already, or else to a new one. */
  add(id: string, zones: ZoneInput[], constraints: TimedConstraint[], place: string): RegionInput {
    this.session.flowBased ??= [];
    const all = this.session.flowBased;
    const freeId = all.some((region) => region.id === id) ? `${id} #${all.length + 1}` : id;
    const region = this.holding(zones, place) ?? all[all.push({ id: freeId, zones: [] }) - 1];
    const isNew = region.zones.length === 0;
    region.zones = [...new Set([...region.zones, ...zones.map((zone) => zone.id)])];
    // By default one hourly zone would make the whole of a finer domain hourly.
    const finestMtu = coarsest([constraints[0].mtu, finest(this.zoneMtus(region))]);
    if (isNew && finestMtu < this.mtuOf(region)) region.mtuMinutes = finestMtu;
    this.added.set(region, (this.added.get(region) ?? []).concat(constraints));
    return region;
  }

  finish(note: (text: string) => void): void {
    for (const [region, added] of this.added) {
      const mtu = this.mtuOf(region);
      const name = `region ${quote(region.id)}`;
      const ids = new Map<number, Ids>();
      const constraints = added.flatMap(({ id, ram, ptdf, mtu: ownMtu, index }) =>
        overlapping(ownMtu, index, mtu).map((period) => {
          const freeId = entryOf(ids, period + 1, () => new Ids()).free(id);
          return { id: freeId, period: period + 1, ram, ptdf };
        }),
      );
      if (added.some((constraint) => constraint.mtu < mtu)) {
        note(`${name} has periods of ${mtu} minutes, so each keeps the constraints of all its parts`);
      }
      const kept = region.constraints?.filter(({ period }) => !ids.has(period)) ?? [];
      if (kept.length < (region.constraints?.length ?? 0)) note(`the constraints of ${name} replace the session's`);
      region.constraints = kept.concat(constraints).sort((a, b) => a.period - b.period);

      const limited = new Set(region.constraints.map(({ period }) => period));
      const periods = Array.from({ length: periodCount(this.day, mtu) }, (_, index) => index + 1);
      const free = periods.filter((period) => !limited.has(period));
      if (free.length > 0) note(`${name} has no constraint in ${periodList(free)}: nothing limits its flows then`);
    }
  }
}
