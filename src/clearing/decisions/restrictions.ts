// Between the bounds that the rules added to a candidate and limits on named quantities. How those bounds are found
// depends on the solver's path and changes with the release, so a replay is told them.
import { hoursOf } from '../../market/calendar.js';
import type { Restriction } from '../../market/decisions.js';
import type { Box } from '../../solver/program.js';
import { type AuctionModel, signOf, stoppedColumns } from '../model/model.js';
import { unknownDecision } from './unknown.js';

/** A column that a rule may bound. `mw` is the quantity for each unit of it. */
interface Quantity extends Pick<Restriction, 'kind' | 'of' | 'period'> {
  column: number;
  mw: number;
}

function quantities(model: AuctionModel): Quantity[] {
  const { zones, lines, regions } = model.market;
  const all: Quantity[] = [];
  const add = (kind: Quantity['kind'], of: string[], period: number, column: number | undefined, mw = 1): void => {
    if (column !== undefined) all.push({ kind, of, period: period + 1, column, mw });
  };
  for (const { zone, side, period, column, exportSlack } of model.takers) {
    add('price-taking', [zones[zone].id, side], period, column);
    add('net-position', [zones[zone].id], period, exportSlack, signOf(side));
  }
  for (const { zone, mtu, period, column, coarseSide } of model.nodes) {
    if (coarseSide) add('coarse-curves', [zones[zone].id, coarseSide, `${mtu}`], period, column, signOf(coarseSide));
  }
  for (const { national, period, demands } of model.national) {
    for (const { zone, column } of demands) add('national-demand', [national.id, zones[zone].id], period, column);
  }
  for (const { ref, trades } of model.selfScheduled) {
    for (const { side, period, column, mw } of trades)
      add('schedule', [ref.zone, ref.nemo, ref.id, side], period, column, mw);
  }
  lines.forEach(({ id }, line) => {
    model.lines[line].forEach(({ forward, backward }, period) => {
      add('line', [id, 'forward'], period, forward);
      add('line', [id, 'backward'], period, backward);
    });
  });
  regions.forEach(({ id, mtu, borders, constraints }, region) => {
    model.regions[region].forEach((at, period) => {
      at.exchanges.forEach(({ forward, backward }, border) => {
        const [from, to] = [zones[borders[border].from].id, zones[borders[border].to].id];
        add('exchange', [id, from, to], period, forward);
        add('exchange', [id, to, from], period, backward);
      });
      for (const { index, noReliefSlack } of at.constraints)
        add('load-without-relief', [id, constraints[index].id], period, noReliefSlack, 1 / hoursOf(mtu));
    });
  });
  return all;
}

export function restrictionsOf(model: AuctionModel, box: Box): Restriction[] {
  const { program } = model;
  const stopped = new Set(stoppedColumns(model));
  return quantities(model).flatMap(({ kind, of, period, column, mw }) => {
    const raised = box.lower[column] > program.lower[column];
    const lowered = box.upper[column] < program.upper[column] || stopped.has(column);
    if (!raised && !lowered) return [];
    const restriction: Restriction = { kind, of, period };
    if (raised) restriction[mw > 0 ? 'min' : 'max'] = box.lower[column] * mw + 0;
    if (lowered) restriction[mw > 0 ? 'max' : 'min'] = box.upper[column] * mw + 0;
    return [restriction];
  });
}

export function restrict(model: AuctionModel, box: Box, restrictions: Restriction[]): void {
  if (restrictions.length === 0) return;
  const keyOf = ({ kind, of, period }: Restriction): string => JSON.stringify([kind, of, period]);
  const named = new Map(quantities(model).map((quantity) => [keyOf(quantity), quantity]));
  restrictions.forEach((restriction, k) => {
    const { kind, of, period, min = -Infinity, max = Infinity } = restriction;
    const quantity = named.get(keyOf(restriction));
    if (!quantity) throw unknownDecision(`restrictions/${k}`, `${kind} of ${JSON.stringify(of)} in period ${period}`);
    const { column, mw } = quantity;
    box.lower[column] = Math.max(box.lower[column], (mw > 0 ? min : max) / mw + 0);
    box.upper[column] = Math.min(box.upper[column], (mw > 0 ? max : min) / mw + 0);
  });
}
