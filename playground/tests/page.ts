// The built page, used as a person would.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import type { BrowserContextOptions, Page } from "playwright-core";
import { launch, openFile, statusIs } from "../tools/browser";
import { serve } from "../tools/server";

const [[server, address], browser] = await Promise.all([serve("dist", 0), launch()]);
after(() => Promise.all([browser.close(), server.close()]));

const SEVEN = "   \t\t\t\n\t\n \t\n\n\n";

function visit(name: string, use: (page: Page) => Promise<void>, options: BrowserContextOptions = {}): void {
  test(name, async () => {
    const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
    const faults: string[] = [];
    context.on("request", (request) => /^(blob|data):/.test(request.url()) || request.url().startsWith(address) || faults.push(request.url()));
    context.on("weberror", (error) => faults.push(String(error.error())));
    const page = await context.newPage();
    page.setDefaultTimeout(20_000);
    await page.goto(address);
    await page.locator("#view[aria-busy=false]").waitFor();
    await use(page);
    await context.close();
    assert.deepEqual(faults, []);
  });
}

async function shows(page: Page, selector: string, text: string | RegExp): Promise<void> {
  await page.locator(selector, { hasText: text }).first().waitFor();
}

async function run(page: Page, status = "Finished"): Promise<string | null> {
  await page.click("#run");
  await statusIs(page, status);
  return page.textContent("#output");
}

