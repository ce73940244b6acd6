import Type from '../../market/type.js';
import { FlowExplanation } from '../explain/explanation.js';
import { explainLinkFlow, isAdverse } from '../explain/flow.js';
import { defineTable } from './table.js';

export const adverseFlows = defineTable(
  { summary: 'Every flow from dear to cheap, with the constraint behind it', filters: ['zone', 'border', 'region'] },
  Type.Omit(FlowExplanation, ['steps', 'constraints']).properties,
  ({ outcome, selection }) =>
    selection.links().flatMap((link) =>
      [...link.flowMw.keys()]
        .filter((period) => isAdverse(outcome, link, period))
        .map((period) => {
          const { steps, constraints, ...row } = explainLinkFlow(outcome, link, period);
          return row;
        }),
    ),
);
