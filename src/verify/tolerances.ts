export const VOLUME_MW = 0.001;
export const PRICE = 0.001;
export const RATIO = 1e-6;

/** Published numbers are rounded to this. */
export const RESOLUTION = 1e-6;
export const RATIO_RESOLUTION = 1e-9;

/** The least transfer between tied orders or curtailed zones that counts as a tie left unsettled. */
export const TRANSFER_MW = 0.01;

export function surplusToleranceEur(energyMwh: number): number {
  return 0.01 + 0.001 * energyMwh;
}

/** `exposure` is what a sum of money moves by when each published number in it moves by 1. */
export function moneyToleranceEur(exposure: number): number {
  return 0.01 + RESOLUTION * exposure;
}
