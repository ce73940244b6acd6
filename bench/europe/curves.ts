// The hubs and their curves.
import type { Mtu, Side } from '../../dist/market/market.js';
import type { BlockInput, ComplexOrderInput, CurveInput } from '../../dist/market/session.js';
import { type Area, type Day, demandShape, likelyPrice, middleHour } from './day.js';
import { MAX_PRICE, MIN_PRICE, STEP_CURVE_ZONES, TWO_NEMO_ZONES } from './map.js';
import { round, sum, times } from './random.js';

export interface Hub {
  area: Area;
  nemo: string;
  curves: CurveInput[];
  blocks: BlockInput[];
  complexOrders: ComplexOrderInput[];
}

interface CurveSize {
  side: Side;
  period: number;
  mtu: Mtu;
  priceTakingMw: number;
  elasticMw: number;
  segments: number;
}

export function drawHubs(day: Day): Hub[] {
  return day.areas.flatMap((area) =>
    (TWO_NEMO_ZONES.has(area.id) ? [0.7, 0.3] : [1]).map((share, index) => ({
      area,
      nemo: `NEMO-${'AB'[index]}`,
      curves: curveSizes(area, share, day.settings.segments).map((size) => drawCurve(day, area, size)),
      blocks: [],
      complexOrders: [],
    })),
  );
}

/** A curve for each side and period, and smaller hourly ones beside them where the zone's MTU is finer. */
function curveSizes({ mtu, tradedGw }: Area, share: number, typicalSegments: number): CurveSize[] {
  const mw = tradedGw * 1000 * share;
  const segments = Math.ceil(typicalSegments * share * (0.6 + Math.sqrt(tradedGw) / 5));
  const own = times(1440 / mtu, (index): CurveSize[] => {
    const period = index + 1;
    const loadMw = mw * (0.6 + 0.3 * demandShape(middleHour(period, mtu)));
    return [
      { side: 'sell', period, mtu, priceTakingMw: 0.45 * loadMw, elasticMw: 0.95 * mw, segments },
      { side: 'buy', period, mtu, priceTakingMw: 0.75 * loadMw, elasticMw: 0.3 * mw, segments },
    ];
  }).flat();
  const small = { priceTakingMw: 0, elasticMw: 0.08 * mw, segments: Math.ceil(segments / 4) };
  const hourly = (side: Side): CurveSize[] => times(24, (hour) => ({ side, period: hour + 1, mtu: 60, ...small }));
  return mtu === 60 ? own : [...own, ...hourly('sell'), ...hourly('buy')];
}

function drawCurve(day: Day, area: Area, size: CurveSize): CurveInput {
  const { side, period, mtu } = size;
  const head = { id: `${side}-${mtu}-${period}`, side, period, ...(mtu === area.mtu ? {} : { mtuMinutes: mtu }) };
  const steps = drawSteps(day, area, size);
  // Drawn even where unused, so that --steps-only changes nothing but the slopes.
  const sloped = steps.map(() => day.random.chance(0.5));
  if (day.settings.stepsOnly || STEP_CURVE_ZONES.has(area.id)) return { ...head, steps };

  const points: number[][] = [];
  let totalMw = 0;
  for (const [index, [price, mw]] of steps.entries()) {
    if (index < 2 || !sloped[index]) points.push([price, totalMw]);
    totalMw = round(totalMw + mw, 1);
    points.push([price, totalMw]);
  }
  return { ...head, points };
}

/** Prices crowd around the likely one and thin out towards the limits. */
function drawSteps({ random }: Day, area: Area, size: CurveSize): number[][] {
  const selling = size.side === 'sell';
  const centre = likelyPrice(area, middleHour(size.period, size.mtu)) * random.between(0.95, 1.05);
  const drawn = times(size.segments, () => {
    const price = random.chance(0.85)
      ? centre + random.bell() * 45
      : random.between(MIN_PRICE + 1, MAX_PRICE - 1) * random.next();
    return round(price, random.chance(0.3) ? 0 : 2);
  });
  const prices = [...new Set(drawn)].sort((a, b) => (selling ? a - b : b - a));
  const weights = prices.map(() => random.next() ** 3 + 0.01);
  const total = sum(weights);
  const steps = prices.map((price, index) => [
    price,
    Math.max(0.1, round((size.elasticMw * weights[index]) / total, 1)),
  ]);
  return size.priceTakingMw > 0 ? [[selling ? MIN_PRICE : MAX_PRICE, round(size.priceTakingMw, 1)], ...steps] : steps;
}
