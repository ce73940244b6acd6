/** Both count from 1. Splitting the text into lines instead would take a gigabyte for 64 MB of line ends. */
export function placeOf(text: string, position: number): { line: number; column: number } {
  let [line, lineStart] = [1, 0];
  for (let at = 0; at < position; at++) {
    const char = text[at];
    if (char !== '\n' && (char !== '\r' || text[at + 1] === '\n')) continue;
    line++;
    lineStart = at + 1;
  }
  return { line, column: position - lineStart + 1 };
}
