// Reports and explanations, at each address.
import type { Service } from '../../service/service.js';
import type { App } from '../context.js';
import { ADDRESSES } from './addresses.js';
import { explanationRoutes } from './explanations.js';
import { tableRoutes } from './tables.js';

export function reportRoutes(app: App, service: Service): void {
  for (const address of ADDRESSES) {
    tableRoutes(app, service, address);
    explanationRoutes(app, service, address);
  }
}
