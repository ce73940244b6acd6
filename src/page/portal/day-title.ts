// The delivery day's name, between links to the nearest days before and after it that have a result.
import { el } from '../dom.js';
import { dayName } from '../format.js';

export interface Neighbour {
  deliveryDay: string;
  href: string;
}

export interface Neighbours {
  previous?: Neighbour;
  next?: Neighbour;
}

export class DayTitle {
  readonly element: HTMLElement;
  readonly #links = { previous: el('a', 'tool', '‹'), next: el('a', 'tool', '›') };

  constructor(deliveryDay: string) {
    const title = el('h1', '', el('span', 'prefix', 'Delivery '), dayName(deliveryDay));
    this.element = el('div', 'days', this.#links.previous, title, this.#links.next);
    this.link({});
  }

  link(neighbours: Neighbours): void {
    for (const side of ['previous', 'next'] as const) {
      const [link, neighbour] = [this.#links[side], neighbours[side]];
      link.title = neighbour ? dayName(neighbour.deliveryDay) : `No ${side} day has a result`;
      link.setAttribute('role', 'link');
      link.setAttribute('aria-label', side === 'next' ? 'Next day' : 'Previous day');
      link.setAttribute('aria-disabled', String(!neighbour));
      if (neighbour) link.href = neighbour.href;
      else link.removeAttribute('href');
    }
  }
}
