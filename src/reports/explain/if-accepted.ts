// What accepting a rejected order would do, from a trial: the auction cleared again with that order in.
import type { OrderRef } from '../../market/audit.js';
import type { Order } from '../../market/market.js';
import type { Change, Trial } from '../../market/trial.js';
import { sum, tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { statusWords } from '../status-words.js';
import { type IfAccepted, type Step, step } from './explanation.js';
import { type Formula, minus, plus, times } from './formula.js';
import { largest, type Move, moved, moveFields, moveSteps, movesOf, sizeOf } from './price-moves.js';
import { cents, clock, eur, listed, mwh, perMwh } from './words.js';
import { type Place, priceSeen, standing } from './workings.js';

/** Orders that may not lose money together, as they would trade. */
export interface Stake {
  /** "it", or what the order is part of. */
  name: string;
  legs: { order: Order; period: number; mw: number }[];
  /** What their terms ask for that; a buyer's bid counts below 0. */
  asksEur: number;
  /** Whether the legs depend on the new prices, and so would give those away. */
  responds?: boolean;
}

export interface Prospect {
  change: Change;
  /** The order's own comes first. */
  stakes: (trial: Trial) => Stake[];
}

export interface WhatIf {
  /** A sentence's last clause, with its comma. Empty without a trial. */
  why: string;
  steps: Step[];
  ifAccepted?: IfAccepted;
}

export function refOf({ outcome, book }: Place, { id }: Order): OrderRef {
  return { nemo: book.nemo, zone: outcome.zoneId(book.zone), id };
}

export function whatIf(place: Place, { change, stakes }: Prospect): WhatIf {
  const { outcome, book, sees } = place;
  const trial = place.tryOut?.(change);
  const search = searchStep(outcome);
  if (trial === undefined) {
    const text =
      'Accepting it would change the volumes and may move the prices, at which no accepted order may lose money.';
    return { why: '', steps: [step(text), search] };
  }
  const method =
    'The auction was cleared again with it in, and every other block, flexible and complex order on or off as published.';
  if (trial === 'infeasible') {
    const why = ', because the market could not take its volume at any price';
    const steps = [step(`${method} No volumes met every rule.`), search];
    return { why, steps, ifAccepted: { verdict: 'infeasible', estimate: false, moves: [] } };
  }
  const exact = outcome.market.books.every(sees);
  const moves = movesOf(outcome, trial.prices, exact);
  const after = { ...place, outcome: moved(outcome, movesOf(outcome, trial.prices, true), 0) };
  const all = stakes(trial);
  const losing = all.find((one) => standing(surplusOf(after, one).value, energyOf(one)) < 0);
  const stake = losing ?? all[0];
  const welfareChange = tidy(trial.welfareEur - outcome.result.welfare.total);
  const verdict = losing
    ? 'loses'
    : trial.losers.length > 0
      ? 'others-lose'
      : welfareChange > 0.01
        ? 'more-welfare'
        : 'less-welfare';
  const money = exact
    ? exactMoney(after, stake)
    : losing && !stake.responds
      ? bandedMoney(place, stake, moves)
      : undefined;

  const effect = exact ? meanEffect(place, after, stake) : undefined;
  const shift = effect ?? largestEffect(place, moves);
  const opening = `${trial.estimate ? 'by our estimate ' : ''}accepting it would ${shift ? `${shift}, and ` : ''}`;
  const welfare = `${welfareChange > 0 ? 'raise' : 'lower'} the welfare${exact ? ` by ${eur(Math.abs(welfareChange))}` : ''}`;
  const why = {
    loses: `, because ${opening}${shift ? `${stake.name} would then lose` : `make ${stake.name} lose`} ${money?.amount ?? 'money'}`,
    'others-lose': `, because ${opening}make ${losersOf(place, trial)} lose money`,
    'less-welfare': `, because ${opening}${Math.abs(welfareChange) > 0.01 ? welfare : 'add no welfare'}`,
    'more-welfare': `, because the search stopped within its gap: ${opening}${welfare}`,
  }[verdict];
  const notes = [
    method,
    ...(trial.estimate
      ? ['This is an estimate: a rule such as intuitive coupling or curtailment sharing may allow other prices too.']
      : []),
    ...(exact ? [] : ['The new prices may be limit prices of other parties, so each move is given as a band.']),
  ];
  return {
    why,
    steps: [step(notes.join(' ')), ...moveSteps(outcome, moves, book.zone), ...(money?.steps ?? []), search],
    ifAccepted: {
      ...{ verdict, estimate: trial.estimate, moves: moveFields(outcome, moves) },
      ...money?.fields,
      ...(exact ? { welfareChange } : {}),
    },
  };
}

/** MWh sold, or below 0 bought. */
function soldMwh({ order, mw }: Stake['legs'][number]): number {
  return ((order.side === 'sell' ? mw : -mw) * order.mtu) / 60;
}

function energyOf({ legs }: Stake): number {
  return sum(legs.map((leg) => Math.abs(soldMwh(leg))));
}

function incomeOf(place: Place, { legs }: Stake): Formula {
  return plus(
    legs.filter(({ mw }) => mw > 0).map((leg) => times(soldMwh(leg), priceSeen(place, leg.order, leg.period))),
  );
}

function surplusOf(place: Place, stake: Stake): Formula {
  return minus(tidy(incomeOf(place, stake).value), tidy(stake.asksEur));
}

interface Money {
  amount: string;
  steps: Step[];
  fields: Pick<IfAccepted, 'surplus' | 'surplusRange'>;
}

function exactMoney(after: Place, stake: Stake): Money {
  const [income, surplus] = [incomeOf(after, stake), surplusOf(after, stake)];
  const amount = eur(Math.abs(surplus.value));
  const steps = [
    step(
      `At those prices ${stake.name} would ${income.value < 0 ? 'pay' : 'be paid'} ${eur(Math.abs(income.value))}: Σ MWh × price.`,
      income,
    ),
    step(`Against its own terms, it would ${surplus.value < 0 ? 'lose' : 'gain'} ${amount}.`, surplus),
  ];
  return { amount, steps, fields: { surplus: tidy(surplus.value) } };
}

/** From the bands and the reader's own terms alone, so it tells no more than they do. */
function bandedMoney(place: Place, stake: Stake, moves: Move[]): Money {
  const ends = ([0, 1] as const).map((end) => ({ ...place, outcome: moved(place.outcome, moves, end) }));
  const [worst, best] = [Math.min, Math.max].map((pick) => {
    const incomes = stake.legs.flatMap((leg) => {
      const [near, far] = ends.map(({ outcome }) => outcome.prices(place.book.zone, leg.order.mtu, leg.period));
      return near.map((price, k) => pick(soldMwh(leg) * price, soldMwh(leg) * far[k]) / near.length);
    });
    return Math.min(0, tidy(sum(incomes) - stake.asksEur));
  });
  const amount = best < 0 ? `between ${cents(-best)} and ${eur(-worst)}` : `up to ${eur(-worst)}`;
  return {
    amount,
    steps: [step(`Within those bands, ${stake.name} would lose ${amount}.`)],
    fields: { surplusRange: [worst, best] },
  };
}

/** How the price of the stake's own energy would move. A stake that both buys and sells has no such price. */
function meanEffect(before: Place, after: Place, stake: Stake): string | undefined {
  const netMwh = sum(stake.legs.map(soldMwh));
  if (netMwh === 0 || Math.abs(netMwh) < energyOf(stake) - 1e-6) return undefined;
  const [from, to] = [before, after].map((place) => incomeOf(place, stake).value / netMwh);
  if (cents(from) === cents(to)) return undefined;
  // It would trade another schedule than the one that the sentence has just priced.
  if (stake.responds) return `leave it a mean price of ${perMwh(to)} on ${mwh(Math.abs(netMwh))}`;
  const zone = before.outcome.zoneId(before.book.zone);
  const what =
    stake.legs.filter(({ mw }) => mw > 0).length > 1
      ? `the mean price of ${zone} over its energy`
      : `the price of ${zone}`;
  return `${to < from ? 'lower' : 'raise'} ${what} from ${cents(from)} to ${perMwh(to)}`;
}

function largestEffect({ outcome, book }: Place, moves: Move[]): string | undefined {
  const own = moves.filter(({ zone }) => zone === book.zone);
  if (own.length === 0) return undefined;
  const most = largest(own);
  const { id, mtu } = outcome.market.zones[book.zone];
  const others = own.length > 1 ? ` (the most of ${own.length} periods that move)` : '';
  return `${most.change[1] < 0 ? 'lower' : 'raise'} the price of ${id} by ${sizeOf(most)} in ${clock(outcome, mtu, most.period)}${others}`;
}

/** Rivals are not even counted. */
function losersOf({ outcome, sees }: Place, { losers }: Trial): string {
  const visible = outcome.market.books.filter(sees);
  const named = losers
    .filter(({ zone, nemo }) => visible.some((book) => book.nemo === nemo && outcome.zoneId(book.zone) === zone))
    .map(({ id, zone, nemo }) => `${id} of ${zone}/${nemo}`);
  return named.length > 0
    ? `accepted order${named.length > 1 ? 's' : ''} ${listed(named, 3)}`
    : 'another accepted order';
}

/** What the search has proven about every other selection of orders. */
function searchStep({ result: { status, welfare } }: Outcome): Step {
  const gapEur = welfare.upperBound - welfare.total;
  return step(
    status === 'optimal'
      ? `The result is ${statusWords(status, gapEur)}: no valid selection of orders, with it or without, has more than ${eur(gapEur)} more welfare.`
      : `The search ended with no proof of the best selection: one with up to ${eur(gapEur)} more welfare may exist.`,
  );
}
