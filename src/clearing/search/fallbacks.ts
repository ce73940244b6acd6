// Where a model has no result, two rules give way, in this order: local matching, and the least widening of ramps.
import type { AuctionModel, ModelledMarket } from '../model/model.js';
import { WiderMarket } from '../settle/least-widening.js';
import type { Workspace } from '../settle/outcome.js';

/** The work spent without any result before a rule gives way. */
export const PATIENT_WORK = 2e6;
/** The same, where the dive has shown already that ramps would have to be widened further. */
const HASTY_WORK = 200_000;

export interface Attempt {
  market: ModelledMarket;
  /** Whether local matching holds. */
  reserves: boolean;
  /** For the audit trail, unless it is the first. */
  why?: string;
}

export function mayYield({ reserves, takers }: AuctionModel): boolean {
  return reserves && takers.some(({ reservedMw, exportSlack }) => reservedMw > 0 || exportSlack !== undefined);
}

export class Fallbacks {
  private readonly wider: WiderMarket;

  constructor(private readonly workspace: Workspace) {
    this.wider = new WiderMarket(workspace);
  }

  patience(): number {
    return this.wider.withoutMissed() ? HASTY_WORK : PATIENT_WORK;
  }

  /** By what the search has met so far. */
  next(): Attempt | undefined {
    const { model } = this.workspace;
    if (mayYield(model)) {
      const why = 'The network forces exchanges that local matching has to yield to';
      return { market: model.market, reserves: false, why };
    }
    const market = this.wider.withoutMissed() ?? this.wider.withoutLosers();
    return market && { market, reserves: true, why: 'Ramps are widened further, for volume that would lose money' };
  }
}
