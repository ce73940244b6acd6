// A candidate's decisions in the market's terms, and the way back to the bounds of a model.
import type { Choices } from '../../market/decisions.js';
import { type OrderList, withoutUnused } from '../../market/products/products.js';
import type { Bound, Box } from '../../solver/program.js';
import { type AuctionModel, type Selection, UNDECIDED } from '../model/model.js';
import { boxOf, undecided } from '../model/selection.js';
import { CLEARED_PRODUCTS } from '../products/products.js';
import type { Candidate } from '../settle/settle.js';
import { borderPins, borderStates } from './borders.js';
import { networkStates, selectNetwork } from './network.js';
import { restrict, restrictionsOf } from './restrictions.js';
import { UnitChoices } from './units.js';

export interface Decided {
  selection: Selection;
  /** What the prices answer to. */
  box: Box;
  /** What the volumes keep to; the same, unless the restrictions had to be read off a result. */
  volumeBox: Box;
  /** Which of the box's optima it was, where that matters to an income condition or to the direction of a flow. */
  pins: Bound[];
}

export function decisionsOf(
  model: AuctionModel,
  { selection, box, values }: Pick<Candidate, 'selection' | 'box' | 'values'>,
): Choices {
  const orders: Pick<Choices, OrderList & keyof Choices> = Object.assign(
    {},
    ...CLEARED_PRODUCTS.map((product) => product.record?.(model, selection, values)),
  );
  return {
    ...withoutUnused(orders),
    ...networkStates(model, values),
    intuitiveBorders: borderStates(model, values),
    localMatchingYielded: !model.reserves,
    restrictions: restrictionsOf(model, box),
    ...(model.market.rampSlackMw ? { rampSlackMw: model.market.rampSlackMw } : {}),
  };
}

/** The inverse of `decisionsOf`. Throws InputError for a decision about something that the session lacks. */
export function applyDecisions(model: AuctionModel, choices: Choices): Decided {
  const selection = undecided(model);
  const units = new UnitChoices(model, selection);
  const pins = [
    ...CLEARED_PRODUCTS.flatMap((product) => product.replay?.(model, choices, units) ?? []),
    ...selectNetwork(model, choices, selection),
    ...borderPins(model, choices.intuitiveBorders),
  ];
  // A direction binds prices only where it had to be imposed, and is then among the restrictions.
  const imposed = selection.map((branch, index) => (model.decisions[index].kind === 'direction' ? UNDECIDED : branch));
  const box = boxOf(model, imposed);
  restrict(model, box, choices.restrictions);
  return { selection, box, volumeBox: box, pins };
}
