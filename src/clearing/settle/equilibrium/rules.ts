// The rules on prices as a price program. Every valid solution within the box meets it, so what it rules out is invalid.
//
// In the repairable parts it also admits all that repairs may do: a coarser curve rejected in the money beside a price at
// its limit, floors under price-taking volume, closed directions, and any shadow prices that explain an intuitive region.
import { hoursOf } from '../../../market/calendar.js';
import { AT_BOUND } from '../../../solver/convex.js';
import type { Bound, Box, Entry } from '../../../solver/program.js';
import { energyEntries } from '../../model/balance.js';
import type { AuctionModel } from '../../model/model.js';
import { type Direction, intuitiveDirections } from '../../pricing/directions.js';
import { contentRange, PRICE_NOISE } from '../../pricing/dual-face.js';
import { priceLimits } from '../../pricing/intervals.js';
import { ALWAYS, addComplementarity, type Waiver, type Waivers } from './complementarity.js';
import { addNoLoss } from './no-loss.js';
import type { Mask } from './parts.js';
import {
  ANY,
  atLeast,
  atMost,
  type Branch,
  type Condition,
  MISS_COST,
  type Node,
  PriceProgram,
} from './price-program.js';

export interface Scope {
  /** The bounds that prices answer to. */
  box: Box;
  /** Where the volumes lie. */
  volumes: Box;
  /** The parts whose prices are in question. Elsewhere any published price will do. */
  focus: Mask;
  repairable?: Mask;
}

export class PriceRules extends PriceProgram {
  /** By row of the welfare program: the column of its dual, or −1 where that is 0. */
  readonly dualOf: Int32Array;
  /** The conditions on columns for which the rules waive nothing. */
  readonly firm: Condition[] = [];
  private readonly waivers = new Map<number, Waivers>();
  /** By column: what it earns, as a sum over this program's columns. */
  private readonly earnings = new Map<number, Entry[]>();
  /** By balance row, the column of its published price. */
  private readonly published: number[] = [];
  private readonly limits: Box;
  /** Slacks whose dual answers to no volume. */
  private readonly unbound = new Map<number, [lower: number, upper: number]>();

  constructor(
    private readonly model: AuctionModel,
    private readonly scope: Scope,
  ) {
    super();
    const { program } = model;
    const { box, focus, repairable } = scope;
    this.limits = priceLimits(model);
    if (repairable) this.unbindDuals(repairable);
    this.dualOf = Int32Array.from(program.slack, (slack) => {
      const free = box.lower[slack] === -Infinity && box.upper[slack] === Infinity;
      const [lower, upper] = this.unbound.get(slack) ?? (free ? [0, 0] : ANY);
      return lower < upper && focus[slack] ? this.program.addColumn({ lower, upper }) : -1;
    });
    for (let row = 0; row < model.balanceRowCount; row++) this.addPublishedPrice(row);
    addNoLoss(model, this, this.published, scope.volumes);
    this.waiveShutDirections();
    const coarse = new Set(
      model.nodes.flatMap(({ column, coarseSide }) => (coarseSide && repairable?.[column] ? [column] : [])),
    );
    if (repairable) this.admitRepairs(repairable);
    for (let column = 0; column < program.columnCount; column++) {
      if (!focus[column] || box.lower[column] >= box.upper[column] || this.unbound.has(column)) continue;
      const entries = coarse.has(column) ? this.atPublished(energyEntries(model, column)) : this.earningsOf(column);
      if (entries.length === 0) continue;
      this.earnings.set(column, entries);
      const count = this.conditions.length;
      addComplementarity(model, this, box, column, entries, this.waivers.get(column) ?? {});
      if (!this.waivers.has(column)) this.firm.push(...this.conditions.slice(count));
    }
  }

  /** Whether a column would rather trade more at these prices. A coarser buyer does so by falling. */
  isHeldBack(column: number, values: Float64Array, prices: Float64Array): boolean {
    const { model, scope } = this;
    const earned = (this.earnings.get(column) ?? []).reduce((sum, [own, value]) => sum + value * prices[own], 0);
    const [least, most] = contentRange(model, column, values[column], scope.box);
    return scope.box.lower[column] < 0 ? earned < least - PRICE_NOISE : earned > most + PRICE_NOISE;
  }

  private earningsOf(column: number): Entry[] {
    const { program } = this.model;
    const { starts, rows, values } = program.columns();
    const entries: Entry[] = program.rowOfSlack[column] >= 0 ? [[program.rowOfSlack[column], -1]] : [];
    for (let k = starts[column]; k < starts[column + 1]; k++) entries.push([rows[k], values[k]]);
    return entries.flatMap(([row, value]): Entry[] => (this.dualOf[row] < 0 ? [] : [[this.dualOf[row], value]]));
  }

  private atPublished(entries: Entry[]): Entry[] {
    return entries.map(([row, value]) => [this.published[row], value]);
  }

  /** An intuitive region's shadow prices need no binding constraint, and an open stable flow may be in any state. */
  private unbindDuals(repairable: Mask): void {
    const { market, regions, decisions } = this.model;
    const { box } = this.scope;
    for (const { constraints } of regions.filter((_, index) => market.regions[index].mode === 'intuitive').flat()) {
      for (const { slack, noReliefSlack = slack } of constraints) {
        if (repairable[slack] || repairable[noReliefSlack])
          this.unbound.set(slack, [0, 0]).set(noReliefSlack, [-Infinity, 0]);
      }
    }
    for (const { kind, branches } of decisions) {
      const { column } = branches[0][0];
      const open = box.lower[column] === -Infinity && box.upper[column] === Infinity;
      if (kind === 'stable-flow' && open) this.unbound.set(column, ANY);
    }
  }

