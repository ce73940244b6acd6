// The proven gap against time, as an SVG with both axes logarithmic.
import { grouped } from '../dist/cli/text.js';
import type { Run } from './record.js';

const [WIDTH, HEIGHT] = [760, 400];
const [LEFT, RIGHT, TOP, BOTTOM] = [80, WIDTH - 30, 50, HEIGHT - 50];
/** Told apart with any colour vision. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];
/** A logarithmic axis has no zero. */
const LEAST_GAP_EUR = 1;

interface Axis {
  ticks: number[];
  place(value: number): number;
}

/** Runs from the last of 1, 2, 5, 10, … at or below the values to the first above them. */
function logAxis(values: number[], startPx: number, endPx: number): Axis {
  const all = Array.from({ length: 48 }, (_, index) => [1, 2, 5][index % 3] * 10 ** (Math.floor(index / 3) - 3));
  const first = all.findLastIndex((tick) => values.every((value) => tick <= value));
  const last = all.findIndex((tick) => values.every((value) => tick > value));
  const [low, high] = [all[Math.max(0, first)], all.at(last) ?? 1];
  const ticks = all.filter((tick, index) => tick >= low && tick <= high && (last - first < 12 || index % 3 === 0));
  const share = (value: number): number => Math.log(value / low) / Math.log(high / low);
  return { ticks, place: (value) => Number((startPx + (endPx - startPx) * share(value)).toFixed(1)) };
}

function text(x: number, y: number, anchor: string, words: string, extra = ''): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}"${extra}>${words}</text>`;
}

/** Each run must have some progress. Its line holds level between improvements, and on to the end of the run. */
export function gapPlot(title: string, runs: Run[]): string {
  const lines = runs.map(({ input, progress = [], wallSeconds = 0 }) => ({
    input,
    points: progress.map((at) => ({ seconds: at.seconds, gap: Math.max(LEAST_GAP_EUR, at.upperBound - at.welfare) })),
    endSeconds: Math.max(wallSeconds, progress.at(-1)?.seconds ?? 0),
  }));
  const times = lines.flatMap(({ points, endSeconds }) => [points[0].seconds, endSeconds]);
  const gaps = lines.flatMap(({ points }) => points.map(({ gap }) => gap));
  const [x, y] = [logAxis(times, LEFT, RIGHT), logAxis(gaps, BOTTOM, TOP)];
  const grid = (path: string): string => `<path d="${path}" stroke="#ddd"/>`;
  const parts = [
    `<title>${title}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(LEFT, 28, 'start', title, ' font-size="15" font-weight="bold"'),
    text((LEFT + RIGHT) / 2, HEIGHT - 10, 'middle', 'seconds from the start of the process'),
    text(-(TOP + BOTTOM) / 2, 16, 'middle', 'bound − welfare, EUR', ' transform="rotate(-90)"'),
    ...x.ticks.map(
      (tick) => grid(`M${x.place(tick)} ${TOP}V${BOTTOM}`) + text(x.place(tick), BOTTOM + 18, 'middle', `${tick}`),
    ),
    ...y.ticks.map(
      (tick) => grid(`M${LEFT} ${y.place(tick)}H${RIGHT}`) + text(LEFT - 6, y.place(tick) + 4, 'end', grouped(tick, 0)),
    ),
    ...lines.flatMap(({ input, points, endSeconds }, index) => {
      const colour = COLOURS[index % COLOURS.length];
      const [startX, startY] = [x.place(points[0].seconds), y.place(points[0].gap)];
      const steps = points.slice(1).map(({ seconds, gap }) => `H${x.place(seconds)}V${y.place(gap)}`);
      return [
        `<circle cx="${startX}" cy="${startY}" r="4" fill="${colour}"/>`,
        `<path d="M${startX} ${startY}${steps.join('')}H${x.place(endSeconds)}" fill="none" stroke="${colour}" stroke-width="2"/>`,
        text(RIGHT - 70 * (lines.length - 1 - index), 28, 'end', input, ` fill="${colour}" font-weight="bold"`),
      ];
    }),
  ];
  const frame = `viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" height="${HEIGHT}" role="img"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${frame} font-family="sans-serif" font-size="12">\n${parts.join('\n')}\n</svg>\n`;
}
