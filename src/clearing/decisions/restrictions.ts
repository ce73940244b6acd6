// Between the bounds that the rules added to a candidate and limits on named quantities. How those bounds are found
// depends on the solver's path and changes with the release, so a replay is told them.

import { hoursOf } from '../../market/calendar.js';
import type { Restriction } from '../../market/decisions.js';
import type { Box } from '../../solver/program.js';
import type { AuctionModel } from '../model/model.js';
import type { NameQuantity } from '../products/product.js';
import { CLEARED_PRODUCTS } from '../products/products.js';
import { unknownDecision } from './unknown.js';

/** A column that a rule may bound. `mw` is the quantity for each unit of it. */
interface Quantity extends Pick<Restriction, 'kind' | 'of' | 'period'> {
  column: number;
  mw: number;
}

function quantities(model: AuctionModel): Quantity[] {
  const { zones, lines, regions } = model.market;
  const all: Quantity[] = [];
  const add: NameQuantity = (kind, of, period, column, mw = 1) => {
    if (column !== undefined) all.push({ kind, of, period: period + 1, column, mw });
  };
  for (const product of CLEARED_PRODUCTS) product.quantities?.(model, add);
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
  // What was withheld is in the program's own bounds, but will not be in those of a replay.
  const withheld = new Set(model.market.withheld?.map(({ column }) => column));
  return quantities(model).flatMap(({ kind, of, period, column, mw }) => {
    const raised = box.lower[column] > program.lower[column] || withheld.has(column);
    const lowered = box.upper[column] < program.upper[column] || withheld.has(column);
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
