import { hoursOf } from '../../market/calendar.js';
import type { Line, Region } from '../../market/market.js';
import type { LineResult, RegionResult } from '../../market/result.js';
import { meanOver, rowsUnder } from '../model/balance.js';
import { type AuctionModel, flowOf, type LineColumns, type RegionPeriod } from '../model/model.js';
import { explainSpreads } from '../pricing/directions.js';
import type { Prices } from '../pricing/prices.js';
import type { Flows } from '../ties/flows.js';
import { round, roundAll } from './round.js';

export function publishLines(model: AuctionModel, { values }: Flows, { published }: Prices): LineResult[] {
  return model.market.lines.map(({ id, from, to, mtu, loss, tariff }: Line, index: number): LineResult => {
    const flow = model.lines[index].map((columns: LineColumns): number => flowOf(columns, values));
    const congestionIncome = flow.map((mw: number, period: number): number => {
      const [sender, receiver] = (mw >= 0 ? [from, to] : [to, from]).map((zone: number): number =>
        meanOver(rowsUnder(model, zone, mtu, period), published),
      );
      return Math.abs(mw) * hoursOf(mtu) * ((1 - loss) * receiver - sender - tariff[period]);
    });
    const received = flow.map((mw: number): number => mw * (1 - loss));
    return { id, flow: roundAll(flow), received: roundAll(received), congestionIncome: roundAll(congestionIncome) };
  });
}

export function publishRegions(model: AuctionModel, { values, exchanges }: Flows, { duals }: Prices): RegionResult[] {
  const idOf = (zone: number): string => model.market.zones[zone].id;
  const dualOf = (slack: number | undefined): number =>
    slack === undefined ? 0 : duals[model.program.rowOfSlack[slack]];
  const { extra } = explainSpreads(model, { values, duals });
  return model.market.regions.map((region: Region, index: number): RegionResult => {
    const periods = model.regions[index];
    const constraints: RegionResult['constraints'] = new Array(region.constraints.length);
    for (const { index: at, slack, noReliefSlack } of periods.flatMap((own: RegionPeriod) => own.constraints)) {
      const { id, period, ramMw, preloadMw } = region.constraints[at];
      const flowMw = values[slack] / hoursOf(region.mtu) + preloadMw;
      const shadowPrice = round(Math.max(0, -dualOf(slack) - dualOf(noReliefSlack)) + (extra.get(slack) ?? 0));
      constraints[at] = {
        id,
        period: period + 1,
        flow: round(flowMw),
        remainingMargin: round(ramMw - flowMw),
        shadowPrice,
      };
    }
    const positionsOf = (k: number): number[] => roundAll(periods.map(({ positions }): number => values[positions[k]]));
    return {
      id: region.id,
      netPosition: Object.fromEntries(region.zones.map((zone: number, k: number) => [idOf(zone), positionsOf(k)])),
      constraints,
      exchanges: region.borders.map(({ from, to }, border: number) => ({
        from: idOf(from),
        to: idOf(to),
        flow: roundAll(exchanges[index].map((own: LineColumns[]): number => flowOf(own[border], values))),
      })),
    };
  });
}
