// The page and its files. They hold no data, so they are public; the page sends the viewer's key with its requests.
import { readFile } from 'node:fs/promises';
import { sha256Of } from '../../service/storage/blob.js';
import type { App } from '../context.js';
import { isCurrent } from '../send.js';

const built = (name: string): URL => new URL(`../../page/${name}`, import.meta.url);

const FILES: Record<string, [file: URL, type: string]> = {
  '/': [built('index.html'), 'text/html'],
  '/assets/main.js': [built('main.js'), 'text/javascript'],
  '/assets/main.css': [built('main.css'), 'text/css'],
  '/assets/icon.svg': [built('icon.svg'), 'image/svg+xml'],
};

const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; '),
  'referrer-policy': 'no-referrer',
};

export function pageRoutes(app: App): void {
  for (const [url, [file, type]] of Object.entries(FILES)) {
    app.get(url, { config: { roles: 'public' }, schema: { hide: true } }, async (_request, reply) => {
      const bytes = await readFile(file);
      reply.headers(HEADERS);
      return isCurrent(reply, sha256Of(bytes), 'no-cache')
        ? reply.send()
        : reply.type(`${type}; charset=utf-8`).send(bytes);
    });
  }
}
