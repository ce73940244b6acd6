// Chromium, found through CHROMIUM or on the PATH.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

export const chromiumPath =
  process.env.CHROMIUM ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

/** Each window would load Chromium's own address bar as two more pages, and keep a spare renderer. */
const COSTLY = ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'SpareRendererForSitePerProcess'];
/** Playwright turns these off with the same switch, of which only the last counts. */
const UNWANTED =
  `AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose HttpsUpgrades LensOverlay MediaRouter
  HttpsFirstBalancedModeAutoEnable PaintHolding SuppressFullscreenFromUnfocusedView ThirdPartyStoragePartitioning AimEnabled
  AvoidCorsURLLoaderRestartOnRedirect OptimizationHints NetworkTimeServiceQuerying PreconnectToSearch`.split(/\s+/);

export function launchBrowser() {
  if (!chromiumPath) throw new Error('No Chromium was found: install it, or name it in CHROMIUM');
  const args = ['--disable-gpu', '--disable-quic', `--disable-features=${[...COSTLY, ...UNWANTED]}`];
  return chromium.launch({ executablePath: chromiumPath, args });
}
