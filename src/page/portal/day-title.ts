// The delivery day's name, between links to the nearest days before and after it that have a result.
import { el } from '../dom.js';
import { dayName } from '../format.js';

const SIDES = ['previous', 'next'] as const;

export interface Neighbour {
  deliveryDay: string;
  href: string;
}

export interface Neighbours {
  previous?: Neighbour;
  next?: Neighbour;
}

/** The link that was followed keeps the focus on the day that it leads to. */
let followed: keyof Neighbours | undefined;

export class DayTitle {
  readonly element: HTMLElement;
  readonly #links = { previous: el('a', 'tool', '‹'), next: el('a', 'tool', '›') };

  constructor(deliveryDay: string) {
    const title = el('h1', '', el('span', 'prefix', 'Delivery '), dayName(deliveryDay));
    this.element = el('div', 'days', this.#links.previous, title, this.#links.next);
    for (const side of SIDES) {
      this.#set(side, undefined);
      this.#links[side].addEventListener('click', () => {
        if (this.#links[side].href) followed = side;
      });
    }
  }

  /** To be called once the title is in the page. */
  link(neighbours: Neighbours): void {
    for (const side of SIDES) this.#set(side, neighbours[side]);
    if (followed) this.#links[followed].focus({ preventScroll: true });
    followed = undefined;
  }

  #set(side: keyof Neighbours, neighbour: Neighbour | undefined): void {
    const link = this.#links[side];
    link.title = neighbour ? dayName(neighbour.deliveryDay) : `No ${side} day has a result`;
    link.tabIndex = neighbour ? 0 : -1;
    link.setAttribute('role', 'link');
    link.setAttribute('aria-label', side === 'next' ? 'Next day' : 'Previous day');
    link.setAttribute('aria-disabled', String(!neighbour));
    if (neighbour) link.href = neighbour.href;
    else link.removeAttribute('href');
  }
}
