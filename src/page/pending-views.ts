// A session without a result: open, queued, running, failed or cancelled.
import type { SessionView } from '#dist/service/session/status.js';
import { el, notice, panel, table } from './dom.js';
import { compact, duration, fixed, gap, moment, words } from './format.js';
import { GapChart } from './gap-chart.js';
import { type Tile, tiles } from './tiles.js';

export interface View {
  elements: HTMLElement[];
  /** Goes beside the heading. */
  tool?: HTMLElement;
  /** For a view that changes while the status stays the same. */
  update?: (session: SessionView) => void;
}

export function openView(): View {
  const holder = el('div', 'column');
  let shown = '';
  const update = ({ gate }: SessionView): void => {
    if (JSON.stringify(gate) === shown) return;
    shown = JSON.stringify(gate);
    const closure = gate?.closesAt ? `It closes at ${moment(gate.closesAt)}.` : 'It closes when the operator says so.';
    const box = notice('The gate is open', `Order books and network data are being taken. ${closure}`);
    const missing = gate?.missingBooks.map(({ zone, nemo }) => [zone, nemo]) ?? [];
    if (missing.length > 0) {
      box.append(el('h2', '', `${missing.length} of ${gate?.expectedBooks.length} expected books are missing`));
      box.append(table(['Zone', 'NEMO'], missing));
    }
    holder.replaceChildren(box);
  };
  return { elements: [holder], update };
}

export function runningView(removed: AbortSignal): View {
  const [figures, bar, chart] = [el('div'), el('progress'), new GapChart(removed)];
  bar.setAttribute('aria-label', 'Share of the time budget used');
  const update = (session: SessionView): void => {
    const { elapsedSeconds = 0, secondsLeft = session.timeLimitSeconds, history = [] } = session.progress ?? {};
    figures.replaceChildren(tiles([...searchTiles(session), ...timeTiles(session, elapsedSeconds, secondsLeft)]));
    bar.value = elapsedSeconds / (elapsedSeconds + Math.max(0, secondsLeft)) || 0;
    chart.show(history, elapsedSeconds);
  };
  return { elements: [figures, bar, chart.element], update };
}

function searchTiles({ progress, attempts }: SessionView): Tile[] {
  const { phase = 'starting', step = 0, welfare = null, upperBound = null } = progress ?? {};
  const gapEur = welfare === null || upperBound === null ? null : Math.max(0, upperBound - welfare);
  return [
    {
      label: 'Phase',
      value: words(phase),
      detail: `step ${fixed(step)}${attempts > 1 ? ` · attempt ${attempts}` : ''}`,
      alarm: attempts > 1,
    },
    {
      label: 'Best welfare',
      value: compact(welfare),
      unit: 'EUR',
      detail: welfare === null ? 'no valid result yet' : fixed(welfare),
    },
    {
      label: 'Gap to the bound',
      value: gap(gapEur),
      unit: 'EUR',
      detail: upperBound === null ? 'no bound yet' : `bound ${fixed(upperBound)}`,
    },
  ];
}

function timeTiles({ timeLimitSeconds, publishNow }: SessionView, elapsedSeconds: number, secondsLeft: number): Tile[] {
  const overdue = elapsedSeconds > timeLimitSeconds;
  const course = publishNow ? 'told to publish now' : 'or until the gap closes';
  return [
    { label: 'Elapsed', value: duration(elapsedSeconds), detail: `of ${duration(timeLimitSeconds)}` },
    {
      label: 'Time left',
      value: duration(secondsLeft),
      detail: overdue ? 'past its time limit' : course,
      alarm: overdue,
    },
  ];
}

export function failedView({ failure }: SessionView): View {
  const { code = 'failed', message = '', conflicts = [], problems = [] } = failure ?? {};
  const box = panel('failure', `No result: ${words(code).toLowerCase()}`, [], el('p', '', message));
  if (conflicts.length > 0) {
    const rows = conflicts.map(({ kind, id, period, detail }) => [words(kind), id, String(period), detail]);
    box.append(table(['Constraint', 'Id', 'Period', 'Conflict'], rows));
  }
  if (problems.length > 0) {
    const rows = problems.map(({ pointer, detail }) => [pointer, detail]);
    box.append(table(['Place', 'Problem'], rows));
  }
  return { elements: [box] };
}
