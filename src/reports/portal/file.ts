// The portal as one HTML file. Its policy lets it run its own script and nothing else, and reach no address.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { Snapshot } from './snapshot.js';

function built(name: string): Promise<string> {
  return readFile(new URL(`../../page/${name}`, import.meta.url), 'utf8');
}

function allowing(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}

/** The days in order. */
export async function portalFile(days: Snapshot[]): Promise<string> {
  const [script, style, icon] = await Promise.all(['file.js', 'main.css', 'icon.svg'].map(built));
  const policy = [
    "default-src 'none'",
    `script-src ${allowing(script)}`,
    `style-src ${allowing(style)}`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ];
  // With no `<` in it, no id can end the element or open a comment.
  const data = JSON.stringify(days).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="content-security-policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${days[0].portal.deliveryDay} · dayahead</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(icon)}">
<style>${style}</style>
</head>
<body>
<main>
<noscript><p class="notice">This page needs JavaScript.</p></noscript>
<div id="top"><header id="heading"></header></div>
<div id="view"></div>
</main>
<script type="application/json" id="days">${data}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}
