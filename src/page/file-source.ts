// Answers from what a file holds. Each part is unpacked when it is first asked for.
import type { Packed, Snapshot } from '#dist/reports/portal/snapshot.js';
import type { Source } from './portal/scene.js';

function unpack(packed: Packed): Response {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip')));
}

export function fileSource({ portal, prices, flows, curves, reports }: Snapshot): Source {
  const opened = new Map<Packed, Promise<unknown[]>>();
  const inPeriod = async <T>(packed: Packed, period: number): Promise<T> => {
    const day = opened.get(packed) ?? unpack(packed).json();
    opened.set(packed, day);
    return (await day)[period - 1];
  };
  return {
    explain: ({ zone, border }, period) =>
      inPeriod(zone ? prices[portal.zones.indexOf(zone)] : flows[portal.borders.indexOf(border)], period),
    curves: (zone, period) => inPeriod(curves[portal.zones.indexOf(zone)], period),
    download: (report, format) => unpack(reports[`${report}.${format}`]).blob(),
    patienceMs: 30,
  };
}
