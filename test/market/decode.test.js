import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { decodeJson } from '../../dist/market/decode.js';

const TEXT = '{\r\n "zone": "Österreich ⚡ 𝔸",\r\n "at": "12:00" }\r\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

function problemsOf(bytes, maxBytes) {
  try {
    decodeJson(Buffer.from(bytes), maxBytes);
    return [];
  } catch (error) {
    if (error.name !== 'InputError') throw error;
    return error.problems;
  }
}

t.test('a file reads the same however it was saved', async (t) => {
  for (const text of [TEXT, `\ufeff${TEXT}`]) {
    for (const bytes of [Buffer.from(text), utf16(text), utf16(text).swap16()]) {
      for (const saved of [bytes, gzipSync(bytes), new Uint8Array([0, ...bytes]).subarray(1)]) {
        t.strictSame(decodeJson(saved), { zone: 'Österreich ⚡ 𝔸', at: '12:00' });
      }
    }
  }
});

t.test('what cannot be read is refused with its cause and place', async (t) => {
  for (const [bytes, detail] of [
    ['', /empty/],
    [' \n', /empty/],
    ['{\n "a": 1,\n}', /line 3, column 1/],
    ['{\n "a": [1,\n 2,]\n}', /line 3, column 4/],
    ['{"a":\r\n NaN}', /line 2, column 2/],
    ['{"a":\n [1, 2', /line 2, column 7/],
    ['{"a":\n [1, ', /cut short/],
    [Buffer.from('{\n"a": "Ö"}', 'latin1'), /not UTF-8 or UTF-16 text \(line 2, byte 9\)/],
    [utf16(TEXT).subarray(0, 21), /UTF-16 text but is damaged/],
    [gzipSync(TEXT).subarray(0, 30), /gzip data is damaged or cut short/],
    ['['.repeat(100_000) + ']'.repeat(100_000), /nested too deeply/],
  ]) {
    t.match(problemsOf(bytes), [{ pointer: '', detail }]);
  }
});

t.test('the size limit holds after decompression', async (t) => {
  const padded = `${' '.repeat(9999)}1`;
  for (const bytes of [padded, gzipSync(padded)]) {
    t.strictSame(problemsOf(bytes, 10_000), []);
    t.match(problemsOf(bytes, 9999), [{ detail: /at most 9999 bytes/ }]);
  }
});

t.test('a repeated key is refused, however it is spelled', async (t) => {
  const text = String.raw`{"a": [0, "x,\"y\":", {"b/": 1, "c": {"b/": 2}, "\u0062/": 3}], "a": 1}`;
  t.strictSame(
    problemsOf(text).map(({ pointer }) => pointer),
    ['/a/2/b~1', '/a'],
  );
  t.match(problemsOf('{"__proto__": 1, "__proto__": 2}'), [{ detail: /the key "__proto__" is repeated/ }]);
});

t.test('any JSON without one reads as it is', async (t) => {
  const property = fc.property(fc.json({ maxDepth: 5 }), (json) => {
    const text = `{"with:colon": ${json}}`;
    return JSON.stringify(decodeJson(Buffer.from(text))) === JSON.stringify(JSON.parse(text));
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 500 }));
});
