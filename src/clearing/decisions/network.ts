// Between the model's network decisions and the states of minimum stable flows and lossy lines by name.
import { periodCount } from '../../market/calendar.js';
import type { Choices, FlowStates } from '../../market/decisions.js';
import { AT_BOUND } from '../../solver/convex.js';
import type { Bound } from '../../solver/program.js';
import type { AuctionModel, Decision, Selection } from '../model/model.js';
import { distances, nearestBranch } from '../model/selection.js';
import { unknownDecision } from './unknown.js';

export type NetworkStates = Pick<Choices, 'stableFlows' | 'lossyLines'>;
type State = FlowStates['states'][number];

/** For each kind of decision, its list and the state that each branch stands for. */
const KINDS: { kind: Decision['kind']; list: keyof NetworkStates; branches: State[] }[] = [
  { kind: 'stable-flow', list: 'stableFlows', branches: ['idle', 'forward', 'backward'] },
  { kind: 'direction', list: 'lossyLines', branches: ['forward', 'backward'] },
];

/** A line, set or net position, with the index of its decision in each period that has one. */
interface Series extends Omit<FlowStates, 'states'> {
  decisions: (number | undefined)[];
}

function seriesOf({ market, decisions, labels }: AuctionModel, wanted: Decision['kind']): Map<string, Series> {
  const owners = { line: market.lines, 'line-set': market.lineSets, 'net-position': market.zones };
  const all = new Map<string, Series>();
  decisions.forEach((decision, index) => {
    const label = decision.kind === wanted ? labels.get(decision.branches[0][0].column) : undefined;
    if (label?.kind !== 'line' && label?.kind !== 'line-set' && label?.kind !== 'net-position') return;
    const { kind, id, period } = label;
    let series = all.get(`${kind} ${id}`);
    if (!series) {
      const [{ mtu }] = owners[kind].filter((owner) => owner.id === id);
      series = { kind, id, decisions: new Array(periodCount(market, mtu)).fill(undefined) };
      all.set(`${kind} ${id}`, series);
    }
    series.decisions[period - 1] = index;
  });
  return all;
}

export function networkStates(model: AuctionModel, values: Float64Array): NetworkStates {
  const [stableFlows, lossyLines] = KINDS.map(({ kind: wanted, branches }) =>
    [...seriesOf(model, wanted).values()].map(({ kind, id, decisions }) => {
      const states = decisions.map((index): State => {
        if (index === undefined) return 'free';
        const decision = model.decisions[index];
        const fitsAll = distances(decision, values).every((distance) => distance <= AT_BOUND);
        return fitsAll ? 'idle' : branches[nearestBranch(decision, values)];
      });
      return { kind, id, states };
    }),
  );
  return { stableFlows, lossyLines };
}

/** Decides the network in `selection`, and returns the bounds that hold each lossy line in its state. */
export function selectNetwork(model: AuctionModel, recorded: NetworkStates, selection: Selection): Bound[] {
  const pins: Bound[] = [];
  for (const { kind: wanted, list, branches } of KINDS) {
    const all = seriesOf(model, wanted);
    recorded[list].forEach(({ kind, id, states }, k) => {
      states.forEach((state, period) => {
        if (state === 'free') return;
        const index = all.get(`${kind} ${id}`)?.decisions[period];
        if (index === undefined) {
          const what = `such decision for ${kind} ${JSON.stringify(id)} in period ${period + 1}`;
          throw unknownDecision(`${list}/${k}/states/${period}`, what);
        }
        const branch = branches.indexOf(state);
        const { branches: bounds } = model.decisions[index];
        if (branch >= 0) selection[index] = branch;
        if (wanted === 'direction') pins.push(...(branch >= 0 ? bounds[branch] : bounds.flat()));
      });
    });
  }
  return pins;
}
