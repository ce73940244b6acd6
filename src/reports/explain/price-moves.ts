// How prices would move in a trial. A price that was never published may be a rival's limit price, so a reader who
// may not see every book learns only the band that each move lies in.
import { tidy } from '../numbers.js';
import { Outcome } from '../outcome.js';
import { type IfAccepted, type Step, step } from './explanation.js';
import { close, minus } from './formula.js';
import { cents, clockRuns, gap, listed, zoneList } from './words.js';

export interface Move {
  zone: number;
  period: number;
  price: number;
  /** The ends are equal where the reader may know the change. The one nearer to 0 comes first. */
  change: [number, number];
}

/** A smaller move changes no published cent, and may be the solver's noise. */
const LEAST_MOVE = 0.001;

/** The bands are 0 to 1, 1 to 2, 2 to 5, 5 to 10, 10 to 20 EUR/MWh, and so on. */
function bandOf(change: number): [number, number] {
  let [low, high] = [0, 1];
  while (Math.abs(change) >= high) [low, high] = [high, high * (String(high).startsWith('2') ? 2.5 : 2)];
  return [Math.sign(change) * low + 0, Math.sign(change) * high];
}

export function movesOf({ result }: Outcome, prices: number[][], exact: boolean): Move[] {
  return result.zones.flatMap((published, zone) =>
    published.price.flatMap((price, period): Move[] => {
      const change = tidy(prices[zone][period] - price);
      if (Math.abs(change) < LEAST_MOVE) return [];
      return [{ zone, period, price, change: exact ? [change, change] : bandOf(change) }];
    }),
  );
}

/** The outcome with its prices moved by one end of each change. */
export function moved({ market, result }: Outcome, moves: Move[], end: 0 | 1): Outcome {
  const zones = result.zones.map((zone) => ({ ...zone, price: [...zone.price] }));
  for (const { zone, period, price, change } of moves) zones[zone].price[period] = tidy(price + change[end]);
  return new Outcome(market, { ...result, zones });
}

export function moveFields(outcome: Outcome, moves: Move[]): IfAccepted['moves'] {
  return moves.map(({ zone, period, price, change }) => ({
    ...{ zone: outcome.zoneId(zone), period: period + 1, price },
    ...(change[0] === change[1] ? { change: change[0] } : { changeRange: change.toSorted((a, b) => a - b) }),
  }));
}

export function sizeOf({ change }: Move): string {
  const [least, most] = change.map(Math.abs);
  if (least === most) return gap(most);
  return `${least === 0 ? 'less than' : `${least} to`} ${most} EUR/MWh`;
}

export function largest(moves: Move[]): Move {
  return moves.reduce((a, b) => (Math.abs(b.change[1]) > Math.abs(a.change[1]) ? b : a));
}

/** The moves of one zone, each with the zones that move alike, and one step for all the rest. */
export function moveSteps(outcome: Outcome, moves: Move[], zone: number): Step[] {
  const { zones } = outcome.market;
  const told = new Set<Move>();
  const rows = new Map<string, { periods: number[]; words: (when: string) => Step }>();
  for (const own of moves.filter((move) => move.zone === zone)) {
    const { period, price, change } = own;
    const alike = moves.filter(
      (move) =>
        move.period === period &&
        zones[move.zone].mtu === zones[zone].mtu &&
        close(move.price, price) &&
        close(move.change[1], change[1]),
    );
    for (const move of alike) told.add(move);
    const who = zoneList(
      outcome,
      alike.map((move) => move.zone),
    );
    const exact = change[0] === change[1];
    const range = exact ? `, from ${cents(price)} to ${cents(price + change[0])}` : '';
    const text = `the price of ${who} would ${change[1] < 0 ? 'fall' : 'rise'} by ${sizeOf(own)}${range}`;
    const words = (when: string): Step =>
      step(`In ${when}, ${text}.`, exact ? minus(tidy(price + change[0]), price) : undefined);
    rows.set(text, { periods: [...(rows.get(text)?.periods ?? []), period], words });
  }
  const steps = [...rows.values()].map(({ periods, words }) => words(clockRuns(outcome, zones[zone].mtu, periods)));
  const rest = moves.filter((move) => !told.has(move));
  if (rest.length === 0) return steps.length > 0 ? steps : [step('No price would move.')];
  const most = largest(rest);
  const where = listed([...new Set(rest.map((move) => zones[move.zone].id))], 12);
  const place = `${zones[most.zone].id} in ${clockRuns(outcome, zones[most.zone].mtu, [most.period])}`;
  return [
    ...steps,
    step(`Other prices would move in ${where}; that of ${place} by ${sizeOf(most)}, and none by more.`),
  ];
}
