// Builds elements from nodes and plain strings. Nothing on this page is ever parsed as markup.

export type Child = Node | string;

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

export function svg(tag: string, attributes: Record<string, string | number> = {}, ...children: Child[]): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [attribute, value] of Object.entries(attributes)) element.setAttribute(attribute, String(value));
  element.append(...children);
  return element;
}

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no element "${id}"`);
  return element;
}

export function button(
  className: string,
  onClick: (event: MouseEvent) => void,
  ...children: Child[]
): HTMLButtonElement {
  const element = el('button', className, ...children);
  element.type = 'button';
  element.addEventListener('click', onClick);
  return element;
}

/** A user's id: cut short where it does not fit, and whole in its tooltip. */
export function name(id: string, tooltip = id): HTMLElement {
  const element = el('bdi', 'name', id);
  element.title = tooltip;
  return element;
}

/** Leaves an unchanged text alone, so that it stays selected and is not read aloud again. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function panel(id: string, title: string, extras: Child[], ...body: Child[]): HTMLElement {
  const section = el('section', 'panel', el('header', '', el('h2', '', title), ...extras), ...body);
  section.id = id;
  section.setAttribute('aria-label', title);
  return section;
}

export function note(text: string): HTMLElement {
  return el('span', 'note', text);
}

export function table(headings: string[], rows: Child[][]): HTMLTableElement {
  const row = (tag: 'th' | 'td', cells: Child[]): HTMLElement =>
    el('tr', '', ...cells.map((cell) => el(tag, '', cell)));
  const body = el('tbody');
  for (const cells of rows) body.append(row('td', cells));
  return el('table', '', el('thead', '', row('th', headings)), body);
}

export function notice(title: string, ...text: Child[]): HTMLElement {
  return el('div', 'notice', el('h1', '', title), el('p', '', ...text));
}
