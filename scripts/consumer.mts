// A user of the installed package, which check-package.sh compiles against its types and runs.
import { readFileSync } from 'node:fs';
import { clear, verify } from 'dayahead';

const session: unknown = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const { result, resultJson } = await clear(session, { gapEur: 1 });

// Types that failed to resolve would accept anything, and then this would not compile.
const typed: string extends typeof result.welfare.total ? never : true = true;

const violations = await verify(session, result);
if (typed && violations.length === 0) process.stdout.write(resultJson);