async function paste(page: Page, text: string): Promise<void> {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.click("#source .cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.press("Control+v");
}

async function downloaded(page: Page): Promise<Buffer> {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  return readFileSync(await file.path());
}

visit("each example has no problem, and runs", async (page) => {
  assert.match((await run(page)) ?? "", /(\* ){8}\n$/);
  const expected = [["hello.wsa", "Finished", "Hello"], ["factorial.ws", "Finished", "30! = 2652"], ["guess.wsa", "Waiting", "Is it 50"]];
  for (const [name = "", status, text = ""] of [...expected, ["calculator.wsa", "Waiting", "13043817825332782212"]]) {
    await page.selectOption("#examples", name);
    assert.ok((await run(page, status))?.includes(text), name);
    assert.equal(await page.locator("#problems li").count(), 0);
  }
});

visit("blanks are typed and seen, and both panes mark one instruction", async (page) => {
  await page.click("#new");
  await page.selectOption("#syntax", "ws");
  await page.check("#kind-asm", { force: true });
  await page.click("#source .cm-content");
  for (const blank of SEVEN) await page.keyboard.press({ " ": "Space", "\t": "Tab" }[blank] ?? "Enter");
  await shows(page, "#view", /push 7\s*pnum\s*exit/);
  assert.equal(await page.locator("#source .cm-highlightTab").count(), 5);
  await page.keyboard.press("Control+Home");
  await shows(page, "#view .under-cursor", "push");
  await page.check("#kind-rust", { force: true });
  await shows(page, "#view", 'write!(io, "7");');
  await page.check("#kind-fast", { force: true });
  await shows(page, "#view", "fn start");
  assert.equal((await downloaded(page)).toString(), SEVEN);
});

visit("a paste is recognised, or its fault is named", async (page) => {
  const texts = { ws: `exit${SEVEN}`, letters: "SSSTTTL TLST LLL", glyphs: "···→→→↵→↵·→↵↵↵", asm: "push 7 pnum exit" };
  for (const [syntax, text] of Object.entries(texts)) {
    await paste(page, text);
    await page.locator(`#syntax option[value=${syntax}]:checked`).waitFor({ state: "attached" });
    assert.equal(await run(page), "7");
  }
  await paste(page, "0001010102120100010000121200222");
  await page.click("#problems button:has-text('Set spelling')");
  assert.equal(await run(page), "42!");
  await openFile(page, "typo.wsa", "; 😀\r\ncall shwo exit\r\nshow: push 7 pnum ret");
  await shows(page, "#source .cm-lintRange-error", "shwo");
  await page.click("#problems button:has-text('Change to show')");
  assert.equal(await run(page), "7");
});

visit("input is given, typed and closed, and an error offers its option", async (page) => {
  await openFile(page, "cat.wsa", "a: ichr 0 get 0 jn b get 0 pchr jmp a b: exit");
  await page.fill("#input", "<b>é");
  assert.equal(await run(page, "Waiting"), "<b>é");
  await page.keyboard.type("x\n");
  await shows(page, "#output", /x\s+x/);
  await page.click("#close");
  await page.click("#error button:has-text('Set eof -1')");
  await page.click("#close");
  await statusIs(page, "Finished");
  assert.equal(await page.locator("#output *").count(), 0);
});

visit("no program freezes the page", async (page) => {
  for (const text of ["a: jmp a", "a: push 10 pchr push 65 pchr jmp a", "a: push 65 pchr jmp a"]) {
    await openFile(page, `endless${text.length}.wsa`, text);
    await run(page, "Running");
    await page.waitForTimeout(700);
    await page.click("#stop");
    await statusIs(page, "Stopped");
    assert.ok(((await page.textContent("#output")) ?? "").length <= 100_000);
  }
  await openFile(page, "hog.wsa", "a: push 1 jmp a");
  await run(page, "Failed");
  await shows(page, "#error", "memory");
});

visit("the debugger stops, steps both ways and marks changes", async (page) => {
  await openFile(page, "a.wsa", "reserve N 1\npush 5\ncall keep\na: jmp a\nkeep: push N swap\nset\nret");
  await page.click("#source .cm-line >> nth=5");
  await shows(page, "#source .under-cursor", "set");
  await page.keyboard.press("F9");
  await page.click("#debug");
  await statusIs(page, "Paused at step 0");
  await page.click("#continue");
  await statusIs(page, "Paused at step 4");
  await shows(page, "#source .next", "set");
  await shows(page, "#calls", "keep");
  await page.keyboard.press("F10");
  await shows(page, "#heap .changed", "N5");
  await page.click("#reverse-step");
  await shows(page, "#stack .changed", "top5");
  await page.click("#continue");
  await statusIs(page, "Running");
  await page.click("#pause");
  await statusIs(page, "Paused");
  await page.click("#reverse-continue");
  await statusIs(page, /Paused at step 4$/);
});

visit("a file comes back byte for byte", async (page) => {
  const crlf = SEVEN.replaceAll("\n", "\r\n");
  const files = [Buffer.from(`\ufeffa\rb${crlf}`), Buffer.from(`\ufeff${crlf}`, "utf16le"), Buffer.from(`é${SEVEN}`, "latin1")];
  for (const [number, bytes] of files.entries()) {
    await openFile(page, `${number}.ws`, bytes);
    assert.equal(await run(page), "7");
    await page.reload();
    assert.deepEqual(await downloaded(page), bytes);
  }
});

visit("a link holds everything, and destroys nothing", async (page) => {
  await openFile(page, "shared.wsa", "inum 0 inum 1 get 0 get 1 add pnum exit");
  await page.fill("#input", "5\n6\n");
  await page.fill("#eof", "keep");
  await page.click("#share");
  await page.locator("#sharing[open]").waitFor();
  const link = await page.inputValue("#link");
  await page.keyboard.press("Escape");
  await page.click("#source .cm-content");
  await page.keyboard.type(" ; my own work");
  await page.reload();
  await shows(page, "#source", "my own work");

  await page.goto(link);
  await page.locator("#source", { hasNotText: "my own work" }).waitFor();
  assert.deepEqual([await run(page), await page.inputValue("#eof")], ["11", "keep"]);
  await page.selectOption("#drafts", { index: 1 });
  await shows(page, "#source", "my own work");
  await page.goto(link.slice(0, -9));
  await shows(page, "#notice", "damaged");
  await shows(page, "#source", "my own work");
});

visit("it works by keyboard, in the dark, on a phone", async (page) => {
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await page.selectOption("#examples", "factorial.ws");
  await page.focus("#source .cm-content");
  await page.keyboard.press("Escape");
  for (let presses = 0; !(await page.locator("#run:focus").count()); presses++) {
    assert.ok(presses < 10);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("Enter");
  await shows(page, "#output", "30! = 2652");
}, { colorScheme: "dark", viewport: { width: 360, height: 740 } });
