// The two layouts of a capacity document: the Transparency Platform's, and the older one that TSOs exchange.
import { quote } from '../../market/pointer.js';
import type { Element } from './element.js';

/** Each layout's names for the same things. */
const PUBLICATION = {
  id: 'mRID',
  revision: 'revisionNumber',
  sender: 'sender_MarketParticipant.mRID',
  type: 'type',
  process: 'process.processType',
  status: 'docStatus',
  coveredInterval: 'period.timeInterval',
  series: 'TimeSeries',
  businessType: 'businessType',
  product: 'product',
  outArea: 'out_Domain.mRID',
  inArea: 'in_Domain.mRID',
  curveType: 'curveType',
  interval: 'timeInterval',
  resolution: 'resolution',
  point: 'Point',
  position: 'position',
  quantity: 'quantity',
};

export type Layout = typeof PUBLICATION;

const ECAN: Layout = {
  id: 'DocumentIdentification',
  revision: 'DocumentVersion',
  sender: 'SenderIdentification',
  type: 'DocumentType',
  process: 'ProcessType',
  status: 'DocumentStatus',
  coveredInterval: 'CapacityTimeInterval',
  series: 'CapacityTimeSeries',
  businessType: 'BusinessType',
  product: 'Product',
  outArea: 'OutArea',
  inArea: 'InArea',
  curveType: 'CurveType',
  interval: 'TimeInterval',
  resolution: 'Resolution',
  point: 'Interval',
  position: 'Pos',
  quantity: 'Qty',
};

const LAYOUTS = new Map([
  ['Publication_MarketDocument', PUBLICATION],
  ['CapacityDocument', ECAN],
]);

export function layoutOf(document: Element): Layout {
  const layout = LAYOUTS.get(document.name);
  if (layout) return layout;
  const reason = document.name === 'Acknowledgement_MarketDocument' && document.all('Reason')[0]?.optional('text');
  const found = reason
    ? `an acknowledgement, which holds no data and says ${quote(reason.text)}`
    : `a ${quote(document.name)}`;
  throw document.refusal(`the document is ${found}; expected a ${[...LAYOUTS.keys()].join(' or a ')}`);
}
