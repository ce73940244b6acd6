// The part of a zone's curves that the portal shows first. The page imports this file, so it imports nothing.

/** The corners of a curve, in order of acceptance. */
export type Curve = [volumeMw: number, price: number][];

export interface Curves {
  supply: Curve;
  demand: Curve;
}

/** The prices near the crossing. Drawn between the price limits, the curves would show none of what matters. */
export function priceWindow(price: number): [low: number, high: number] {
  const reach = Math.max(50, 0.6 * Math.abs(price));
  return [price - reach, price + reach];
}

/** The part of a curve between two prices. */
export function between(curve: Curve, [low, high]: [number, number]): Curve {
  return curve.flatMap(([volumeMw, price], index): Curve => {
    const [fromMw, fromPrice] = curve[index - 1] ?? curve[0];
    const crossed = (fromPrice < price ? [low, high] : [high, low]).filter(
      (edge) => (edge - fromPrice) * (edge - price) < 0,
    );
    const cuts: Curve = crossed.map((edge) => [
      fromMw + ((volumeMw - fromMw) * (edge - fromPrice)) / (price - fromPrice),
      edge,
    ]);
    return price >= low && price <= high ? [...cuts, [volumeMw, price]] : cuts;
  });
}
