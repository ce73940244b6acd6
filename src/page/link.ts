// Says whether what is on the screen is live, and asks for a key when the service wants one.
import { hasKey, setKey } from './api.js';
import { byId, setText } from './dom.js';
import { moment, words } from './format.js';

let lastLiveMs: number | undefined;

function show(state: 'live' | 'offline' | 'locked', banner = ''): void {
  byId('link').className = `status ${state}`;
  setText(byId('link'), words(state));
  setText(byId('banner'), banner);
  byId('banner').hidden = state !== 'offline';
  byId('login').hidden = state !== 'locked';
  byId('forget').hidden = !hasKey();
  document.body.classList.toggle('stale', state === 'offline');
}

export function showLive(): void {
  lastLiveMs = Date.now();
  show('live');
}

export function showOffline(cause: string): void {
  const age = lastLiveMs === undefined ? '' : ` What is shown dates from ${moment(lastLiveMs)}.`;
  show('offline', `${cause}${age} Trying again.`);
}

export function showLocked(): void {
  setText(byId('refusal'), hasKey() ? 'The service does not accept that key.' : '');
  setKey(null);
  lastLiveMs = undefined;
  show('locked');
  byId('key').focus();
}

export function onKeyChange(listener: () => void): void {
  const input = byId('key') as HTMLInputElement;
  byId('login').addEventListener('submit', (event) => {
    event.preventDefault();
    setKey(input.value.trim());
    input.value = '';
    listener();
  });
  byId('forget').addEventListener('click', () => {
    setKey(null);
    listener();
  });
}
