// One address in front of a server on this machine, whose connections can be made to fail as a network's do.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';

export async function startProxy(t, firstPort) {
  let port = firstPort;
  const links = new Set();
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port, host: '127.0.0.1', noDelay: true });
    const link = { client, upstream, isSilent: false };
    links.add(link);
    client.on('data', (chunk) => {
      proxy.onData?.(chunk, link);
      if (!link.isSilent) upstream.write(chunk);
    });
    upstream.on('data', (chunk) => link.isSilent || client.write(chunk));
    upstream.on('close', () => link.isSilent || client.destroy());
    client.on('close', () => {
      links.delete(link);
      upstream.destroy();
    });
    for (const socket of [client, upstream]) socket.on('error', () => undefined);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const proxy = {
    url: `redis://127.0.0.1:${server.address().port}`,
    /** The open connections. One with `isSilent` set passes nothing on, and is never closed from this side. */
    links,
    /** Sees what each client sends, before it is passed on. */
    onData: undefined,
    /** Connections that are already open stay where they are. */
    leadTo(nextPort) {
      port = nextPort;
    },
    cut() {
      for (const { client } of links) client.destroy();
    },
  };
  t.teardown(() => {
    server.close();
    proxy.cut();
  });
  return proxy;
}
