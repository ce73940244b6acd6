// The most costly bodies that fit the limits, and the most costly that are just beyond them.

import { randomBytes } from 'node:crypto';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { Zip } from 'fflate';

const listOf = (count, entry) => Array.from({ length: count }, (_, index) => entry(index)).join(',');
const repeated = (entry, count) => `${entry},`.repeat(count - 1) + entry;

/** By name, each a function that makes the body. A body whose name starts with "valid" gets a receipt. */
export function worstBooks(limits) {
  const { uploadBytes, valuesPerBook, listLength, fieldsPerObject, stepsPerCurve, curvesPerBook, nesting } = limits;
  const bytes = uploadBytes - 1000;
  const values = valuesPerBook - 20_000;
  const curves = (count, steps) =>
    `{"curves":[${listOf(count, (k) => `{"id":"c${k}","side":"sell","period":1,"steps":[${steps}]}`)}]}`;
  /** As many entries as the limit on values admits, in lists that pass the limit on length. */
  const junk = (valuesEach, entry) => {
    const list = (k) => `[${listOf(listLength, (index) => entry(k * listLength + index))}]`;
    return `{"junk":[${listOf(Math.floor(values / valuesEach / listLength), list)}]}`;
  };
  /** Objects with as many fields as one may have, and no name twice. */
  const wideObjects = (name) => {
    const object = (k) => `{${listOf(fieldsPerObject, (index) => `"${name(k * fieldsPerObject + index)}":1`)}}`;
    return `{"junk":[${listOf(Math.floor(values / 2 / fieldsPerObject), object)}]}`;
  };
  const longCurves = Math.floor(values / 3 / stepsPerCurve);
  const digits = () => `[${(100 * Math.random()).toFixed(18)},${Math.random().toFixed(20)}]`;
  const deep = nesting - 4;
  const plain = {
    'valid steps': () => curves(longCurves, repeated('[1.5,1.5]', stepsPerCurve)),
    'valid curves': () => curves(curvesPerBook, repeated('[1.5,1.5]', Math.floor(values / curvesPerBook / 3) - 3)),
    'valid blanks': () => '{}'.padEnd(bytes),
    'empty curves': () => `{"curves":[${repeated('{}', Math.floor(bytes / 3))}]}`,
    'empty objects': () => junk(2, () => '{}'),
    'new shapes': () => junk(3, (k) => `{"k${k}":1}`),
    'many names': () => `{${listOf(Math.floor(values / 3), (k) => `"k${k}":{}`)}}`,
    'a repeated name': () => wideObjects((k) => `k:${Math.max(1, k)}`),
    'many texts': () => junk(1, (k) => `"€${k}"`),
    nesting: () => junk(deep + 1, () => '['.repeat(deep) + ']'.repeat(deep)),
    'open brackets': () => '['.repeat(bytes),
    'a long text': () => `{"schedulingArea":"€${'a'.repeat(bytes)}"}`,
    'a long name': () => `{"${'~'.repeat(bytes)}":1}`,
    'a long number': () => `{"curves":1.${'1'.repeat(bytes)}}`,
    'line ends': () => `${'\n'.repeat(bytes)}x`,
    'a gzip bomb': () => ' '.repeat(2 * uploadBytes),
    'valid and just small': () => curves(8, repeated('[1,1]', stepsPerCurve)),
  };
  return {
    ...Object.fromEntries(Object.entries(plain).map(([name, text]) => [name, () => gzipSync(text(), { level: 1 })])),
    'valid digits, not gzipped': () => Buffer.from(curves(longCurves, listOf(stepsPerCurve, digits))),
    'noise, not gzipped': () => randomBytes(bytes),
  };
}

const linesOf = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

