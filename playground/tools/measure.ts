// For the benchmark: prints the page's figures as JSON. It takes a program, its input and its
// output, and then a large program.

import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { launch, openFile, statusIs } from "./browser";
import { serve } from "./server";

const [program, input, output, large] = process.argv.slice(2).map((path) => readFileSync(path));
if (!program || !input || !output || !large) throw new Error("expected four files");
const bytes = readdirSync("dist").reduce((sum, name) => sum + gzipSync(readFileSync(`dist/${name}`)).length, 0);

const [[server, address], browser] = await Promise.all([serve("dist", 0), launch()]);
const page = await browser.newPage();
await page.goto(address);
await openFile(page, "program.ws", program);
await page.fill("#input", input.toString());
const runs: number[] = [];
for (let round = 0; round < 3; round++) {
  const start = performance.now();
  await page.click("#run");
  await statusIs(page, "Finished");
  runs.push((performance.now() - start) / 1000);
  if ((await page.textContent("#output")) !== output.toString()) throw new Error("the output is wrong");
}

const opened = performance.now();
await openFile(page, "large.ws", large);
const opening = (performance.now() - opened) / 1000;
await page.waitForTimeout(3000);
await page.click("#source .cm-line >> nth=3");
const [keys, typed] = [20, performance.now()];
for (let key = 0; key < keys; key++) {
  await page.keyboard.press("x");
  await page.evaluate(() => new Promise(requestAnimationFrame));
}
const typing = (performance.now() - typed) / 1000 / keys;

console.log(JSON.stringify({ bytes, running: Math.min(...runs), opening, typing }));
await browser.close();
server.close();
