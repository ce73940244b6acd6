import type { OrderStatus } from '../../market/result.js';
import { surplusToleranceEur } from '../tolerances.js';
import { shown } from '../violation.js';

/** What an order earns, or would earn, at the published prices. */
export interface Surplus {
  eur: number;
  energyMwh: number;
}

export function losesMoney({ eur, energyMwh }: Surplus): boolean {
  return eur < -surplusToleranceEur(energyMwh);
}

/** Why the status of an order that does not trade is wrong, if it is. `best` is what it would earn. */
export function rejectionFault(status: OrderStatus, best: Surplus): string | undefined {
  if (status === 'accepted') return 'it is reported as accepted, but does not trade';
  if (status === 'rejected' && best.eur > surplusToleranceEur(best.energyMwh)) {
    return `it would earn ${shown(best.eur)} EUR, so it is paradoxically rejected`;
  }
  if (status === 'paradoxically-rejected' && losesMoney(best)) {
    return `it would lose ${shown(-best.eur)} EUR, so its rejection is no paradox`;
  }
  return undefined;
}