/** An xlsx file with one sheet. */
function workbook(rows, sharedStrings = '', styles = '') {
  const relation = (id, type, target) =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`;
  const parts = {
    'xl/workbook.xml': '<workbook xmlns:r="r"><sheets><sheet name="orders" sheetId="1" r:id="a"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': `<Relationships>${relation('a', 'worksheet', 'sheet.xml')}${relation('b', 'sharedStrings', 'sharedStrings.xml')}</Relationships>`,
    'xl/sheet.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
    'xl/sharedStrings.xml': `<sst>${sharedStrings}</sst>`,
    'xl/styles.xml': `<styleSheet><cellXfs>${styles}</cellXfs></styleSheet>`,
  };
  const chunks = [];
  const zip = new Zip((_error, chunk) => chunks.push(chunk));
  for (const [filename, text] of Object.entries(parts)) {
    // Deflated by zlib, in a tenth of fflate's time.
    const plain = Buffer.from(text);
    const file = { filename, size: plain.length, crc: crc32(plain), compression: 8 };
    zip.add(file);
    file.ondata(null, deflateRawSync(plain, { level: 1 }), true);
  }
  zip.end();
  return Buffer.concat(chunks);
}

/** As `worstBooks`, but to be sent as `text/csv`. */
export function worstTables({ uploadBytes, valuesPerBook }) {
  const bytes = uploadBytes - 10_000;
  const rows = Math.floor(valuesPerBook / 3) - 10_000;
  const TITLES = ['side', 'period', 'price', 'quantity'];
  const csv = (header, row, count = rows) => gzipSync(`${TITLES}${header}\n${linesOf(count, row)}`, { level: 1 });
  const cell = (place) => `<c r="${place}"><v>1</v></c>`;
  const shared = (k) => `<c t="s"><v>${k}</v></c>`;
  const texts = (...all) => all.map((text) => `<si><t>${text}</t></si>`).join('');
  const sheetRow = (_, k) =>
    `<row>${shared(4)}${[...'BC'].map((column) => cell(column + (k + 2))).join('')}${shared(5)}</row>`;
  const wideRow = `<row>${shared(0).repeat(2 ** 14)}</row>`;
  return {
    'valid rows': () => csv(',id', (k) => `sell,1,${k % 1000}.5,1,c${k % 100}`),
    'quoted and ragged rows': () => csv(',id', () => '"sell",1,1,1'),
    'a curve in each row': () => csv(',id', (k) => `sell,1,1,1,c${k}`),
    'a block in each row': () => csv(',id,type', (k) => `sell,1,1,1,b${k},block`),
    'many parents': () => csv(',id,type,parent', (k) => `sell,1,1,1,b${k},block,${'p|'.repeat(1e6)}`, bytes / 2.1e6),
    'blanks in a number': () => csv('', () => `sell,1,1${' '.repeat(1e6)}1,1`, 1),
    'a full sheet': () =>
      workbook(
        `<row>${[0, 1, 2, 3].map(shared).join('')}</row>${Array.from({ length: Math.floor(bytes / 113) }, sheetRow).join('')}`,
        texts(...TITLES, 'sell', '1'),
      ),
    'a long text in each cell': () => workbook(wideRow.repeat(50), texts('é'.repeat(30_000))),
    'a sparse sheet': () => workbook(`<row r="1000000">${cell('AB1000000')}</row>`),
    'XML as a table': () =>
      gzipSync(`<?xml version="1.0"?><a>${'<a/>'.repeat(Math.floor(bytes / 4))}</a>`, { level: 1 }),
    'shared texts': () => workbook('', '<si/>'.repeat(Math.floor(bytes / 5))),
    styles: () => workbook('', '', '<xf/>'.repeat(Math.floor(bytes / 5))),
  };
}

/** A TSO's, for a region R that has the zone NORTH. */
export function worstUpdates({ valuesPerUpdate, constraints }) {
  const update = (count, row) =>
    gzipSync(`{"flowBased":[{"id":"R","constraints":[${listOf(count, row)}]}]}`, { level: 1 });
  const junk = repeated('{}', Math.floor(valuesPerUpdate / constraints / 2) - 2);
  return {
    'an update of empty objects': () => update(constraints, () => `[${junk}]`),
    'valid constraints': () => update(constraints, (k) => `{"id":"c${k}","period":1,"ram":1.5,"ptdf":{"NORTH":0.5}}`),
  };
}

export function worstDocuments({ xmlBytes, xmlNodes }) {
  const document = (content) => gzipSync(`<CapacityDocument>${content}</CapacityDocument>`, { level: 1 });
  return {
    'a document of elements': () => document('<a/> '.repeat(xmlNodes - 10)),
    'a document of line ends': () => document(`😀${'\r'.repeat(xmlNodes - 10)}`.padEnd(xmlBytes - 1000, '\n')),
  };
}
