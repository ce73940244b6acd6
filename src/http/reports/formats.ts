// Chooses a report's format from `Accept`, or from `?format=` for a link that can set no header.
import Negotiator from 'negotiator';
import type { Format } from '../../reports/report.js';
import { ServiceError } from '../../service/errors.js';

export const MEDIA_TYPES: Record<Format, string> = {
  json: 'application/json',
  csv: 'text/csv',
  xml: 'application/xml',
};

export function chooseFormat(offered: Format[], accept: string | undefined, named: Format | undefined): Format {
  const types = offered.map((format) => `${MEDIA_TYPES[format]}; charset=utf-8`);
  // A browser's address bar asks for HTML and then XML, though the person at it wants neither.
  const wanted = !accept || accept.startsWith('text/html,') ? '*/*' : accept;
  const negotiated = offered[types.indexOf(new Negotiator({ headers: { accept: wanted } }).mediaType(types) ?? '')];
  const format = named ?? negotiated;
  if (offered.includes(format)) return format;
  const choices = offered.map((one) => MEDIA_TYPES[one]).join(', ');
  throw new ServiceError('not-acceptable', `As it is asked for, this report comes only as ${choices}.`);
}
