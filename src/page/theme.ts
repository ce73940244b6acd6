// Light or dark: as the system has it, until the viewer chooses.
import { button, el } from './dom.js';
import { recall, remember } from './memory.js';

const system = matchMedia('(prefers-color-scheme: dark)');
const changes = new EventTarget();
const root = document.documentElement;

function apply(): void {
  const chosen = recall('theme');
  root.dataset.theme = chosen === 'light' || chosen === 'dark' ? chosen : system.matches ? 'dark' : 'light';
  changes.dispatchEvent(new Event('change'));
}

export function onThemeChange(listener: () => void, removed?: AbortSignal): void {
  changes.addEventListener('change', listener, { signal: removed });
}

/** A colour for a canvas, which does not know the style sheet's variables. */
export function painted(colour: string): string {
  const variable = /^var\((.+)\)$/.exec(colour)?.[1];
  return variable ? getComputedStyle(root).getPropertyValue(variable) : colour;
}

/** Also starts to apply the theme. */
export function themeButton(): HTMLElement {
  const other = (): string => (root.dataset.theme === 'dark' ? 'light' : 'dark');
  const choose = (): void => {
    remember('theme', other());
    apply();
  };
  const element = button('tool', choose, el('span', 'moon'));
  onThemeChange(() => {
    element.title = `Switch to the ${other()} theme`;
    element.setAttribute('aria-label', element.title);
  });
  system.addEventListener('change', apply);
  apply();
  return element;
}
