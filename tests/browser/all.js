// All test files in one process, so that they share one server and one browser. Each can also be run by itself.

import { readdirSync } from 'node:fs';

/** Its tokens lock the server for whatever would come after it. */
const LAST = 'sign-in.test.js';

const files = readdirSync(new URL('.', import.meta.url)).filter((name) => name.endsWith('.test.js') && name !== LAST);
for (const name of [...files.sort(), LAST]) await import(`./${name}`);
