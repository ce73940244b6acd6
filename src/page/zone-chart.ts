// The picked zones' prices or net positions over the day, in front of the range of all zones.
import type { PortalZone } from '#dist/reports/portal/schema.js';
import { type Picks, toggled } from './choices.js';
import { LINES } from './colours.js';
import { valueAt } from './day.js';
import { DayChart, type Series } from './day-chart.js';
import { button, el, name, note, panel, setText } from './dom.js';
import { fixed } from './format.js';
import { realZones, type Scene } from './portal/scene.js';
import type { Signal } from './signal.js';

const MEASURES = {
  price: { id: 'prices', title: 'Prices', unit: 'EUR/MWh · shaded: all zones', digits: 2 },
  netPosition: { id: 'net-positions', title: 'Net positions', unit: 'MW · exports positive', digits: 0 },
};

export function zoneChart(measure: keyof typeof MEASURES, scene: Scene, picks: Signal<Picks>): HTMLElement {
  const { portal, cursor } = scene;
  const { id, title, unit, digits } = MEASURES[measure];
  const chart = new DayChart(`${title} of the picked zones over the day`, scene);
  const chips = el('div', 'chips');
  const seriesOf = (zone: PortalZone): Series => ({ values: zone[measure], mtuMinutes: zone.mtuMinutes });
  let picked: { zone: PortalZone; colour: string; value: HTMLElement }[] = [];

  const showCursor = (): void => {
    for (const { zone, value } of picked) {
      setText(value, fixed(valueAt(zone[measure], zone.mtuMinutes, cursor.value), digits));
    }
  };
  picks.watch((ids) => {
    picked = ids.flatMap((zoneId, place) =>
      portal.zones.filter((zone) => zone.id === zoneId).map((zone) => ({ zone, colour: LINES[place], value: el('b') })),
    );
    const buttons = picked.map(({ zone, colour, value }) => {
      const chip = button('chip', () => picks.set(toggled(picks.value, zone.id)), name(zone.id), value);
      chip.style.setProperty('--pick', colour);
      return chip;
    });
    chips.replaceChildren(...buttons);
    chart.show(
      picked.map(({ zone, colour }) => ({ ...seriesOf(zone), colour })),
      measure === 'price' ? realZones(portal).map(seriesOf) : [],
    );
    showCursor();
  });
  cursor.watch(showCursor);
  return panel(id, title, [note(unit), adder(realZones(portal), picks)], chips, chart.element);
}

function adder(zones: PortalZone[], picks: Signal<Picks>): HTMLElement {
  const select = el('select');
  select.setAttribute('aria-label', 'Add a zone to the charts');
  select.addEventListener('change', () => picks.set(toggled(picks.value, select.value)));
  picks.watch((ids) => {
    const others = zones.filter(({ id }) => !ids.includes(id)).map(({ id }) => new Option(id, id));
    select.replaceChildren(new Option('Add zone', ''), ...others);
    select.hidden = others.length === 0;
  });
  return select;
}
