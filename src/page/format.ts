// Numbers and words as the page shows them, the same in every locale.

const NONE = '–';
const formats = new Map<number, Intl.NumberFormat>();

export function fixed(value: number | null | undefined, digits = 0): string {
  if (value === null || value === undefined) return NONE;
  const format =
    formats.get(digits) ??
    new Intl.NumberFormat('en-GB', { minimumFractionDigits: digits, maximumFractionDigits: digits });
  formats.set(digits, format);
  return format
    .format(value)
    .replace(/^-(?=[0.]+$)/, '')
    .replace('-', '−');
}

/** 950, 12.5k, 3.41M, 8.02bn. */
export function compact(value: number | null): string {
  if (value === null) return NONE;
  const size = Math.abs(value);
  if (size >= 999.995e6) return `${fixed(value / 1e9, 2)}bn`;
  if (size >= 999.95e3) return `${fixed(value / 1e6, 2)}M`;
  return size >= 9999.5 ? `${fixed(value / 1e3, 1)}k` : fixed(value);
}

export function percent(share: number | null): string {
  return share === null ? NONE : `${fixed(100 * share, 1)}%`;
}

export function hours(value: number): string {
  return String(Number(value.toFixed(2)));
}

export function duration(seconds: number): string {
  if (seconds < 59.95) return `${fixed(Math.max(0, seconds), seconds < 1 ? 2 : 1)} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)} min ${String(whole % 60).padStart(2, '0')} s`;
}

/** A gap in EUR, with cents only where they are all there is to it. */
export function gap(eur: number | null): string {
  return fixed(eur, eur !== null && eur > 0 && eur < 10 ? 2 : 0);
}

/** `lineSetLimit` and `line-set-limit` both read "Line set limit". */
export function words(identifier: string): string {
  const spaced = identifier.replace(/([a-z])([A-Z])/g, '$1 $2').replaceAll('-', ' ');
  return spaced.charAt(0).toUpperCase() + spaced.slice(1).toLowerCase();
}

/** 1, 2, 3 and 7 read "1–3, 7". */
export function runs(ascending: number[]): string {
  const firsts = ascending.filter((value, index) => ascending[index - 1] !== value - 1);
  const lasts = ascending.filter((value, index) => ascending[index + 1] !== value + 1);
  return firsts.map((first, run) => (first === lasts[run] ? first : `${first}–${lasts[run]}`)).join(', ');
}

export function dayName(deliveryDay: string): string {
  const options = { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric', timeZone: 'UTC' } as const;
  return new Date(deliveryDay).toLocaleDateString('en-GB', options).replace(',', '');
}

/** On the viewer's clock; with the date unless it is today. */
export function moment(time: string | number): string {
  const date = new Date(time);
  const clock = date.toLocaleTimeString('en-GB');
  if (date.toDateString() === new Date().toDateString()) return clock;
  return `${date.toLocaleDateString('en-GB', { day: 'numeric', month: 'short' })} ${clock.slice(0, 5)}`;
}
