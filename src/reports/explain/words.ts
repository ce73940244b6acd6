// Figures and times as a trader reads them: money to the cent, and periods by the clock.
import type { Mtu } from '../../market/market.js';
import { stamps } from '../clock.js';
import type { Outcome } from '../outcome.js';
import { digits } from './formula.js';

/** Commas set thousands apart from five digits on. */
function grouped(text: string): string {
  return text.replace(/^(-?)(\d{5,})/, (_, sign, whole) => sign + whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

/** Half up on the published six decimals, so that 1.005 is 1.01. */
export function cents(value: number): string {
  const whole = Math.floor((Math.round(Math.abs(value) * 1e6) + 5000) / 1e4);
  return grouped(`${value < 0 && whole > 0 ? '-' : ''}${(whole / 100).toFixed(2)}`);
}

export function eur(value: number): string {
  return `${cents(value)} EUR`;
}

export function perMwh(value: number): string {
  return `${cents(value)} EUR/MWh`;
}

/** The size of a difference of prices, which may matter although it rounds to nothing. */
export function gap(value: number): string {
  return Math.abs(value) < 0.005 ? 'less than 0.01 EUR/MWh' : perMwh(Math.abs(value));
}

export function mw(value: number): string {
  return `${grouped(digits(value, 3))} MW`;
}

export function mwh(value: number): string {
  return `${grouped(digits(value, 3))} MWh`;
}

/** The published cents, where the zone publishes cents. */
export function zonePrice({ market, result }: Outcome, zone: number, period: number): string {
  return perMwh(result.zones[zone][market.zones[zone].priceTick === 0.01 ? 'priceRounded' : 'price'][period]);
}

/** Local time, as in 08:00–20:00. The hour that occurs twice is told apart by its offset. Periods count from 0. */
export function clock({ market }: Outcome, mtu: Mtu, first: number, last: number = first): string {
  const day = stamps(market, mtu);
  const startOf = (period: number): string => day[period].localStart.slice(11, 16);
  const offsetOf = (period: number): string =>
    market.dayMinutes > 1440 && day.some((_, other) => other !== period && startOf(other) === startOf(period))
      ? ` UTC${day[period].localStart.slice(19)}`
      : '';
  const [hours, minutes] = startOf(last).split(':').map(Number);
  const end = [hours + Math.floor((minutes + mtu) / 60), (minutes + mtu) % 60];
  const endText = end.map((part) => String(part).padStart(2, '0')).join(':');
  return `${startOf(first)}${first === last ? '' : offsetOf(first)}–${endText}${offsetOf(last)}`;
}

export function periodName(outcome: Outcome, mtu: Mtu, period: number): string {
  return `period ${period + 1} (${clock(outcome, mtu, period)})`;
}

/** Ascending periods as runs: 07:00–09:00 and 18:00–19:00. */
export function clockRuns(outcome: Outcome, mtu: Mtu, periods: number[]): string {
  const firsts = periods.filter((period, k) => periods[k - 1] !== period - 1);
  const lasts = periods.filter((period, k) => periods[k + 1] !== period + 1);
  return listed(firsts.map((first, k) => clock(outcome, mtu, first, lasts[k])));
}

/** A, B and C. Beyond `most`, the rest are only counted. */
export function listed(names: string[], most: number = Infinity): string {
  const shown = names.length > most + 1 ? [...names.slice(0, most), `${names.length - most} others`] : names;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export function zoneList(outcome: Outcome, zones: number[], most?: number): string {
  return listed(
    zones.map((zone) => outcome.zoneId(zone)),
    most,
  );
}

/** For a clause that starts with a word of ours, never with an id. */
export function sentence(clause: string): string {
  return `${clause[0].toUpperCase()}${clause.slice(1)}.`;
}

/** `spread` is the price of `zone` less that of `other`. */
export function dearer(outcome: Outcome, zone: number, other: number, spread: number): string {
  return `${outcome.zoneId(zone)} is ${gap(spread)} ${spread < 0 ? 'cheaper' : 'dearer'} than ${outcome.zoneId(other)}`;
}
