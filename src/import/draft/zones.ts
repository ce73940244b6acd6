// The zones of the session that is being put together, under whatever names the files have for them.
import { biddingZone } from '../../market/bidding-zones.js';
import type { Mtu } from '../../market/market.js';
import { quote, quoteSome } from '../../market/pointer.js';
import type { ZoneInput } from '../../market/session.js';
import { Refusal } from '../refusal.js';
import { entryOf } from './records.js';

/** The harmonised limits of the day-ahead coupling. */
const DEFAULT_LIMITS = { minPrice: -500, maxPrice: 4000 };

export class Zones {
  private readonly byName: Map<string, ZoneInput>;
  /** By the likeness of the id, and of the EIC. */
  private readonly byLikeness: Map<string, ZoneInput[]> = new Map();
  /** Once a file lists the zones, a name that it lacks is a mistake. */
  isListed: boolean;

  constructor(
    private readonly all: ZoneInput[],
    private readonly mtu: Mtu | undefined,
    private readonly note: (text: string) => void,
  ) {
    this.byName = new Map(all.map((zone) => [zone.id, zone]));
    for (const zone of all) this.index(zone);
    this.isListed = all.length > 0;
  }

  list(): string {
    return quoteSome(this.all.map(({ id }) => id));
  }

  declared(id: string): ZoneInput | undefined {
    return this.byName.get(id);
  }

  declare(zone: Pick<ZoneInput, 'id'> & Partial<ZoneInput>): ZoneInput {
    this.isListed = true;
    return this.add(zone);
  }

  /** For a name in one of our tables. */
  named(name: string): ZoneInput | undefined {
    const known = this.byName.get(name);
    if (known) return known;
    const zone = this.only(likenessOf(name)) ?? this.only(biddingZone(name)?.eic);
    if (!zone) return this.isListed ? undefined : this.add({ id: name });
    this.note(`${quote(name)} is taken to be zone ${quote(zone.id)}`);
    this.byName.set(name, zone);
    return zone;
  }

  /** For the EIC or usual id by which an exchange or a TSO names a zone. */
  find(name: string): ZoneInput | undefined {
    const usual = biddingZone(name);
    const byId = (): ZoneInput[] => this.all.filter(({ id, eic }) => eic === undefined && biddingZone(id) === usual);
    const found = this.byLikeness.get(likenessOf(name)) ?? (usual && (this.byLikeness.get(usual.eic) ?? byId())) ?? [];
    const real = found.length > 1 ? found.filter(({ virtual }) => !virtual) : found;
    if (real.length <= 1) return real[0];
    const detail = `${quote(name)} may be any of the zones ${quoteSome(real.map(({ id }) => id))}; give only one its eic`;
    throw new Refusal([{ pointer: '', detail }]);
  }

  /** As `find`, but adds a zone that is not there, and gives one that has no EIC its own. */
  published(name: string, mtu: Mtu, isEic = false): ZoneInput {
    const usual = biddingZone(name);
    const zone = this.find(name) ?? this.add({ id: (isEic && usual?.id) || name, mtuMinutes: this.mtu ?? mtu });
    const eic = isEic ? name : usual?.eic;
    if (zone.eic === undefined && eic !== undefined) this.setEic(zone, eic);
    return zone;
  }

  private setEic(zone: ZoneInput, eic: string): void {
    zone.eic = eic;
    this.index(zone);
  }

  private only(likeness: string | undefined): ZoneInput | undefined {
    const found = this.byLikeness.get(likeness ?? '');
    return found?.length === 1 ? found[0] : undefined;
  }

  private add({ id, ...given }: Pick<ZoneInput, 'id'> & Partial<ZoneInput>): ZoneInput {
    const zone: ZoneInput = { id, mtuMinutes: this.mtu ?? 60, ...DEFAULT_LIMITS, ...given };
    this.all.push(zone);
    this.byName.set(id, zone);
    this.index(zone);
    return zone;
  }

  private index(zone: ZoneInput): void {
    for (const name of [zone.id, zone.eic ?? zone.id]) {
      const alike = entryOf(this.byLikeness, likenessOf(name), () => []);
      if (!alike.includes(zone)) alike.push(zone);
    }
  }
}

/** The same for two spellings that differ only in case, or in how their letters are encoded. */
function likenessOf(name: string): string {
  return name.normalize('NFKC').toUpperCase();
}

export function priceFault({ id, minPrice, maxPrice }: ZoneInput, price: number): string | undefined {
  if (price >= minPrice && price <= maxPrice) return undefined;
  const allowed = `zone ${quote(id)} allows ${minPrice} to ${maxPrice} EUR/MWh`;
  return `price ${price} is out of range; ${allowed}, unless a zones table gives it other limits`;
}
