// A table reads the same however it was saved.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import t from 'tap';
import { DAY, imported, refusalOf, sessionOf, workbook } from '../support/files.js';

const TITLES = ['zone', 'id', 'side', 'period', 'price', 'quantity'];
const ONE_ROW = [TITLES, ['A', 'a', 'sell', 1, 10.5, 100]];
const stepsOf = ({ orderBooks }) => orderBooks[0].curves.map(({ id, steps }) => [id, ...steps[0]]);

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\ufeff${text}`),
  utf16: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  bigEndian: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  windows: (text) => iconv.encode(text, 'windows-1252'),
  gzip: (text) => gzipSync(text),
  zip: (text) => zipSync({ 'in/orders.csv': Buffer.from(text), '__MACOSX/in/._orders.csv': Buffer.from([0, 5]) }),
};

t.test('any encoding, separator, decimal mark, title, line end and letter case', async (t) => {
  const order = fc.tuple(
    fc.constantFrom('Müller €', 'a;b', 'a,b', 'say "hi"', 'two\nlines', '=1+1', '007'),
    fc.integer({ min: -50_000, max: 400_000 }).map((cents) => cents / 100),
    fc.integer({ min: 0, max: 99_999_999 }).map((tenths) => tenths / 10),
  );
  const style = fc.record({
    encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
    separator: fc.constantFrom(',', ';', '\t', '|'),
    locale: fc.constantFrom('en-US', 'de-DE', 'de-CH', 'de-AT'),
    useGrouping: fc.boolean(),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r', '\n\n', '\r\r\n'),
    title: fc.constantFrom('', 'Orders, by "zone"; día 1', 'sep=;'),
    shouts: fc.boolean(),
  });
  const reads = async (orders, { encoding, separator, locale, useGrouping, lineEnd, title, shouts }) => {
    const number = (value) => value.toLocaleString(locale, { useGrouping, minimumFractionDigits: 1 });
    const word = (text) => (shouts ? text.toUpperCase() : text);
    const quoted = (cell) =>
      cell.includes(separator) || /["\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
    const named = orders.map(([id, ...rest], k) => [`${id}${k}`, ...rest]);
    const rows = [
      TITLES.map(word),
      ...named.map(([id, price, mw]) => ['A', id, word('sell'), '1', number(price), number(mw)]),
    ];
    const text = [title, ...rows.map((row) => row.map(quoted).join(separator)), separator.repeat(5)].join(lineEnd);
    return JSON.stringify(stepsOf(await sessionOf({ f: ENCODINGS[encoding](text) }))) === JSON.stringify(named);
  };
  await t.resolves(
    fc.assert(fc.asyncProperty(fc.array(order, { minLength: 1 }), style, reads), { seed: 1, numRuns: 200 }),
  );
});

t.test('quoted lines survive the edges of the chunks in which a file is read', async (t) => {
  const ids = Array.from({ length: 3000 }, (_, k) => `${k}${'\nx'.repeat(40)}`);
  const text = `${TITLES}\n${ids.map((id) => `A,"${id}",buy,1,1,1\n`).join('')}`;
  t.strictSame(
    stepsOf(await sessionOf({ f: text })).map(([id]) => id),
    ids,
  );
  t.match(await refusalOf({ f: `${text}\nA,z,buy,1,1,?` }), /^f, row 3003, column "quantity"/);
});

t.test('1.200 is read by the other numbers of its table, or not at all', async (t) => {
  const table = (separator, ...numbers) => ({
    f: [TITLES, ...numbers.map((mw, k) => ['A', k, 'buy', 1, 5, mw])].map((row) => row.join(separator)).join('\n'),
  });
  const first = async (files, decimalMark) => stepsOf(await sessionOf(files, { day: DAY, decimalMark }))[0][2];
  t.equal(await first(table(';', '1.200', '0,5')), 1200);
  t.equal(await first(table(';', '1.200', '0.5')), 1.2);
  t.equal(await first(table(';', '1,200', '0.125')), 1200);
  t.equal(await first(table(',', '1.200')), 1.2);
  t.equal(await first(table(';', '1.200'), ','), 1200);
  t.match(
    await refusalOf(table(';', '7', '1.200')),
    /^f, row 3, column "quantity": "1.200" is ambiguous: .* --decimal/,
  );
  t.match(await refusalOf(table(',', '"1,200"')), /is ambiguous/);
  t.match(
    await refusalOf(table(';', '0,5', '12.5')),
    /row 3, .*"12.5" does not fit the decimal comma that "0,5" in row 2 has/,
  );
  for (const text of ['1,20,0', '1 2', '0x10', 'Infinity', '1e999'])
    t.match(await refusalOf(table(';', text)), /is not a number/);
});

t.test('damaged text is not read as another code page', async (t) => {
  const bytes = Buffer.concat([
    Buffer.from(`${TITLES}\nSüd,a,buy,1,1,1\nS`),
    Buffer.from([0xfc]),
    Buffer.from('d,b,buy,1,1,1'),
  ]);
  t.match(await refusalOf({ f: bytes }), /^f: .*not UTF-8.*line 3/);
});

t.test("a workbook's sheets are its tables", async (t) => {
  const { session, notes } = await imported({
    w: await workbook({
      Notes: [['Read me']],
      Bids: [['Bids for Wednesday'], [null], ...ONE_ROW, ['A', 7, 'BUY', '1', '1.200,5', 1.2]],
      Grid: [
        [null, 'From', 'To', 'Capacity'],
        [null, 'A', 'B', 5],
      ],
    }),
  });
  t.strictSame(stepsOf(session), [
    ['a', 10.5, 100],
    ['7', 1200.5, 1.2],
  ]);
  t.equal(session.lines[0].forward, 5);
  t.ok(notes.includes('w, sheet "Notes": ignored, since it is no table that we know'));
});

t.test('a long sheet keeps its rows and their numbers, and the next sheet stays apart', async (t) => {
  const rows = Array.from({ length: 8000 }, (_, k) => (k % 3 ? ['A', k, 'buy', 1, 5, k] : [null]));
  const withLast = (mw) =>
    workbook({
      S: [TITLES, ...rows, ['A', 'z', 'buy', 1, 5, mw]],
      Z: [
        ['zone', 'maxPrice'],
        ['A', 9],
      ],
    });
  const session = await sessionOf({ w: await withLast(8000) });
  const expected = [...rows.flatMap((row) => row[5] ?? []), 8000];
  t.equal(
    stepsOf(session)
      .map(([, , mw]) => mw)
      .join(),
    expected.join(),
  );
  t.equal(session.zones[0].maxPrice, 9);
  t.match(await refusalOf({ w: await withLast('?') }), /^w, sheet "S", row 8002, column "quantity"/);
});

t.test('a cell that is an error, a date or far away is refused', async (t) => {
  const parts = unzipSync(
    await workbook({
      S: [
        ['from', 'to', 'capacity', 'loss'],
        ['A', 'B', 5, 0.5],
      ],
    }),
  );
  const sheet = 'xl/worksheets/sheet1.xml';
  const withLoss = (cell) => ({
    w: zipSync({
      ...parts,
      [sheet]: Buffer.from(
        Buffer.from(parts[sheet])
          .toString()
          .replace(/<c r="D2".*?<\/c>/, cell),
      ),
    }),
  });
  t.match(
    await refusalOf(withLoss('<c r="D2" t="e"><v>#DIV/0!</v></c>')),
    /^w, sheet "S", row 2, column "loss": .*#DIV\/0!/,
  );
  t.match(await refusalOf(withLoss('<c r="D2"><f>1/50</f><v></v></c>')), /column "loss": .*UNCALCULATED/);
  t.equal((await sessionOf(withLoss('<c r="D2"><f>1/50</f><v>0.02</v></c>'))).lines[0].loss, 0.02);
  t.match(await refusalOf(withLoss('<c r="D2" t="d"><v>2026-05-01</v></c>')), /column "loss": the cell holds a date/);
  t.match(await refusalOf(withLoss('</row><row r="1048576"><c r="XFD1048576"><v>1</v></c>')), /span more than/);
});

t.test('archives are held to their inflated size and their checksums', async (t) => {
  const text = Buffer.from(`${ONE_ROW.join('\n')}${'\n'.repeat(20_000)}`);
  const archive = Buffer.from(zipSync({ 'a.csv': text }));
  const within = (maxBytes) => ({ day: DAY, maxBytes });
  t.equal(await refusalOf({ z: archive }, within(21_000)), 'not refused');
  for (const bytes of [archive, gzipSync(text), zipSync({ archive }), await workbook({ S: Array(300).fill(TITLES) })]) {
    t.match(await refusalOf({ z: bytes }, within(20_000)), /too large; at most 20000 bytes/);
  }
  t.match(await refusalOf({ a: archive, b: gzipSync(text) }, within(30_000)), /^b: .*too large/, 'the files share it');
  t.match(await refusalOf({ z: archive.subarray(0, 60) }), /damaged, cut short or encrypted/);
  archive.writeUInt32LE(50, archive.lastIndexOf('PK\x01\x02') + 24);
  t.match(await refusalOf({ z: archive }), /a.csv fails its checksum/, 'a size that is understated');
});
