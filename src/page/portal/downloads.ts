// The menu of reports to save.
import type { Portal } from '#dist/reports/portal/schema.js';
import { button, el, setText } from '../dom.js';
import { words } from '../format.js';
import type { Source } from './scene.js';

/** Long enough for the browser to have begun saving. */
const LINK_LIFE_MS = 60_000;

export function downloadMenu({ offer, deliveryDay }: Portal, source: Source, removed: AbortSignal): HTMLElement {
  const status = el('p', 'note');
  status.setAttribute('role', 'status');
  const save = async (report: string, format: string): Promise<void> => {
    const download = `${report}-${deliveryDay}.${format}`;
    setText(status, `Preparing ${download}`);
    try {
      const href = URL.createObjectURL(await source.download(report, format));
      Object.assign(el('a'), { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), LINK_LIFE_MS);
      setText(status, '');
    } catch (error) {
      setText(status, (error as Error).message);
    }
  };
  const items = offer.downloads.map(({ report, summary, formats }) => {
    const buttons = formats.map((format) => {
      const element = button('', () => save(report, format), format.toUpperCase());
      element.setAttribute('aria-label', `${words(report)} as ${format.toUpperCase()}`);
      return element;
    });
    return el('li', '', Object.assign(el('span', '', words(report)), { title: summary }), ...buttons);
  });
  const opener = el('summary', 'tool', 'Download');
  const menu = el('details', '', opener, el('div', 'menu', el('ul', '', ...items), status));
  menu.id = 'downloads';
  menu.addEventListener('keydown', ({ key }) => {
    if (key !== 'Escape') return;
    menu.open = false;
    opener.focus();
  });
  const closeFromOutside = ({ target }: Event): void => {
    menu.open &&= menu.contains(target as Node);
  };
  document.addEventListener('pointerdown', closeFromOutside, { signal: removed });
  return menu;
}
