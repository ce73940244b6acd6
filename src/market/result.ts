// The published result. It holds no clock time, duration or session id, so that equal input gives equal bytes.

import type { Static } from 'typebox';
import { AreaResult, RegionIncome, ScheduledExchanges } from './exchanges.js';
import { closed, Numbers, type OrderStatus as Status } from './fields.js';
import { listsIn } from './products/products.js';
import Type from './type.js';
import { Warning } from './warnings.js';

const Id = Type.String();

export const ZoneResult = closed({
  id: Id,
  mtuMinutes: Type.Enum([15, 30, 60]),
  price: Numbers,
  priceRounded: Numbers,
  netPosition: Numbers,
  netPositionRounded: Numbers,
  matchedBuy: Numbers,
  matchedSell: Numbers,
  curtailedBuy: Numbers,
  curtailedSell: Numbers,
  surplus: closed({ consumer: Type.Number(), producer: Type.Number() }),
  netPositionShadowPrice: Type.Optional(Type.Array(Type.Number(), { description: 'The outside price less its own' })),
});

export const HubResult = closed({ zone: Id, nemo: Id, netPosition: Numbers, netPositionRounded: Numbers });

export const LineResult = closed({ id: Id, flow: Numbers, received: Numbers, congestionIncome: Numbers });

export const RegionResult = closed({
  id: Id,
  netPosition: Type.Record(Type.String(), Numbers),
  constraints: Type.Array(
    closed({
      id: Id,
      period: Type.Integer(),
      flow: Type.Number(),
      remainingMargin: Type.Number(),
      shadowPrice: Type.Number(),
    }),
  ),
  exchanges: Type.Optional(Type.Array(closed({ from: Id, to: Id, flow: Numbers }, 'Positive from → to'))),
  alpha: Type.Optional(Type.Array(Type.Number(), { description: 'The weight of the flow-based domain' })),
  longTerm: Type.Optional(Type.Array(closed({ from: Id, to: Id, flow: Numbers }, 'Positive from → to'))),
});

export const NationalPriceResult = closed(
  { id: Id, price: Numbers, imbalance: Numbers },
  'By hour. The imbalance is the EUR that its buyers pay beyond their cost at zonal prices',
);

export const BookResult = closed({ nemo: Id, zone: Id, ...listsIn('result') });

export const Result = closed({
  status: Type.Enum(['optimal', 'feasible']),
  welfare: closed({
    total: Type.Number(),
    upperBound: Type.Number(),
    consumer: Type.Number(),
    producer: Type.Number(),
    congestionIncome: Type.Number(),
  }),
  zones: Type.Array(ZoneResult),
  hubs: Type.Array(HubResult),
  lines: Type.Array(LineResult),
  lineSets: Type.Optional(Type.Array(closed({ id: Id, flow: Numbers, shadowPrice: Numbers }))),
  flowBased: Type.Array(RegionResult),
  referencePrices: Type.Array(closed({ id: Id, price: Numbers })),
  orderBooks: Type.Array(BookResult),
  nationalPrices: Type.Optional(Type.Array(NationalPriceResult)),
  warnings: Type.Optional(Type.Array(Warning, { description: 'What is valid but probably not meant' })),
  schedulingAreas: Type.Optional(Type.Array(AreaResult)),
  scheduledExchanges: Type.Optional(ScheduledExchanges),
  congestionIncomeByRegion: Type.Optional(Type.Array(RegionIncome)),
});

export type Result = Static<typeof Result>;
export type ZoneResult = Static<typeof ZoneResult>;
export type HubResult = Static<typeof HubResult>;
export type LineResult = Static<typeof LineResult>;
export type RegionResult = Static<typeof RegionResult>;
export type NationalPriceResult = Static<typeof NationalPriceResult>;
export type BookResult = Static<typeof BookResult>;
export type OrderStatus = Static<typeof Status>;
