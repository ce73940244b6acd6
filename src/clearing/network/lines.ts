// Lines:  −backward ≤ flow ≤ forward  at the sending end;  received = (1 − loss) × sent;  cost = tariff × sent × hours.
// With losses or a tariff each direction has its own column. With losses, a decision keeps one of them at 0.

import { hoursOf } from '../../market/calendar.js';
import type { Line } from '../../market/market.js';
import { isLossy, lossOn } from '../../market/network/lines.js';
import type { LineResult } from '../../market/result.js';
import { clamp, type Entry } from '../../solver/program.js';
import { inject, meanOver, rowsUnder } from '../model/balance.js';
import { type AuctionModel, type Draft, flowEntries, flowOf, type LineColumns, setFlow } from '../model/model.js';
import type { Prices } from '../pricing/prices.js';
import { roundAll } from '../publish/round.js';
import type { Flows } from '../ties/flows.js';
import { addRamps, addStableFlow, forcedMw, type Limited } from './envelope.js';
import type { ClearedRule } from './rule.js';

export const lines: ClearedRule = {
  addColumns: addLines,
  forcedMw: (market) => market.lines.map(({ envelope }) => forcedMw(envelope)),
  publish(model, flows, prices, result) {
    result.lines = publishLines(model, flows, prices);
  },
  readPublished(model, result, values) {
    model.lines.forEach((periods, line) => {
      for (const [period, columns] of periods.entries()) setFlow(columns, values, result.lines[line].flow[period]);
    });
  },
};

function addLines(draft: Draft): void {
  for (const line of draft.market.lines) {
    const periods = line.tariff.map((_: number, period: number): LineColumns => addFlow(draft, line, period));
    draft.lines.push(periods);
    const entriesAt = (period: number): Entry[] => flowEntries(periods[period]);
    const limited: Limited = { kind: 'line', id: line.id, envelope: line.envelope, entriesAt };
    draft.later.push((): void => {
      addRamps(draft, limited);
      addStableFlow(draft, limited);
    });
  }
}

function addFlow(draft: Draft, line: Line, period: number): LineColumns {
  const minMw = line.envelope.minMw[period];
  const maxMw = line.envelope.maxMw[period];
  const capacities = [`forward capacity ${maxMw} MW`, `backward capacity ${-minMw} MW`];
  const addDirection = (sign: 1 | -1, leastMw: number): number => {
    const [lower, upper] = (sign > 0 ? [minMw, maxMw] : [-maxMw, -minMw]).map((mw: number): number =>
      clamp(mw, leastMw, draft.reachMw),
    );
    const column = draft.program.addColumn({ lower, upper, cost: line.tariff[period] * hoursOf(line.mtu) });
    const [sender, receiver] = sign > 0 ? [line.from, line.to] : [line.to, line.from];
    inject(draft.networkEntries, rowsUnder(draft, sender, line.mtu, period), column, -1);
    inject(draft.networkEntries, rowsUnder(draft, receiver, line.mtu, period), column, 1 - lossOn(line, period, sign));
    const describe = (side: string): string =>
      line.decoupled ? 'decoupled' : capacities[(side === 'upper') === sign > 0 ? 0 : 1];
    draft.labels.set(column, { kind: 'line', id: line.id, period: period + 1, describe });
    return column;
  };
  if (!isLossy(line, period) && line.tariff[period] === 0) {
    return { forward: addDirection(1, -draft.reachMw), backward: undefined };
  }
  const forward = addDirection(1, 0);
  const backward = addDirection(-1, 0);
  if (isLossy(line, period) && maxMw > 0 && minMw < 0) {
    const branches = [[{ column: backward, lower: 0, upper: 0 }], [{ column: forward, lower: 0, upper: 0 }]];
    draft.later.push((): unknown => draft.decisions.push({ kind: 'direction', branches }));
  }
  return { forward, backward };
}

function publishLines(model: AuctionModel, { values }: Flows, { published }: Prices): LineResult[] {
  return model.market.lines.map((line: Line, index: number): LineResult => {
    const { id, from, to, mtu, tariff } = line;
    const flow = model.lines[index].map((columns: LineColumns): number => flowOf(columns, values));
    const congestionIncome = flow.map((mw: number, period: number): number => {
      const [sender, receiver] = (mw >= 0 ? [from, to] : [to, from]).map((zone: number): number =>
        meanOver(rowsUnder(model, zone, mtu, period), published),
      );
      return Math.abs(mw) * hoursOf(mtu) * ((1 - lossOn(line, period, mw)) * receiver - sender - tariff[period]);
    });
    const received = flow.map((mw: number, period: number): number => mw * (1 - lossOn(line, period, mw)));
    return { id, flow: roundAll(flow), received: roundAll(received), congestionIncome: roundAll(congestionIncome) };
  });
}
