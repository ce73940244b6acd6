import { DEFAULT_TIME_ZONE, isDate, isTimeZone, locateDay } from '../calendar.js';
import { quote } from '../pointer.js';
import type { Session } from '../session.js';
import type { Draft } from './draft.js';
import type { Findings } from './findings.js';

/** Returns the day's minutes, if they can be known. */
export function checkDay(session: Draft<Session>, findings: Findings): number | undefined {
  const { deliveryDay, timeZone = DEFAULT_TIME_ZONE } = session;
  const dateExists = deliveryDay !== undefined && isDate(deliveryDay);
  const zoneExists = isTimeZone(timeZone);
  if (!dateExists) {
    findings.add('/deliveryDay', `${quote(deliveryDay)} is not a date that exists; expected YYYY-MM-DD`);
  }
  if (!zoneExists) {
    findings.add('/timeZone', `unknown time zone ${quote(timeZone)}; expected an IANA name such as "Europe/Brussels"`);
  }
  if (!dateExists || !zoneExists || findings.wasBlanked('/timeZone')) return undefined;

  const { dayMinutes } = locateDay(deliveryDay, timeZone);
  if ([1380, 1440, 1500].includes(dayMinutes)) return dayMinutes;
  findings.add('/deliveryDay', `${deliveryDay} has ${dayMinutes / 60} hours in ${timeZone}; a day has 23, 24 or 25`);
  return undefined;
}
