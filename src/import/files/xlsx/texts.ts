// A workbook's texts: those that its cells share, and those that a cell holds itself.
import { type Part, walk } from './xml.js';

/** Gathers the runs of one text, without the phonetic guides that may stand beside them. */
export class Runs {
  private gathered: string = '';
  private isInRun: boolean = false;
  private isInGuide: boolean = false;

  mark(element: string, isOpen: boolean): void {
    if (element === 't') this.isInRun = isOpen;
    else if (element === 'rPh') this.isInGuide = isOpen;
  }

  add(text: string): void {
    if (this.isInRun && !this.isInGuide) this.gathered += text;
  }

  take(): string {
    const text = this.gathered;
    this.gathered = '';
    return cellText(text);
  }
}

/** A character that XML cannot hold is written as _x000D_. */
export function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

export function cellText(text: string): string {
  return unescaped(text).trim();
}

export function readSharedTexts(part: Part): string[] {
  const texts: string[] = [];
  const runs = new Runs();
  walk(part, {
    open: (element) => runs.mark(element, true),
    close: (element) => (element === 'si' ? texts.push(runs.take()) : runs.mark(element, false)),
    text: (text) => runs.add(text),
  });
  return texts;
}
