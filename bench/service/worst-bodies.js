// The most costly bodies that fit the limits, and the most costly that are just beyond them.

import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';

const listOf = (count, entry) => Array.from({ length: count }, (_, index) => entry(index)).join(',');
const repeated = (entry, count) => `${entry},`.repeat(count - 1) + entry;

/** By name, each a function that makes the body. A body whose name starts with "valid" gets a receipt. */
export function worstBooks({ uploadBytes, valuesPerBook, listLength, stepsPerCurve, curvesPerBook, nesting }) {
  const bytes = uploadBytes - 1000;
  const values = valuesPerBook - 20_000;
  const curves = (count, steps) =>
    `{"curves":[${listOf(count, (k) => `{"id":"c${k}","side":"sell","period":1,"steps":[${steps()}]}`)}]}`;
  /** As many entries as the limit on values admits, in lists that pass the limit on length. */
  const junk = (valuesEach, entry) => {
    const list = (k) => `[${listOf(listLength, (index) => entry(k * listLength + index))}]`;
    return `{"junk":[${listOf(Math.floor(values / valuesEach / listLength), list)}]}`;
  };
  const longCurves = Math.floor(values / 3 / stepsPerCurve);
  const digits = () => `[${(100 * Math.random()).toFixed(18)},${Math.random().toFixed(20)}]`;
  const deep = nesting - 4;
  const plain = {
    'valid steps': () => curves(longCurves, () => repeated('[1.5,1.5]', stepsPerCurve)),
    'valid curves': () =>
      curves(curvesPerBook, () => repeated('[1.5,1.5]', Math.floor(values / curvesPerBook / 3) - 3)),
    'valid blanks': () => '{}'.padEnd(bytes),
    'empty curves': () => `{"curves":[${repeated('{}', Math.floor(bytes / 3))}]}`,
    'empty objects': () => junk(2, () => '{}'),
    'new shapes': () => junk(3, (k) => `{"k${k}":1}`),
    'many names': () => `{${listOf(Math.floor(values / 3), (k) => `"k${k}":{}`)}}`,
    'a repeated name': () => `{${listOf(Math.floor(values / 2), (k) => `"k:${Math.max(1, k)}":1`)}}`,
    'many texts': () => junk(1, (k) => `"€${k}"`),
    nesting: () => junk(deep + 1, () => '['.repeat(deep) + ']'.repeat(deep)),
    'open brackets': () => '['.repeat(bytes),
    'a long text': () => `{"schedulingArea":"€${'a'.repeat(bytes)}"}`,
    'a long name': () => `{"${'~'.repeat(bytes)}":1}`,
    'a long number': () => `{"curves":1.${'1'.repeat(bytes)}}`,
    'line ends': () => `${'\n'.repeat(bytes)}x`,
    'a gzip bomb': () => ' '.repeat(2 * uploadBytes),
    'valid and just small': () => curves(8, () => repeated('[1,1]', stepsPerCurve)),
  };
  return {
    ...Object.fromEntries(Object.entries(plain).map(([name, text]) => [name, () => gzipSync(text(), { level: 1 })])),
    'valid digits, not gzipped': () => Buffer.from(curves(longCurves, () => listOf(stepsPerCurve, digits))),
    'noise, not gzipped': () => randomBytes(bytes),
  };
}

const linesOf = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

/** An xlsx file with one sheet. */
function workbook(rows, sharedStrings = '') {
  const relation = (id, type, target) =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`;
  const parts = {
    'xl/workbook.xml': '<workbook xmlns:r="r"><sheets><sheet name="orders" sheetId="1" r:id="a"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': `<Relationships>${relation('a', 'worksheet', 'sheet.xml')}${relation('b', 'sharedStrings', 'sharedStrings.xml')}</Relationships>`,
    'xl/sheet.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
    'xl/sharedStrings.xml': `<sst>${sharedStrings}</sst>`,
  };
  const files = Object.entries(parts).map(([path, text]) => [path, Buffer.from(text)]);
  return Buffer.from(zipSync(Object.fromEntries(files), { level: 1 }));
}

/** As `worstBooks`, but to be sent as `text/csv`. */
export function worstTables({ uploadBytes, valuesPerBook }) {
  const bytes = uploadBytes - 10_000;
  const rows = Math.floor(valuesPerBook / 3) - 10_000;
  const csv = (header, row) => gzipSync(`side,period,price,quantity${header}\n${linesOf(rows, row)}`, { level: 1 });
  const cell = (place) => `<c r="${place}"><v>1</v></c>`;
  const sheetRow = (_, k) => `<row r="${k + 1}">${[...'ABCD'].map((column) => cell(column + (k + 1))).join('')}</row>`;
  return {
    'valid rows': () => csv(',id', (k) => `sell,1,${k % 1000}.5,1,c${k % 100}`),
    'a curve in each row': () => csv(',id', (k) => `sell,1,1,1,c${k}`),
    'a block in each row': () => csv(',id,type', (k) => `sell,1,1,1,b${k},block`),
    'a full sheet': () => workbook(Array.from({ length: Math.floor(bytes / 150) }, sheetRow).join('')),
    'a sparse sheet': () => workbook(`<row r="1000000">${cell('AB1000000')}</row>`),
    'XML as a table': () =>
      gzipSync(`<?xml version="1.0"?><a>${'<a/>'.repeat(Math.floor(bytes / 4))}</a>`, { level: 1 }),
    'shared texts': () => workbook('', '<si/>'.repeat(Math.floor(bytes / 5))),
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
