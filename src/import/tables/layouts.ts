// The tables that we know, by their columns.

export type TableKind =
  'orders' | 'curves' | 'lines' | 'zones' | 'omie-capacities' | 'jao-domain' | 'jao-long-term' | 'jao-allocation';

export interface Layout {
  kind: TableKind;
  required: string[];
  optional: string[];
  /** Of a family of columns, such as one for each hub. The table has at least one. */
  family?: RegExp;
  /** A publisher's columns that we have no use for are not worth a notice. */
  published?: boolean;
}

/** The columns of the orders table that only one type of row may fill. */
export const STEP_COLUMNS = ['meritOrder', 'nationalPrice'];
export const BLOCK_COLUMNS = ['minRatio', 'parent', 'loop', 'exclusiveGroup', 'modifiedAt'];

export const ORDERS: Layout = {
  kind: 'orders',
  required: ['zone', 'side', 'period', 'price', 'quantity'],
  optional: ['nemo', 'id', 'participant', 'type', 'mtuMinutes', ...STEP_COLUMNS, ...BLOCK_COLUMNS],
};

export const CURVES: Layout = {
  kind: 'curves',
  required: ['zone', 'side', 'period', 'price', 'cumulativeQuantity'],
  optional: ['nemo', 'mtuMinutes'],
};

export const LINES: Layout = {
  kind: 'lines',
  required: ['from', 'to', 'capacity'],
  optional: ['period', 'id', 'loss', 'tariff'],
};

export const ZONES: Layout = {
  kind: 'zones',
  required: ['zone'],
  optional: ['mtuMinutes', 'minPrice', 'maxPrice', 'eic'],
};

export const OURS = [ORDERS, CURVES, LINES, ZONES];

export const OMIE_COLUMNS = {
  importCapacity: 'Capacidad importación',
  importUse: 'Ocupación importación',
  exportCapacity: 'Capacidad exportación',
  exportUse: 'Ocupación exportación',
};

export const PUBLISHED: Layout[] = [
  {
    kind: 'omie-capacities',
    required: ['Fecha', 'Frontera', ...Object.values(OMIE_COLUMNS)],
    optional: ['Periodo', 'Hora'],
    published: true,
  },
  {
    kind: 'jao-domain',
    required: ['dateTimeUtc', 'ram'],
    optional: ['id', 'cneName', 'cnecName', 'contName', 'direction', 'presolved', 'nonRedundant'],
    family: /^ptdf[\s_](.+)$/i,
    published: true,
  },
  { kind: 'jao-long-term', required: ['dateTimeUtc'], optional: ['id'], family: /^border[\s_](.+)$/i, published: true },
  {
    kind: 'jao-allocation',
    required: ['dateTimeUtc'],
    optional: ['id'],
    family: /^limit[\s_]?(?:up|down)[\s_](.+)$/i,
    published: true,
  },
];

/** Their cells are never evidence of the decimal mark. */
export const TEXT_COLUMNS = new Set(
  `zone side nemo id participant type parent loop exclusiveGroup from to eic Fecha dateTimeUtc cneName cnecName contName
  direction nationalPrice modifiedAt`.split(/\s+/),
);
