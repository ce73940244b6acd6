// node bench/portal.js [FILE.html] [--screenshot FILE.png]
// Measures a file of `dayahead view` in Chromium. Without a file, it first makes one of the 15-minute synthetic Europe.
import { execFileSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { launchBrowser } from '../test/support/browser.js';
import { MAIN } from '../test/support/cli.js';
import { temporaryDirectory } from '../test/support/temporary.js';

const { values, positionals } = parseArgs({ options: { screenshot: { type: 'string' } }, allowPositionals: true });

async function europeFile() {
  const { europeSession } = await import('../dist-bench/europe/session.js');
  const folder = temporaryDirectory();
  const [session, result, html] = ['session.json', 'result.json', 'view.html'].map((name) => join(folder, name));
  const dayahead = (...args) => execFileSync(process.execPath, [MAIN, ...args]);
  writeFileSync(session, JSON.stringify(europeSession()));
  dayahead('clear', session, '--gap', '1e9', '--out', result);
  const startMs = performance.now();
  dayahead('view', session, result, '--out', html);
  console.log(`view, given the result: ${((performance.now() - startMs) / 1000).toFixed(1)} s`);
  return html;
}

/** Runs in the page. For each period, the time from the slider's input until the next frame has been drawn. */
async function sweep() {
  const slider = document.querySelector('input[type=range]');
  const drawn = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const timesMs = [];
  for (let period = 1; period <= Number(slider.max); period++) {
    const startMs = performance.now();
    slider.valueAsNumber = period;
    slider.dispatchEvent(new Event('input'));
    await drawn();
    timesMs.push(performance.now() - startMs);
  }
  return timesMs.sort((a, b) => a - b);
}

const file = positionals[0] ?? (await europeFile());
const browser = await launchBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 1600, height: 1000 }, offline: true });
  page.setDefaultTimeout(0);
  const explained = () => page.locator('#why[aria-busy="false"]').waitFor();
  await page.goto(pathToFileURL(file).href);
  await explained();
  const openMs = await page.evaluate(() => performance.now());
  console.log(`file: ${(statSync(file).size / 1e6).toFixed(1)} MB, open and explained after ${openMs.toFixed(0)} ms`);
  if (values.screenshot) {
    await page.getByRole('slider').fill('76');
    await page.getByRole('button', { name: /^DE:/ }).click();
    await explained();
    await page.screenshot({ path: values.screenshot });
  } else {
    const devtools = await page.context().newCDPSession(page);
    await devtools.send('Performance.enable', { timeDomain: 'threadTicks' });
    const cpuMs = async () =>
      1000 * (await devtools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
    const beforeMs = await cpuMs();
    const timesMs = await page.evaluate(sweep);
    const [median, worst] = [timesMs[timesMs.length >> 1], timesMs.at(-1)].map((ms) => ms.toFixed(0));
    const workMs = (((await cpuMs()) - beforeMs) / timesMs.length).toFixed(1);
    console.log(`slider: ${median} ms a step (median), ${worst} ms at worst; ${workMs} ms of the page's CPU a step`);
  }
} finally {
  await browser.close();
}
