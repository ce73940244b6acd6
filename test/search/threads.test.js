import t from 'tap';
import { clear, replay } from '../../dist/index.js';
import { europeSession } from '../../dist-bench/europe/session.js';

t.test(
  'on a small Europe, a search stopped on three threads replays to the same bytes on one and on two',
  async (t) => {
    const session = europeSession({ mtu: 60, segments: 10, blocks: 2500, complex: 5, seed: 2 });
    let lastStep = Infinity;
    let step = 0;
    const onProgress = (progress) => {
      step = progress.step;
      if (progress.phase === 'search') lastStep = Math.min(lastStep, step + 60);
    };
    const { result, resultJson, audit } = await clear(session, {
      threads: 3,
      onProgress,
      publishNow: () => step > lastStep,
    });
    const first = (kind) => audit.events.find((event) => event.kind === kind);
    t.equal(audit.stop.reason, 'publish-now');
    t.ok(result.welfare.total > first('incumbent').welfare + 1, 'the result has improved');
    t.ok(result.welfare.upperBound < first('bound').upperBound - 1, 'the bound has fallen');
    t.equal(first('refused'), undefined);
    for (const threads of [1, 2]) {
      const replayed = await replay(session, audit, { threads });
      t.equal(replayed.resultJson, resultJson, `${threads} threads`);
      t.same(replayed.audit.counts, audit.counts);
    }
  },
);
