// Problems in files that are not JSON have a place in words, not a pointer.
import { InputError, type Problem } from '../market/errors.js';
import { MAX_PROBLEMS } from '../market/limits.js';

/** Its problems already name their files. */
export class Refusal extends InputError {}

/** Ends an import at once. */
export class Fatal extends Refusal {}

export class TooLarge extends Fatal {
  constructor(name: string, maxBytes: number) {
    super([
      {
        pointer: '',
        detail: `${name}: the input is too large; at most ${maxBytes} bytes are allowed, after decompression`,
      },
    ]);
  }
}

export function refusal(place: string, cause: string): Refusal {
  return new Refusal([{ pointer: '', detail: `${place}: ${cause}` }]);
}

/** Names the file in problems that have only a pointer. */
export function inFile(name: string, { problems }: Pick<InputError, 'problems'>): Refusal {
  return new Refusal(
    problems.map(({ pointer, detail }) => ({ pointer: '', detail: `${name}${pointer && `, ${pointer}`}: ${detail}` })),
  );
}

/** Gathers the problems of independent pieces of work, so that one run reports them all. */
export class Problems {
  private readonly found: Problem[] = [];

  /** `name` is the file to blame for a problem that names none. */
  attempt(name: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      this.add(name, error);
    }
  }

  add(name: string, error: unknown): void {
    if (!(error instanceof InputError) || error instanceof Fatal) throw error;
    this.found.push(...(error instanceof Refusal ? error : inFile(name, error)).problems);
    if (this.found.length < MAX_PROBLEMS) return;
    const stop = { pointer: '', detail: `checking stopped after ${MAX_PROBLEMS} problems` };
    throw new Refusal([...this.found.slice(0, MAX_PROBLEMS), stop]);
  }

  throwIfAny(): void {
    if (this.found.length > 0) throw new Refusal(this.found);
  }
}
