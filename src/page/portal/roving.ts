// Makes many controls one stop of the Tab key. The arrow keys move among them, and Enter or Space clicks one.

export type Control = HTMLElement | SVGElement;
export type Step = [right: number, down: number];

const STEPS: Record<string, Step | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The controls must have a `tabindex` of −1. */
export function rove(
  area: Control,
  first: Control | undefined,
  next: (from: Control, step: Step) => Control | undefined,
): void {
  if (!first) return;
  let stop = first;
  stop.tabIndex = 0;
  area.addEventListener('keydown', (event) => {
    const { key, target, altKey, ctrlKey, metaKey } = event as KeyboardEvent;
    const [from, step] = [target as Control, STEPS[key]];
    const to = step ? next(from, step) : key === 'Enter' || key === ' ' ? from : undefined;
    if (!to || altKey || ctrlKey || metaKey) return;
    event.preventDefault();
    stop.tabIndex = -1;
    stop = to;
    stop.tabIndex = 0;
    stop.focus();
    if (!step) stop.dispatchEvent(new MouseEvent('click', { bubbles: true }));
  });
}

/** For a list, which leaves the left and right arrows to the cursor. */
export function roveRows(area: HTMLElement, rows: Control[]): void {
  for (const row of rows) row.tabIndex = -1;
  rove(area, rows[0], (from, [, down]) => (down === 0 ? undefined : rows[rows.indexOf(from) + down]));
}

/** The control that lies nearest on the screen in that direction. */
export function nearestIn(controls: Control[], from: Control, [right, down]: Step): Control | undefined {
  const centre = (control: Control): number[] => {
    const { x, y, width, height } = control.getBoundingClientRect();
    return [x + width / 2, y + height / 2];
  };
  const [fromX, fromY] = centre(from);
  const ahead = controls.flatMap((control) => {
    const [x, y] = centre(control);
    const along = (x - fromX) * right + (y - fromY) * down;
    const across = Math.abs((x - fromX) * down + (y - fromY) * right);
    return along > 0 ? [{ control, cost: along + 2 * across }] : [];
  });
  return ahead.sort((a, b) => a.cost - b.cost).at(0)?.control;
}
