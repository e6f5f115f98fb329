// The debugger.

import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { becomes, openFile, output, PHONE, shows, statusIs, visit } from "./support";

async function debug(page: Page, text: string): Promise<void> {
  await openFile(page, "a.wsa", text);
  await page.click("#debug");
  await statusIs(page, "Paused at step 0");
}

async function toggleBreakpoint(page: Page, line: number, word: string): Promise<void> {
  await page.click(`#source .cm-line >> nth=${line - 1}`);
  await shows(page, "#source .under-cursor", word);
  await page.keyboard.press("F9");
}

async function step(page: Page): Promise<number> {
  await statusIs(page, "Paused");
  return Number(/\d+/.exec(await page.innerText("#status"))?.[0]);
}

async function next(page: Page): Promise<string> {
  await statusIs(page, /Paused|Waiting/);
  return (await page.locator("#source .next").allTextContents()).join("");
}

visit("the debugger stops, steps both ways and marks changes", async (page) => {
  await debug(page, "reserve N 1\npush 5\ncall keep\na: jmp a\nkeep: push N swap\nset\nret");
  await toggleBreakpoint(page, 6, "set");
  await page.click("#continue");
  assert.deepEqual([await step(page), await next(page)], [4, "set"]);
  await shows(page, "#calls", "keep");
  await page.keyboard.press("F10");
  await shows(page, "#heap .changed", "N5");
  await page.click("#reverse-step");
  await shows(page, "#stack .changed", /^top.*5$/);
  await page.click("#continue");
  await statusIs(page, "Running");
  await page.click("#pause");
  assert.ok((await step(page)) > 5);
  await page.click("#reverse-continue");
  assert.equal(await step(page), 4);
  await page.click("#reverse-continue");
  assert.equal(await step(page), 0);
});

visit("it steps over and out, marks the call inside std/, and shows its state at a read", async (page) => {
  await debug(page, 'pushs "Hi"\ncall print\ncall ask\npnum exit\nask: push 42 inum 7\nret\ninclude "std/text"');
  await page.click("#over");
  assert.deepEqual([await step(page), await next(page)], [3, "call print"]);
  await page.click("#step");
  assert.deepEqual([await step(page), await next(page)], [4, "call print"]);
  await shows(page, "#calls", "print");
  await page.keyboard.press("Shift+F7");
  assert.deepEqual([await next(page), await output(page)], ["call ask", "Hi"]);

  await page.keyboard.press("F7");
  await statusIs(page, "Waiting");
  assert.deepEqual([await next(page), await page.locator("#stack li > :last-child").allTextContents()], ["inum 7", ["7", "42 '*'"]]);
  await page.click("#reverse-step");
  await step(page);
  await page.click("#out");
  await statusIs(page, "Waiting");
  await page.keyboard.type("5\n");
  await step(page);
  assert.equal(await next(page), "pnum");
  await shows(page, "#heap", "75");
  const boxes = await Promise.all(["#source .next", "#step", "#output", "#stack"].map((part) => page.locator(part).first().boundingBox()));
  assert.ok(boxes.every((box) => box && box.y >= 0 && box.y + box.height <= 720), JSON.stringify(boxes));
}, PHONE);

visit("it names the items of the stack, and shows any cell", async (page) => {
  await debug(page, "reserve ROW 1000\npush 1 push 999 call a exit\na: ; ( left -- )\ndup dup set sub 1 dup jz b jmp a\nb: pop ret");
  for (const steps of [1, 2, 3]) {
    await page.click("#step");
    assert.equal(await step(page), steps);
  }
  assert.deepEqual(await page.locator("#stack li > :first-child").allTextContents(), ["top left", "1"]);
  await page.fill("#addresses", "900");
  await shows(page, "#wanted", /0$/);
  await page.click("#continue");
  await shows(page, "#wanted", /900$/);
  await page.fill("#addresses", "-1, RWO");
  await becomes(() => page.locator("#wanted li").allTextContents(), ["-10", "`RWO` is not a value; did you mean `ROW`?"]);
  await page.click("#new");
  assert.equal(await page.inputValue("#addresses"), "");
});

visit("a long number stays in one row on a phone", async (page) => {
  await debug(page, "push 1 push 123456789012345678901234567890 exit");
  for (const steps of [1, 2]) {
    await page.click("#step");
    assert.equal(await step(page), steps);
  }
  const heights = await page.$$eval("#stack li", (rows) => rows.map((row) => row.clientHeight));
  assert.deepEqual(heights, [heights[1], heights[1]]);
  assert.ok(await page.$eval("#stack", (list) => list.scrollWidth > list.clientWidth));
}, { viewport: { width: 375, height: 720 } });

visit("it hears of a breakpoint during Continue, and of Pause during Run back", async (page) => {
  await debug(page, "push 0\na: add 1\ndup pop\njmp a\nexit");
  await page.click("#continue");
  await page.waitForTimeout(1000);
  await toggleBreakpoint(page, 4, "jmp");
  const reached = await step(page);
  assert.equal(await next(page), "jmp a");
  await page.keyboard.press("F9");
  // One that is never met, so that the whole way must be searched.
  await toggleBreakpoint(page, 5, "exit");
  await page.evaluate(() => ["#reverse-continue", "#pause"].forEach((button) => document.querySelector<HTMLElement>(button)?.click()));
  const paused = await step(page);
  assert.ok(paused > 0 && paused <= reached, `${paused} of ${reached}`);
});
