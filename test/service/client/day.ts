// A day played through the client that is generated beside this file. It compiles only if the types are usable.
import { HttpError, ok } from '@oazapfts/runtime';
import * as api from './client.js';

export interface Keys {
  operator: string;
  nemo: string;
  tso: string;
}

const session: api.Session = {
  deliveryDay: '2027-03-15',
  zones: ['NORTH', 'SOUTH'].map((id): api.Zone => ({ id, mtuMinutes: 60, minPrice: -500, maxPrice: 4000 })),
  lines: [{ id: 'N-S', from: 'NORTH', to: 'SOUTH', forward: 50, backward: 50 }],
  gate: { publishCurves: true },
};

const wind: api.Curve = { id: 'wind', side: 'sell', period: 1, steps: [[20, 300]] };
const south: api.OrderBookUpload = {
  curves: [
    { id: 'gas', side: 'sell', period: 1, steps: [[70, 300]] },
    { id: 'city', side: 'buy', period: 1, steps: [[500, 200]] },
  ],
};

// @ts-expect-error: an order has a side
export const sideless: api.Curve = { id: 'x', period: 1 };
// @ts-expect-error: there is no such code
export const misspelt: api.Problem['code'] = 'gate-shut';

async function refusalOf(answer: Promise<unknown>): Promise<api.Problem['code'] | undefined> {
  try {
    await answer;
    return undefined;
  } catch (error) {
    if (error instanceof HttpError) return (error.data as api.Problem).code;
    throw error;
  }
}

export async function playDay(baseUrl: string, keys: Keys): Promise<object> {
  const [operator, nemo, tso] = [keys.operator, keys.nemo, keys.tso].map((key) => ({
    baseUrl,
    headers: { authorization: `Bearer ${key}` },
  }));
  const { id } = await ok(api.createSession(session, { open: true }, operator));
  const put = await api.putOrderBook(id, 'ALPHA', 'NORTH', { curves: [wind] }, { ifNoneMatch: '*' }, nemo);
  const receipt: api.Receipt = await ok(api.putOrderBook(id, 'ALPHA', 'SOUTH', south, {}, nemo));
  const stale = await refusalOf(ok(api.putOrderBook(id, 'ALPHA', 'NORTH', {}, { ifMatch: '"old"' }, nemo)));
  await ok(api.updateNetwork(id, { lines: [{ id: 'N-S', forward: 120 }] }, {}, tso));
  await ok(api.closeGate(id, operator));
  const late = await refusalOf(ok(api.withdrawOrderBook(id, 'ALPHA', 'NORTH', {}, nemo)));
  await ok(api.followSession(id, nemo));

  const status: api.SessionStatus = await ok(api.getSession(id, nemo));
  const result = await api.getResult(id, {}, nemo);
  const prices = await api.getPricesByDay(session.deliveryDay, { zone: ['SOUTH'] }, tso);
  const why = await api.explainPrice(id, 'SOUTH', 1, {}, nemo);
  if (result.status !== 200 || prices.status !== 200 || why.status !== 200) throw new Error('An answer is missing');
  const zones: api.ZoneResult[] = result.data.zones;
  const again = await api.getResult(id, { ifNoneMatch: result.headers.get('etag') ?? '' }, nemo);
  return {
    statuses: [put.status, again.status],
    receipt: receipt.kind,
    refusals: [stale, late],
    status: status.status,
    prices: zones.map(({ price }) => price[0]),
    flow: result.data.lines[0].flow[0],
    reported: prices.data.rows[0].priceRounded,
    reason: why.data.reason,
  };
}