  /** It is the equilibrium price, or else the limit that this lies beyond. */
  private addPublishedPrice(row: number): void {
    const [lower, upper] = [this.limits.lower[row], this.limits.upper[row]];
    const price = this.program.addColumn({ lower, upper });
    this.published.push(price);
    if (this.dualOf[row] < 0) return;
    const beyond: Entry[] = [
      [this.dualOf[row], 1],
      [price, -1],
    ];
    this.addCondition(beyond, MISS_COST.priceLimit, (level) => ({
      range: (_, { prices }) => [
        prices.upper[price] <= lower ? -Infinity : 0,
        prices.lower[price] >= upper ? Infinity : 0,
      ],
      split: (_, at) => {
        const above = at[level] > 0;
        if (Math.abs(at[price] - (above ? upper : lower)) <= AT_BOUND) return [];
        const [toward, back] = above ? [atLeast, atMost] : [atMost, atLeast];
        return [{ prices: [back(level, 0)] }, this.atLimit([row], above, [toward(level, 0)])];
      },
    }));
  }

  /** What a price at or beyond a limit calls for from the zone's own curves. */
  private curveAtLimit(row: number, limit: number, above: boolean): Bound[] {
    const { nodes, firstBalanceRow, program } = this.model;
    const node = nodes.find(({ zone, period, coarseSide }) => !coarseSide && firstBalanceRow[zone] + period === row);
    const curve = node && program.curve[node.column];
    if (!node || !curve) return [];
    const marginal = limit * hoursOf(node.mtu);
    return [above ? atLeast(node.column, curve.leastAt(marginal)) : atMost(node.column, curve.mostAt(marginal))];
  }

  /** One direction of a lossy line may be shut although it would pay, where a flow both ways would pay. */
  private waiveShutDirections(): void {
    const { cost } = this.model.program;
    for (const { kind, branches } of this.model.decisions) {
      if (kind !== 'direction' || !this.scope.focus[branches[0][0].column]) continue;
      const columns = branches.map(([{ column }]) => column);
      const loopCost = cost[columns[0]] + cost[columns[1]];
      const loops = columns.map(() => this.addLevel(columns.flatMap((column) => this.earningsOf(column))));
      const isShut = (k: number, { prices }: Node): boolean => prices.lower[loops[k]] >= loopCost;
      columns.forEach((column, k) => {
        const shut = { volumes: [atMost(column, 0)], prices: [atLeast(loops[k], loopCost)] };
        const beyond: Waiver = {
          holds: (values, node) => values[columns[1 - k]] > AT_BOUND || isShut(k, node),
          branches: (node) => (isShut(1 - k, node) ? [] : [shut]),
        };
        this.waivers.set(column, { beyond });
      });
    }
  }

  private admitRepairs(repairable: Mask): void {
    const { model, limits, published } = this;
    for (const { column } of model.takers) if (repairable[column]) this.waivers.set(column, { short: ALWAYS });
    for (const { column, coarseSide } of model.nodes) {
      if (!coarseSide || !repairable[column]) continue;
      const rows = energyEntries(model, column).map(([row]) => row);

      const withdrawn: Waiver = {
        holds: (_, { prices }) =>
          rows.some(
            (row) =>
              prices.lower[published[row]] >= limits.upper[row] || prices.upper[published[row]] <= limits.lower[row],
          ),
        branches: () => rows.flatMap((row) => [true, false].map((above) => this.atLimit([row], above))),
      };
      this.waivers.set(column, coarseSide === 'sell' ? { beyond: withdrawn } : { short: withdrawn });
    }
    for (const direction of intuitiveDirections(model)) if (repairable[direction.column]) this.addIntuitive(direction);
  }

  /** An exchange is idle, or its spread is not negative: by the published prices, or by the equilibrium ones. */
  private addIntuitive({ region, column, zonalSpread, spread, closable }: Direction): void {
    const idle = { volumes: [atMost(column, 0)] };
    const closed: Waiver = { holds: (values) => values[column] <= AT_BOUND, branches: () => [idle] };
    this.waivers.set(column, {
      ...(region.mode === 'intuitive' ? { short: ALWAYS } : {}),
      ...(closable ? { beyond: closed } : {}),
    });
    const { lower, upper } = this.limits;
    const rows = zonalSpread.map(([row]) => row);
    const alike =
      rows.length === 2 &&
      spread[0][0] === rows[0] &&
      lower[rows[0]] === lower[rows[1]] &&
      upper[rows[0]] === upper[rows[1]];
    const asPublished = this.addLevel(this.atPublished(zonalSpread));
    const ordered = atLeast(asPublished, 0);
    // With one price at each end and the same limits, the two orders differ only where both prices are at one limit.
    const byPublished = (): Branch[] =>
      alike ? [true, false].map((above) => this.atLimit(rows, above, [ordered])) : [{ prices: [ordered] }];
    const hidden = spread.map(
      ([row, share]): Entry => [this.dualOf[row] < 0 ? this.published[row] : this.dualOf[row], share],
    );
    this.addCondition(hidden, MISS_COST.spread, (level) => ({
      range: (values, { prices }) => (values[column] > AT_BOUND && prices.lower[asPublished] < 0 ? [0, Infinity] : ANY),
      split: () => [idle, { prices: [atLeast(level, 0)] }, ...byPublished()],
    }));
  }

  /** The branch in which these rows' prices are published at their upper limits, or at their lower ones. */
  private atLimit(rows: number[], above: boolean, more: Bound[] = []): Branch {
    const [limits, toward] = above ? [this.limits.upper, atLeast] : [this.limits.lower, atMost];
    return {
      volumes: rows.flatMap((row) => this.curveAtLimit(row, limits[row], above)),
      prices: [...rows.map((row) => toward(this.published[row], limits[row])), ...more],
    };
  }
}
