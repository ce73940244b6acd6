// Pages in one Chromium, which is closed when the test file ends.
import t from 'tap';
import { chromiumPath, launchBrowser } from './browser.js';

export const needs = { skip: !chromiumPath && process.env.CI !== 'true' && 'needs Chromium' };
const browser = needs.skip ? undefined : await launchBrowser();
t.teardown(() => browser?.close());

/** Every visit also checks that no script failed, the content policy was kept, and nothing came from elsewhere. */
export async function visit(t, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1920, height: 1080 }, ...options });
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => /^Failed to load resource/.test(line.text()) || faults.push(line.text()));
  page.on('request', (request) => {
    const isOwn = request.url().startsWith(url.startsWith('file:') ? url : `${new URL(url).origin}/`);
    if (request.method() !== 'GET' || !isOwn) faults.push(request.url());
  });
  t.teardown(() => page.close());
  await page.goto(url);
  return {
    page,
    faults,
    sees: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    /** What each element that matches shows, as one line. */
    async read(selector) {
      await page.locator(selector).first().waitFor();
      await page.locator('.panels [aria-busy]').first().waitFor({ state: 'detached' });
      return (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
    },
    async pointAt(shareOfDay) {
      await page.locator('#zones .zone').first().scrollIntoViewIfNeeded();
      const box = await page.locator('#zones .zone .strip').first().boundingBox();
      await page.mouse.move(box.x + shareOfDay * box.width, box.y + 2);
    },
  };
}
