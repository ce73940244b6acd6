// The least exposure, and the least volume with it, that any split of the areas' exchanges among hubs can reach.
// A hub buys what it sends at its own price and is owed the receiver's, so it earns the spread on its exports.
// Imports can go to whichever hubs are short, so only a hub that sells more than it exports trades within its area.
import type { Exchange } from '../../market/exchanges.js';
import { type Solver, SolverFailure } from '../../solver/highs.js';
import { type Entry, Program } from '../../solver/program.js';
import { solveProgram } from '../../solver/solve.js';
import { groupBy } from '../core/group-by.js';
import { at, type Member, partyKey, type Register, total } from './register.js';

/** So high that no volume is saved at a cost in exposure that any published price could show. */
const EXPOSURE_WEIGHT = 1e5;

interface Export {
  mw: number;
  earnsEurPerMw: number;
}

interface Account {
  fixedEur: number;
  earnings: Entry[];
}

export function bestShipping(
  register: Register,
  exchanges: Exchange[],
  solver: Solver,
): { exposureEur: number; volumeMwh: number } {
  const program = new Program();
  const accounts = new Map(
    register.market.books.map(({ nemo }): [string, Account] => [nemo, { fixedEur: 0, earnings: [] }]),
  );
  const localSales: Entry[] = [];
  let fixedMwh = 0;
  const traders = [...register.members.hubs.values()].filter(({ party }) => party.nemo !== undefined);
  for (const hubs of groupBy(traders, ({ party: { zone, area } }) => partyKey({ zone, area })).values()) {
    const hours = hubs[0].mtu / 60;
    const own = hubs.map(({ party }) => accounts.get(party.nemo ?? '') as Account);
    for (const [period, exports] of exportsOf(register, hubs[0], exchanges).entries()) {
      const positionsMw = hubs.map(({ netPositionMw }) => netPositionMw[period]);
      for (const [hub, mw] of positionsMw.entries()) own[hub].fixedEur += hubs[0].price[period] * mw * hours;
      if (hubs.length === 1 || exports.length === 0) {
        own[0].fixedEur += total(exports, ({ mw, earnsEurPerMw }) => mw * earnsEurPerMw);
        if (hubs.length > 1) fixedMwh += total(positionsMw, (mw) => Math.max(0, mw)) * hours;
        continue;
      }
      const sent = exports.map(({ mw, earnsEurPerMw }) => {
        const columns = hubs.map(() => program.addColumn({ lower: 0, upper: mw }));
        program.addRow(columns.map(unit), mw, mw);
        for (const [hub, column] of columns.entries()) own[hub].earnings.push([column, earnsEurPerMw]);
        return columns;
      });
      for (const [hub, mw] of positionsMw.entries()) {
        if (mw <= 0) continue;
        const local = program.addColumn({ lower: 0, upper: mw, cost: hours });
        program.addRow([...sent.map((columns) => columns[hub]), local].map(unit), mw, Infinity);
        localSales.push([local, hours]);
      }
    }
  }
  const values = program.rowCount > 0 ? solve(program, accounts, solver) : [];
  const evaluate = (entries: Entry[]): number => total(entries, ([column, factor]) => factor * values[column]);
  return {
    exposureEur: total([...accounts.values()], ({ fixedEur, earnings }) => Math.abs(fixedEur + evaluate(earnings))),
    volumeMwh: fixedMwh + evaluate(localSales),
  };
}

function unit(column: number): Entry {
  return [column, 1];
}

function solve(program: Program, accounts: Map<string, Account>, solver: Solver): Float64Array {
  for (const { fixedEur, earnings } of accounts.values()) {
    const size = program.addColumn({ lower: 0, upper: Infinity, cost: EXPOSURE_WEIGHT });
    program.addRow([...earnings, [size, 1]], -fixedEur, Infinity);
    program.addRow([...earnings, [size, -1]], -Infinity, -fixedEur);
  }
  const values = solveProgram(solver, program);
  if (!values) throw new SolverFailure('HiGHS found no way to split exports among hubs, though any split would do');
  return values;
}

/** What leaves a hub's area in each of its periods. */
function exportsOf(
  { market, members, minutes }: Register,
  { party, mtu, price }: Member,
  exchanges: Exchange[],
): Export[][] {
  const step = market.dayMinutes / minutes.length;
  const byPeriod = price.map((): Export[] => []);
  for (const { from, to, flow, received = flow } of exchanges) {
    const sign = [from, to].map((end) => Number(end.zone === party.zone && end.area === party.area));
    const outward = sign[0] - sign[1];
    if (outward === 0) continue;
    const priceThere = members.areas.get(partyKey(outward > 0 ? to : from))?.price ?? [];
    byPeriod.forEach((exports, period) => {
      const start = period * mtu;
      const mw = outward * at(market, flow, start);
      if (mw <= 0) return;
      const kept = (outward * at(market, received, start)) / mw;
      let earnsEurPerMw = 0;
      for (let minute = start; minute < start + mtu; minute += step) {
        earnsEurPerMw += ((kept * at(market, priceThere, minute) - price[period]) * step) / 60;
      }
      exports.push({ mw, earnsEurPerMw });
    });
  }
  return byPeriod;
}
