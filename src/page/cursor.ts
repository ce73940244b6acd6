// The moment that every panel shows, in minutes since midnight; null is the whole day.
import { Signal } from './signal.js';

/** Follows the pointer over a strip or chart, and otherwise rests where the slider holds it. */
export class Cursor extends Signal<number | null> {
  readonly held: Signal<number | null>;

  constructor(minute: number | null) {
    super(minute);
    this.held = new Signal(minute);
    this.held.watch(() => this.release());
  }

  release(): void {
    this.set(this.held.value);
  }
}
