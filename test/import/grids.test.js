// The readers of rows, against independent readers and against XML that is written out by hand.
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import t from 'tap';
import writeWorkbook from 'write-excel-file/node';
import { csvGrids } from '../../dist/import/files/csv.js';
import { workbookGrids } from '../../dist/import/files/xlsx/workbook.js';

function rowsOf(grid, below = 0) {
  const rows = {};
  grid.forEachBelow(below, (cells, row) => {
    rows[row] = cells;
  });
  return rows;
}

const BOOK = '<workbook><sheets><sheet name="R&amp;D" r:id="a"/></sheets></workbook>';
const RELATIONS = '<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>';

function sheetOf(rows, parts = {}) {
  const all = { 'workbook.xml': BOOK, '_rels/workbook.xml.rels': RELATIONS, 's.xml': `<w>${rows}</w>`, ...parts };
  const entries = Object.entries(all).map(([path, xml]) => [`xl/${path}`, Buffer.from(xml)]);
  return rowsOf(workbookGrids('w', Object.fromEntries(entries))[0]);
}

t.test('CSV rows are those of the parser, however ragged or oddly quoted', async (t) => {
  const texts = fc.string({ unit: fc.constantFrom(...'a1 ,,"""\n'), maxLength: 30 });
  const options = { record_delimiter: '\n', relax_column_count: true, relax_quotes: true, ltrim: true };
  const outcomeOf = (read, fault) => {
    try {
      return JSON.stringify(read());
    } catch (error) {
      return fault(error);
    }
  };
  const agrees = (body) => {
    const text = `h\n"q"\n${body}\n`;
    const expected = outcomeOf(
      () => parse(text, options).slice(1),
      ({ records }) => `/: f, row ${records + 1}: a quote is opened and never closed`,
    );
    const read = () => Object.values(rowsOf(csvGrids('f', text)[0], 1));
    return expected.endsWith(outcomeOf(read, ({ message }) => message));
  };
  t.doesNotThrow(() => fc.assert(fc.property(texts, agrees), { seed: 1, numRuns: 500 }));
});

t.test('a written workbook reads as another reader has it', async (t) => {
  const dated = (format) => ({ value: new Date('2026-05-01T06:00Z'), type: Date, format });
  const shown = (format) => ({ value: 45000.25, type: Number, format });
  const rows = [
    ['a <&> "é" 😀', null, -1.5e-7, true, false, ' 7 '],
    ['dd/mm/yyyy', 'hh:mm:ss.000', '[$-409]d\\-mmm;@', '[h]:mm'].map(dated),
    ['0.00', '0.0 "days"', '[Red]#,##0\\ \\M\\W\\h', '0.00E+00', '@', 'General', '[Magenta]General'].map(shown),
  ];
  const bytes = await writeWorkbook(rows).toBuffer();
  const [{ data }] = await readWorkbook(bytes);
  const filled = data.map((row) => row.slice(0, row.findLastIndex((cell) => cell !== null) + 1));
  t.strictSame(Object.values(rowsOf(workbookGrids('w', unzipSync(bytes))[0])), filled);
  t.strictSame([filled[1][0], filled[2][0]], [new Date('2026-05-01T06:00Z'), 45000.25]);
});

t.test('what other programs write', async (t) => {
  const runs = '<r><t>a_x000A_</t></r>\n<r><t><![CDATA[<b>]]></t></r><rPh><t>guide</t></rPh>';
  const rows = `<x:row><x:c t="s"><x:v>1</x:v></x:c><x:c/><x:c t="inlineStr"><x:is>${runs}</x:is></x:c></x:row>
    <row><c r="B5" s="1"><v>1.5</v></c><c t="str"><f>""</f><v/></c><c t="s"><v>0</v></c></row><row r="7"/>`;
  const parts = {
    'workbook.xml': BOOK.replace('<sheets>', '<workbookPr date1904="true"/><sheets>'),
    'sharedStrings.xml': `<sst><si/><si>${runs}</si></sst>`,
    'styles.xml':
      '<s><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf xfId="0"/></cellXfs></s>',
  };
  t.strictSame(sheetOf(rows, parts), { 1: ['a\n<b>', null, 'a\n<b>'], 5: [null, new Date('1904-01-02T12:00Z')] });
});

t.test('a damaged workbook is refused, and so is one that is far more work than its bytes', async (t) => {
  const twice = (xml, tag) => xml.replace(tag, (one) => one + one.replace('"a"', '"b"'));
  for (const [cause, rows, parts] of [
    [/sheet "R&D": the workbook is damaged \(row 2 cannot follow row 3/, '<row r="3"/><row r="2"/>'],
    [/"A1" is out of place/, '<row><c r="B1"/><c r="A1"/></row>'],
    [/"A2" is out of place in row 1/, '<row r="1"><c r="A2"/></row>'],
    [/row 1, column 1 holds "1,5"/, '<row><c><v>1,5</v></c></row>'],
    [/holds "0"/, '<row><c t="s"><v>0</v></c></row>'],
    [/closing tag mismatch/, '<row><c><v>1</v></c>'],
    [/unexpected end of file/, '', { 's.xml': '<w><row/>' }],
    [/the sheet "R&D" is missing/, '', { '_rels/workbook.xml.rels': '<Relationships/>' }],
    [
      /two sheets are the same part/,
      '',
      { 'workbook.xml': twice(BOOK, /<sheet .*?>/), '_rels/workbook.xml.rels': twice(RELATIONS, /<Relationship .*?>/) },
    ],
    [/nested more than/, '<a>'.repeat(200)],
    [/too long/, `<!--${'<'.repeat(2 ** 21)}-->`],
    [
      /hold more than 300000000 characters/,
      `<row>${'<c t="s"><v>0</v></c>'.repeat(1000)}</row>`,
      { 'sharedStrings.xml': `<sst><si><t>${'a'.repeat(400_000)}</t></si></sst>` },
    ],
  ]) {
    t.throws(() => sheetOf(rows, parts), cause);
  }
});
