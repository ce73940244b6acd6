// A valid session that uses every field of the contract, with its lists out of order.

const hours = (make) => Array.from({ length: 24 }, (_, hour) => make(hour));
const zone = (id, mtuMinutes, more = {}) => ({ id, mtuMinutes, minPrice: -500, maxPrice: 4000, ...more });

export function everyField() {
  return {
    deliveryDay: '2026-03-11',
    timeZone: 'Europe/Brussels',
    currency: 'EUR',
    zones: [
      zone('B', 60, { schedulingAreas: [{ id: 'B2', tso: 'T2' }, { id: 'B1' }], eic: '10YB', country: 'BB' }),
      zone('A', 15, { netPosition: { min: -900, max: 900, rampUp: 50, rampDown: 60, previous: 5, minStable: 1 } }),
      zone('a', 30, { priceTick: 0.1, volumeTick: 1, rounding: 'down', curtailment: 'local', decouplable: true }),
      zone('V', 15, { virtual: true }),
      zone('C', 15),
    ],
    lines: [
      {
        id: 'BA',
        from: 'B',
        to: 'A',
        forward: hours((hour) => (hour === 1 ? null : 100 + hour)),
        defaultForward: 70,
        defaultBackward: hours((hour) => hour),
        kind: 'dc',
        tsos: ['T2', 'T1'],
        loss: 0.02,
        tariff: 0.5,
        nomination: hours((hour) => hour),
        rampUp: 30,
        rampDown: 40,
        previousFlow: -3,
        minStableFlow: 2,
        linearCost: 2,
        quadraticCost: 0.01,
      },
      { id: 'AC', from: 'A', to: 'C', forward: 1e12, backward: -10, nomination: 0.5 },
      { id: 'aB', from: 'a', to: 'B', forward: 50, backward: 50, rampUp: 1, minStableFlow: 5, previousFlow: 40 },
    ],
    lineSets: [
      {
        id: 'S',
        lines: { BA: -1, AC: 1 },
        min: -80,
        max: 90,
        rampUp: 7,
        rampDown: 8,
        previousFlow: 1,
        minStableFlow: 3,
      },
      { id: 'only-aB', lines: { aB: 1 }, min: 10 },
    ],
    flowBased: [
      {
        id: 'R',
        zones: ['V', 'C', 'a'],
        borders: [
          ['V', 'C'],
          ['a', 'V'],
        ],
        mode: 'intuitive',
        intuitiveBorders: [['C', 'V']],
        zeroBalanced: true,
        preExisting: { V: 100, C: -100 },
        constraints: [
          { id: 'Y', period: 1, ram: 300, ptdf: { V: 0.5, C: 0.25 } },
          { id: 'X', period: 48, ram: 200, ptdf: { a: -0.1 } },
          { id: 'X', period: 1, ram: 100, ptdf: {} },
        ],
      },
    ],
    orderBooks: [
      {
        nemo: 'N2',
        zone: 'A',
        curves: [
          {
            id: 's',
            side: 'sell',
            period: 96,
            steps: [
              [20, 0.3],
              [10, 5],
              [20, 0.1],
              [15, 0],
              [20, 0.2],
            ],
          },
          {
            id: 'p',
            side: 'sell',
            period: 24,
            mtuMinutes: 60,
            points: [
              [0, 0],
              [10, 40],
              [30, 40],
              [30, 50],
              [30, 70],
            ],
          },
          {
            id: 'b',
            side: 'buy',
            period: 1,
            meritOrder: 2,
            participant: 'P',
            steps: [
              [5, 1],
              [4000, 2],
            ],
          },
        ],
        blocks: [
          { id: 'k3', side: 'sell', price: 9, firstPeriod: 95, quantities: [0, 4], parents: ['k2', 'k1'], loop: 'L' },
          { id: 'k1', side: 'buy', price: 8, firstPeriod: 1, quantities: [3], minRatio: 0.5, exclusiveGroup: 'G' },
          { id: 'k2', side: 'sell', price: 7, firstPeriod: 2, quantities: [2], mtuMinutes: 30 },
        ],
        flexibleOrders: [
          { id: 'f2', side: 'buy', price: 50, quantity: 5, mtuMinutes: 60 },
          { id: 'f1', side: 'sell', price: 50, quantity: 5, periods: [10, 9] },
        ],
        complexOrders: [
          {
            id: 'c',
            side: 'sell',
            periods: [
              {
                period: 3,
                steps: [
                  [30, 0.7],
                  [20, 0.1],
                ],
                minQuantity: 0.8,
              },
              { period: 2, steps: [[30, 0]] },
              { period: 1, steps: [[30, 5]] },
            ],
            fixedTerm: 100,
            variableTerm: 25,
            gradientUp: 4,
            gradientDown: 6,
            scheduledStopPeriods: 12,
          },
        ],
      },
      { nemo: 'N1', zone: 'B', schedulingArea: 'B2' },
      { nemo: 'N1', zone: 'A' },
      { nemo: 'N2', zone: 'B' },
    ],
    balancingAreas: [
      { id: 'Z2', zones: ['C', 'A'] },
      { id: 'Z1', zones: ['A', 'B'] },
    ],
    referenceRegions: [{ id: 'System', zones: ['B', 'A'] }],
    areaBorders: [
      { from: 'B2', to: 'B1', thermalCapacity: 500 },
      { from: 'B1', to: 'A', thermalCapacity: 200 },
    ],
    decoupled: { zones: ['a'], lines: [] },
    options: { timeLimitSeconds: 30, extensionSeconds: 0, gapEur: 2 },
  };
}

/** Sets the value at each JSON pointer; undefined removes a field. */
export function edited(document, edits) {
  for (const [pointer, value] of Object.entries(edits)) {
    const keys = pointer.split('/').slice(1);
    const last = keys.pop();
    const parent = keys.reduce((node, key) => node[key], document);
    if (value === undefined) delete parent[last];
    else parent[last] = value;
  }
  return document;
}
