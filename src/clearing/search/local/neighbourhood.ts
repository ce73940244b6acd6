// The units near the money at one solution, and a quadratic model of welfare in their ratios r:
//
//   welfare ≈ welfare₀ + Σ margin × Δr − ½ Δrᵀ H Δr,       margin(r) ≈ margin − H Δr
import type { Point } from '../../../solver/convex.js';
import type { Box } from '../../../solver/program.js';
import { energyEntries } from '../../model/balance.js';
import type { AuctionModel, Unit } from '../../model/model.js';
import { addTo } from '../../model/ranking.js';
import { isAccepted } from '../../model/selection.js';
import { columnsOf, energyMwh, familyOf, marginEur } from '../../pricing/surplus.js';
import { priceResponse, type Supply } from './response.js';

/** Indices are places in the neighbourhood. */
export interface Member {
  unit: number;
  ratio: number;
  minRatio: number;
  energyMwh: number;
  /** What welfare gains from the whole unit at the solution's prices. */
  marginEur: number;
  /** What its own condition gains beyond that; 0 but for a classic complex order. */
  excessEur: number;
  parents: number[];
  children: number[];
  /** The others of its exclusive groups. */
  rivals: number[];
}

export interface Neighbourhood {
  members: Member[];
  /** H, by rows: how far one member's margin falls when another is accepted. */
  pressure: Float64Array[];
}

const NEAREST_UNITS = 220;

export function neighbourhoodOf(model: AuctionModel, point: Point, box: Box, bandEurPerMwh: number): Neighbourhood {
  const offers = model.units.map((unit: Unit): Offer => offerOf(model, unit, point));
  const rivals = new Map<number, number[][]>();
  for (const group of model.exclusive) for (const unit of group) addTo(rivals, unit, group);
  const chosen = nearestUnits(model, offers, point.values);
  const place = new Map(chosen.map((unit: number, index: number): [number, number] => [unit, index]));
  const placesOf = (units: number[]): number[] =>
    units.flatMap((unit: number): number[] | number => place.get(unit) ?? []);
  const members = chosen.map((unit: number): Member => {
    const { column, minRatio, parents, children } = model.units[unit];
    const others = (rivals.get(unit) ?? []).flat().filter((other: number): boolean => other !== unit);
    const ratio = isAccepted(point.values[column]) ? Math.min(point.values[column], 1) : 0;
    const { energyMwh: mwh, marginEur: margin, excessEur } = offers[unit];
    const relatives = { parents: placesOf(parents), children: placesOf(children), rivals: placesOf(others) };
    return { unit, ratio, minRatio, energyMwh: mwh, marginEur: margin, excessEur, ...relatives };
  });

  const respond = priceResponse(model, point, box, bandEurPerMwh);
  const supplies = chosen.map((unit: number): Supply => supplyOf(model, offers[unit]));
  const pressure = supplies.map((supply: Supply): Float64Array => {
    const fall = respond(supply);
    return Float64Array.from(supplies, (other: Supply): number => worthOf(other, fall));
  });
  return { members, pressure };
}

/** H's diagonal, worked out on demand. */
export function ownPressure(model: AuctionModel, point: Point, box: Box): (unit: number) => number {
  const respond = priceResponse(model, point, box, 1);
  return (unit: number): number => {
    const supply = supplyOf(model, offerOf(model, model.units[unit], point));
    return worthOf(supply, respond(supply));
  };
}

function supplyOf(model: AuctionModel, { schedule }: Offer): Supply {
  const supply: Supply = { rows: [], mwh: [] };
  for (const [column, value] of schedule) {
    for (const [row, mwh] of energyEntries(model, column)) {
      supply.rows.push(row);
      supply.mwh.push(value * mwh);
    }
  }
  return supply;
}

function worthOf({ rows, mwh }: Supply, prices: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < rows.length; k++) sum += mwh[k] * prices[rows[k]];
  return sum;
}

interface Offer {
  /** The values of its columns when it is fully on. */
  schedule: [column: number, value: number][];
  energyMwh: number;
  marginEur: number;
  excessEur: number;
}

function offerOf(model: AuctionModel, unit: Unit, { values, duals }: Point): Offer {
  const { program } = model;
  const offer: Offer = { schedule: [], energyMwh: 0, marginEur: 0, excessEur: 0 };
  const ratio = values[unit.column];
  for (const column of columnsOf(unit)) {
    const gain = marginEur(model, unit, column, duals, program.cost[column]);
    const wanted = isAccepted(ratio) ? values[column] / ratio : gain > 0 ? program.upper[column] : 0;
    const value = column === unit.column ? 1 : wanted;
    if (value === 0) continue;
    offer.schedule.push([column, value]);
    offer.energyMwh += value * energyMwh(model, column);
    offer.marginEur += value * gain;
    offer.excessEur += value * (marginEur(model, unit, column, duals) - gain);
  }
  return offer;
}

/** By how far prices would have to move for a unit to change sides; with their families and accepted rivals. */
function nearestUnits(model: AuctionModel, offers: Offer[], values: Float64Array): number[] {
  const accepted = (unit: number): boolean => isAccepted(values[model.units[unit].column]);
  const holders = new Map<number, number[]>();
  for (const group of model.exclusive) {
    const own = group.filter(accepted);
    for (const unit of group) holders.set(unit, own);
  }
  const distance = offers.map(({ marginEur: margin, excessEur, energyMwh: mwh }: Offer, unit: number): number => {
    const { parents, children } = model.units[unit];
    const sum = (units: number[], sign: number): number =>
      units.reduce((total: number, own: number): number => total + Math.max(0, sign * offers[own].marginEur), 0);
    const own = margin + Math.min(excessEur, 0);
    if (accepted(unit)) return Math.max(0, own + sum(children.filter(accepted), 1)) / mwh;
    const obstacles =
      sum(holders.get(unit) ?? [], 1) +
      sum(
        parents.filter((parent) => !accepted(parent)),
        -1,
      );
    return Math.max(0, obstacles - own - sum(children, 1)) / mwh;
  });
  const nearest = [...distance.keys()]
    .filter((unit: number): boolean => offers[unit].energyMwh > 0)
    .sort((a: number, b: number): number => distance[a] - distance[b]);
  const chosen = new Set(nearest.slice(0, NEAREST_UNITS));
  for (const unit of chosen) {
    for (const other of [...familyOf(model, unit), ...(holders.get(unit) ?? [])]) chosen.add(other);
  }
  return [...chosen].sort((a: number, b: number): number => offers[b].energyMwh - offers[a].energyMwh || a - b);
}
