// Redrawing Europe's tables costs several times what its map does, so those out of sight must not slow the slider.
import { Signal } from './signal.js';

const REST_MS = 300;

/** Follows `source` at once while `element` is on the screen, and otherwise when it has come to rest. */
export function inSight<T>(element: HTMLElement, source: Signal<T>): Signal<T> {
  const shown = new Signal(source.value);
  let isSeen = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const catchUp = (): void => {
    clearTimeout(timer);
    element.removeAttribute('aria-busy');
    shown.set(source.value);
  };
  new IntersectionObserver((entries) => {
    isSeen = entries[entries.length - 1].isIntersecting;
    if (isSeen) catchUp();
  }).observe(element);
  source.watch((value) => {
    if (isSeen || value === shown.value) return catchUp();
    clearTimeout(timer);
    element.ariaBusy ??= 'true';
    timer = setTimeout(catchUp, REST_MS);
  });
  return shown;
}
