// A session's indicators as they are stored and served. docs/monitoring.md defines each one.
import type { Static, TObject, TSchema } from 'typebox';
import { StopReason } from '../../market/audit.js';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { REPORTED_RULES } from '../network/rules.js';
import { REPORTED_PRODUCTS } from '../products/products.js';

export const KPIS_FORMAT_VERSION = 1;

const Count = Type.Integer({ minimum: 0 });
const Amount = Type.Number();
const Counts = Type.Record(Type.String(), Count);
export const Maybe = Type.Union([Type.Number(), Type.Null()]);
export const ResultStatus = Type.Enum(['optimal', 'feasible']);

/** No name is required, since the indicators that an earlier release stored lack those of later products and rules. */
function byName<T extends TSchema>(names: string[], entry: T, description?: string): TObject<Record<string, T>> {
  return closed(Object.fromEntries(names.map((name) => [name, Type.Optional(entry) as T])), description);
}

export const ProductUse = closed({ submitted: Count, accepted: Count, offeredMwh: Amount, matchedMwh: Amount });

const Products = byName(
  REPORTED_PRODUCTS.flatMap(({ uses }) => uses),
  ProductUse,
  'The four kinds of block overlap, and `blocks` counts every block once',
);

export const ConstraintUse = closed({ defined: Count, binding: Count, definedHours: Amount, bindingHours: Amount });

const Constraints = byName(
  REPORTED_RULES.flatMap(({ uses }) => Object.keys(uses)),
  ConstraintUse,
);

export const Rejections = closed({ count: Count, volumeMwh: Amount, meanPriceGap: Maybe, maxPriceGap: Maybe });

const ParadoxicallyRejected = byName(
  ['all', ...REPORTED_PRODUCTS.flatMap(({ paradoxes = {} }) => Object.keys(paradoxes))],
  Rejections,
  'Price gaps are in EUR/MWh, and null where no order was paradoxically rejected',
);

const Curtailment = closed({
  buyMwh: Amount,
  sellMwh: Amount,
  zoneHours: Amount,
  zones: Type.Array(Type.String()),
});

const Prices = closed({
  min: Maybe,
  max: Maybe,
  mean: Maybe,
  tradedMwh: Amount,
  negativeZoneHours: Amount,
  atLimitZoneHours: Amount,
});

const Convergence = closed({
  borderHours: Amount,
  equalHours: Amount,
  within1EurHours: Amount,
  within10EurHours: Amount,
  equalShare: Maybe,
  meanSpread: Maybe,
  maxSpread: Maybe,
});

const Rules = closed({ counts: Counts, events: Counts });

export const Kpis = closed({
  formatVersion: Type.Literal(KPIS_FORMAT_VERSION),
  deliveryDay: Type.String(),
  status: ResultStatus,
  size: closed({
    zones: Count,
    virtualZones: Count,
    decoupledZones: Count,
    hubs: Count,
    lines: Count,
    decoupledLines: Count,
    flowBasedRegions: Count,
    intuitiveRegions: Count,
    balancingAreas: Count,
    curveSegments: Count,
  }),
  time: closed({
    firstResultSeconds: Amount,
    finalResultSeconds: Amount,
    limitSeconds: Amount,
    phaseSeconds: Type.Record(Type.String(), Amount),
  }),
  extensions: closed({ requested: Count, automatic: Count, seconds: Amount }),
  search: closed({ stopReason: StopReason, steps: Count }),
  welfare: closed({
    firstEur: Amount,
    finalEur: Amount,
    upperBoundEur: Amount,
    gapEur: Amount,
    relativeGap: Maybe,
    consumerEur: Amount,
    producerEur: Amount,
    congestionIncomeEur: Amount,
  }),
  products: Products,
  constraints: Constraints,
  paradoxicallyRejected: ParadoxicallyRejected,
  curtailment: Curtailment,
  prices: Prices,
  convergence: Convergence,
  rules: Rules,
});

export type Kpis = Static<typeof Kpis>;
export type ProductUse = Static<typeof ProductUse>;
export type ConstraintUse = Static<typeof ConstraintUse>;
export type Rejections = Static<typeof Rejections>;
