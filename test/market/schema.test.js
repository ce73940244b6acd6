import fc from 'fast-check';
import t from 'tap';
import Type from 'typebox';
import { Compile } from 'typebox/compile';
import { Audit } from '../../dist/market/audit.js';
import { Result } from '../../dist/market/result.js';
import { schemaProblems } from '../../dist/market/schema.js';
import { LineInput, Session, ZoneInput } from '../../dist/market/session.js';
import { everyField } from '../support/every-field.js';

t.test("it accepts exactly what TypeBox's own validator does", async (t) => {
  const { lines, zones } = everyField();
  const scalar = fc.oneof(
    fc.integer({ min: -2, max: 2 }),
    fc.double(),
    fc.constantFrom(null, '', 'dc', 'down', 15, true),
  );
  const junk = fc.oneof(scalar, fc.array(scalar, { maxLength: 2 }), fc.jsonValue({ maxDepth: 1 }));
  for (const [schema, valid] of [
    [LineInput, lines[0]],
    [ZoneInput, zones[1]],
    [Session, everyField()],
  ]) {
    const reference = Compile(schema);
    const property = fc.property(fc.constantFrom('other', ...Object.keys(schema.properties)), junk, (field, value) => {
      const damaged = { ...valid, [field]: value };
      return (schemaProblems(schema, damaged).length === 0) === reference.Check(damaged);
    });
    t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 1000 }));
  }
});

t.test('it covers the result and the audit trail, and prefixes pointers', async (t) => {
  t.match(schemaProblems(Result, {}, '/result')[0], { pointer: '/result/status', detail: /"status" is missing/ });
  t.match(schemaProblems(Audit, { formatVersion: 99 }).at(-1), {
    pointer: '/formatVersion',
    detail: /expected one of 1, 2/,
  });
});

t.test('a key with a line break does not slip past a record', async (t) => {
  t.equal(schemaProblems(Type.Record(Type.String(), Type.Number()), { 'a\nb': null }).length, 1);
});

t.test('a keyword that it would not enforce is a bug, not a pass', async (t) => {
  t.throws(() => schemaProblems(Type.Number({ multipleOf: 2 }), 3), /multipleOf is not supported/);
});
