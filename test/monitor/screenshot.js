// Remakes docs/page.png: clears a synthetic Europe on a service of its own, and photographs the page.
import { fileURLToPath } from 'node:url';
import { europeSession } from '../../dist-bench/europe/session.js';
import { launchBrowser } from '../support/browser.js';
import { startService } from '../support/service.js';

const TIME_LIMIT_SECONDS = 60;

const browser = await launchBrowser();
const { url, api, close } = await startService({ teardown() {} });
try {
  const id = await api.submit({ ...europeSession(), options: { timeLimitSeconds: TIME_LIMIT_SECONDS } });
  const page = await browser.newPage({ viewport: { width: 1760, height: 990 }, timezoneId: 'Europe/Brussels' });
  await page.goto(`${url}/#session=${id}`);
  await page.locator('#heading :is(.completed, .failed)').waitFor({ timeout: 0 });
  await page.locator('#prices canvas').waitFor();
  await page.screenshot({ path: fileURLToPath(new URL('../../docs/page.png', import.meta.url)) });
} finally {
  await Promise.all([browser.close(), close()]);
}
