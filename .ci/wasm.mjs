// @ts-check
// Runs the conformance cases as WebAssembly: node wasm.mjs FOLDER
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const folder = process.argv[2];
const glue = readFileSync(`${folder}/portable.js`).toString("base64");
/** @type {{ initSync(from: { module: Buffer }): void, count(): number, failures(): string[] }} */
const portable = await import(`data:text/javascript;base64,${glue}`);
portable.initSync({ module: readFileSync(`${folder}/portable_bg.wasm`) });

assert.ok(portable.count() > 100);
assert.deepEqual(portable.failures(), []);
console.log(`${portable.count()} cases pass on 32-bit WebAssembly`);
