// What stands on the map: a label for each zone and an arrow for each border.
import { inkOn, type Scale } from '../colours.js';
import { valueAt } from '../day.js';
import { setText, svg } from '../dom.js';
import { fixed } from '../format.js';
import { flowAt, flowWords } from '../portal/flows.js';
import type { Subject } from '../portal/scene.js';
import type { Fit, Lane } from './fit.js';
import type { Point, Route, Site } from './layout.js';

export interface Mark {
  subject: Subject;
  /** Takes the focus. */
  control: SVGElement;
  /** A zone's outline or a border's line, which lies under all controls. */
  ground?: SVGElement;
  show: (minute: number | null) => void;
}

export interface ZoneMark extends Mark {
  move: (to: Point, fit: Fit) => void;
}

export interface FlowMark extends Mark {
  move: (lane: Lane, fit: Fit) => void;
}

const LONGEST_LABEL = 12;
const ARROW = 'M-7-2.2H0V-6L8 0 0 6V2.2H-7Z';
/** The bar marks congestion for those who cannot tell its colour. */
const BARRED_ARROW = `${ARROW}M8-6.5h2.5v13H8Z`;
const IDLE = 'M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0';

function control(className: string, ...children: SVGElement[]): SVGElement {
  return svg('g', { class: className, role: 'button', tabindex: -1 }, ...children);
}

export function zoneMark({ zone, place }: Site, scale: Scale): ZoneMark {
  const letters = [...zone.id];
  const shortId = letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join('')}…` : zone.id;
  const [title, disc, price] = [svg('title'), svg('circle'), svg('text', { class: 'price' })];
  const label = control(place ? 'site' : 'site node', title, disc, svg('text', { class: 'id' }, shortId), price);
  const ground = place && svg('path', { class: 'outline', d: place.path });
  let digits = 2;
  return {
    subject: { zone },
    control: label,
    ground,
    move({ x, y }, { radius, isCrowded }): void {
      digits = isCrowded ? 0 : 2;
      label.setAttribute('transform', `translate(${x} ${y})`);
      disc.setAttribute('r', String(place ? 0.8 * radius : 1.3 * radius));
    },
    show(minute): void {
      const value = valueAt(zone.price, zone.mtuMinutes, minute);
      const curtailed = zone.curtailedPeriods.some(
        (period) => minute === null || period === Math.floor(minute / zone.mtuMinutes) + 1,
      );
      const colour = scale.colour(value);
      (ground ?? disc).setAttribute('fill', colour);
      // The letters are rimmed in the zone's colour, so that they read where they overhang it.
      label.setAttribute('stroke', colour);
      label.setAttribute('fill', inkOn(colour));
      label.classList.toggle('short', curtailed);
      setText(price, fixed(value, digits));
      setText(title, `${zone.id}: ${fixed(value, 2)} EUR/MWh${curtailed ? ', curtailed' : ''}`);
    },
  };
}

/** An arrow grows with its flow, up to `reachMw`. */
export function flowMark({ border }: Route, reachMw: number): FlowMark {
  const [title, arrow, figure] = [svg('title'), svg('path'), svg('text', { dy: '0.35em' })];
  const mark = control('flow', title, svg('circle', { r: 11 }), arrow, figure);
  const ground = svg('path', { class: 'route' });
  let [degrees, size] = [0, 1];
  return {
    subject: { border },
    control: mark,
    ground,
    move({ start, end, arrow: at, aside }, { radius }): void {
      degrees = (180 / Math.PI) * Math.atan2(end.y - start.y, end.x - start.x);
      size = radius / 19;
      mark.setAttribute('transform', `translate(${at.x} ${at.y})`);
      figure.setAttribute('transform', `translate(${aside.x} ${aside.y})`);
      ground.setAttribute('d', `M${start.x} ${start.y}L${at.x} ${at.y}L${end.x} ${end.y}`);
    },
    show(minute): void {
      const flow = flowAt(border, minute);
      const grown = flow.isIdle ? 1 : 0.6 + 0.55 * Math.sqrt(Math.min(1, Math.abs(flow.mw) / reachMw));
      arrow.setAttribute('d', flow.isIdle ? IDLE : flow.isCongested ? BARRED_ARROW : ARROW);
      arrow.setAttribute('transform', `rotate(${degrees + (flow.mw < 0 ? 180 : 0)}) scale(${size * grown})`);
      for (const part of [mark, ground]) part.classList.toggle('idle', flow.isIdle);
      mark.classList.toggle('congested', flow.isCongested);
      setText(figure, `${fixed(Math.abs(flow.mw))} MW`);
      setText(title, flowWords(border, flow));
    },
  };
}
