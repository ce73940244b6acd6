import t from 'tap';
import { hoursOf, isDate, locateDay, periodCount, periodStartMs } from '../../dist/market/calendar.js';

t.test('a day starts at its first local instant and lasts until the next one does', async (t) => {
  for (const [day, zone, start, hours] of [
    ['2026-03-11', 'Europe/Brussels', '2026-03-10T23:00Z', 24],
    ['2026-03-29', 'Europe/Brussels', '2026-03-28T23:00Z', 23],
    ['2026-10-25', 'Europe/Brussels', '2026-10-24T22:00Z', 25],
    ['2026-07-01', 'Europe/Lisbon', '2026-06-30T23:00Z', 24],
    ['2026-12-31', 'UTC', '2026-12-31T00:00Z', 24],
    ['2026-01-01', 'Asia/Kathmandu', '2025-12-31T18:15Z', 24],
    ['2026-01-01', 'Pacific/Kiritimati', '2025-12-31T10:00Z', 24],
    // The clocks jump from 00:00 to 01:00, and from 01:00 back to 00:00.
    ['2024-03-31', 'Atlantic/Azores', '2024-03-31T01:00Z', 23],
    ['2024-10-27', 'Atlantic/Azores', '2024-10-27T00:00Z', 25],
  ]) {
    t.strictSame(locateDay(day, zone), { dayStartMs: Date.parse(start), dayMinutes: hours * 60 }, `${day} ${zone}`);
  }
});

t.test('periods run straight through the repeated hour', async (t) => {
  const day = locateDay('2026-10-25', 'Europe/Brussels');
  t.strictSame(
    [15, 30, 60].map((mtu) => periodCount(day, mtu)),
    [100, 50, 25],
  );
  t.equal(periodStartMs(day, 15, 99), Date.parse('2026-10-25T22:45Z'));
  t.equal(hoursOf(15), 0.25);
});

t.test('only days that exist are dates', async (t) => {
  t.ok(isDate('2028-02-29'));
  for (const text of ['2026-02-29', '2026-04-31', '2026-13-01', '2026-00-10', '2026-3-1', '2026-03-11T00:00', '']) {
    t.notOk(isDate(text), text);
  }
});
