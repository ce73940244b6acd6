// Which way each intuitive border was used. Welfare leaves that open, but prices have to rise along it.
import type { Choices } from '../../market/decisions.js';
import { AT_BOUND } from '../../solver/convex.js';
import type { Bound } from '../../solver/program.js';
import { type AuctionModel, flowOf, type LineColumns } from '../model/model.js';
import { unknownDecision } from './unknown.js';

type BorderStates = Choices['intuitiveBorders'][number];

function intuitiveBorders(model: AuctionModel): (Omit<BorderStates, 'states'> & { periods: LineColumns[] })[] {
  const { zones, regions } = model.market;
  return regions.flatMap(({ id, mode, borders }, index) =>
    borders.flatMap(({ from, to, intuitive }, border) => {
      if (mode === 'plain' || !intuitive) return [];
      const periods = model.regions[index].map(({ exchanges }) => exchanges[border]);
      return [{ region: id, from: zones[from].id, to: zones[to].id, periods }];
    }),
  );
}

export function borderStates(model: AuctionModel, values: Float64Array): BorderStates[] {
  return intuitiveBorders(model).map(({ periods, ...name }) => ({
    ...name,
    states: periods.map((columns) => {
      const mw = flowOf(columns, values);
      return Math.abs(mw) <= AT_BOUND ? 'idle' : mw > 0 ? 'forward' : 'backward';
    }),
  }));
}

/** The bounds that shut the directions which were not used. */
export function borderPins(model: AuctionModel, recorded: BorderStates[]): Bound[] {
  const borders = intuitiveBorders(model);
  return recorded.flatMap(({ region, from, to, states }, k) => {
    const periods = borders.find((own) => own.region === region && own.from === from && own.to === to)?.periods;
    if (periods?.length !== states.length) {
      const what = `intuitive border ${JSON.stringify([region, from, to])} with ${states.length} periods`;
      throw unknownDecision(`intuitiveBorders/${k}`, what);
    }
    return periods.flatMap(({ forward, backward = forward }, period) => {
      const unused = { idle: [forward, backward], forward: [backward], backward: [forward] }[states[period]];
      return unused.map((column) => ({ column, lower: 0, upper: 0 }));
    });
  });
}
