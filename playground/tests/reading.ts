// The page reads a text as the command does.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { rewordReport, type Offer } from "../page/wording";
import { becomes, openFile, paste, press, run, settle, SEVEN, shows, source, visit } from "./support";

const [corpus, command = "../target/debug/ws2rs"] = [process.env["WS_CORPUS"], process.env["WS2RS"]];
const FOREIGN = /--[a-z]|Limits::|max_source|macro|build script|in a file|`\w+ = /;

/** Where the page's words differ from the command's. */
const PAGE_WORDS = { "pass `--syntax hodin`": "set notation to Hodin's dialect" };
const DAMAGES: Record<string, (text: string) => string> = {
  "this file has no tabs: were its tabs turned into spaces?": (text) => text.replaceAll("\t", "    "),
  "no line ends in a space or a tab: were trailing blanks stripped?": (text) => text.replace(/[ \t]+(?=\r?\n)/g, ""),
};

/** Of each, the headline and then the details. */
function problems(page: Page): Promise<string[][]> {
  return page.$$eval("#problems li > span", (all) => all.map((span) => [...span.childNodes].map((line) => line.textContent ?? "")));
}

function check(text: string): string[][] {
  const { stdout, error } = spawnSync(command, ["check", "--format", "json", "-"], { input: text, encoding: "utf8" });
  if (error) throw new Error(`build the command, or set WS2RS: ${error.message}`);
  const found: { severity: string; message: string; notes: string[]; help: string[] }[] = stdout.split("\n").filter(Boolean).map((line) => JSON.parse(line));
  const forPage = (line: string): string => Object.entries(PAGE_WORDS).reduce((text, [theirs, ours]) => text.replace(theirs, ours), line);
  return found.map(({ severity, message, notes, help }) => [`${severity}: ${message}`, ...notes, ...help].map(forPage));
}

const DAMAGED = "each damaged program of the corpus gets what `check` says";
if (corpus === undefined) test(DAMAGED, { skip: "WS_CORPUS is not set" });
else visit(DAMAGED, async (page) => {
  const names = readdirSync(corpus, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ws"));
  assert.ok(names.length > 0);
  for (const name of names) {
    const text = readFileSync(join(corpus, name), "utf8");
    for (const damaged of Object.values(DAMAGES).map((damage) => damage(text))) {
      await paste(page, damaged);
      const expected = check(damaged);
      await settle(page);
      assert.deepEqual([name, await page.inputValue("#syntax"), await problems(page)], [name, "ws", expected]);
    }
  }
});

visit("each kind of damage is explained", async (page) => {
  const text = readFileSync("../examples/factorial/src/factorial.ws", "utf8");
  for (const [explanation, damage] of Object.entries(DAMAGES)) {
    await paste(page, damage(text));
    await shows(page, "#problems", explanation);
    await shows(page, "#problems", "editors and web pages do this; get the original file again");
  }
});

visit("a file's extension tells its notation, as it does for the command", async (page) => {
  const files = [["a.ws", "push 7 pnum exit", "ws"], ["b.WS", "SSSTTTL TLST LLL", "ws"], ["c.wsasm", "nothing known", "asm"], ["d.wsasm", SEVEN, "ws"], ["e.wsa", SEVEN, "asm"]] as const;
  for (const [name, text, syntax] of files) {
    await openFile(page, name, text);
    assert.equal(await page.inputValue("#syntax"), syntax, name);
  }
});

visit("New says that it is assembly, and its name claims no notation", async (page) => {
  await page.click("#new");
  await shows(page, "#source", "Type assembly");
  assert.ok(await page.isHidden("#leaving"));
  await paste(page, "\t\n \t\n\n\n");
  await run(page, "Failed");
  await shows(page, "#error", "untitled:1:1");
  assert.ok(await page.isVisible("#leaving"));
});

visit("an offered spelling may have a backtick", async (page) => {
  await openFile(page, "a.ws", "aaa`b`ba`bbb");
  await page.getByRole("button", { name: "Set spelling to a,`,b", exact: true }).click();
  assert.equal(await run(page), "1");
});

visit("a paste is recognised, even with a mistake, and Undo takes its notation back", async (page) => {
  const texts = { ws: `exit${SEVEN}`, letters: "SSSTTTL TLST LLL", glyphs: "···→→→↵→↵·→↵↵↵", asm: "push 7 pnum exit" };
  for (const [syntax, text] of Object.entries(texts)) {
    await paste(page, text);
    assert.deepEqual([await run(page), await page.inputValue("#syntax")], ["7", syntax]);
  }
  for (const [key, syntax] of [["Control+z", "glyphs"], ["Control+z", "letters"], ["Control+y", "glyphs"]] as const) {
    await press(page, key);
    assert.deepEqual([await page.inputValue("#syntax"), await source(page)], [syntax, texts[syntax]]);
  }
  for (const [syntax, text] of Object.entries({ asm: "push 7 pnmu exit", letters: "SSSTTTL TLSX LLL" })) {
    await paste(page, text);
    await run(page, "Failed");
    assert.equal(await page.inputValue("#syntax"), syntax);
  }
});

visit("a notation or a view that was chosen by hand stays", async (page) => {
  await page.check("#kind-ws", { force: true });
  await page.check("#kind-rust", { force: true });
  await page.selectOption("#syntax", "letters");
  assert.ok(await page.isChecked("#kind-rust"));
  await page.reload();
  await paste(page, "push 7 pnum exit");
  await settle(page);
  assert.equal(await page.inputValue("#syntax"), "letters");
  await page.click("#problems button:has-text('Set notation to Assembly')");
  assert.equal(await run(page), "7");
});

visit("a problem offers its remedy, in the page's words", async (page) => {
  await paste(page, "0001010102120100010000121200222");
  await page.locator("#problems button:has-text('Set spelling')").waitFor();
  assert.doesNotMatch(await page.innerText("#problems"), FOREIGN);
  await page.click("#problems button:has-text('Set spelling')");
  assert.equal(await run(page), "42!");
  await openFile(page, "typo.wsa", "; 😀\r\ncall shwo\r\nexit\r\nshow: push 7 pnum ret");
  await shows(page, "#source .cm-lintRange-error", "shwo");
  await page.click("#problems button:has-text('Change to show')");
  assert.equal(await source(page), "; 😀\r\ncall show\r\nexit\r\nshow: push 7 pnum ret");

  const faults = {
    "include other": "only the files of `std/`",
    "inum 0 get 0 jz nowhere exit": "setting lenient",
    "push -1 pchr exit": "set io to low-bytes",
  };
  await page.click("#new");
  for (const [text, words] of Object.entries(faults)) {
    await paste(page, text);
    await run(page, "Failed");
    await settle(page);
    await shows(page, "#error", words);
    assert.doesNotMatch((await page.innerText("#error")) + (await page.innerText("#problems")), FOREIGN);
  }
  await paste(page, `a\nb\nc d\n${SEVEN}`);
  await shows(page, "#problems", "remove the lines before line 4");
  await page.fill("#eof", "x");
  await becomes(() => problems(page), [['error: eof: expected an integer or "keep"']]);
});

test("rewording leaves the user's own text alone", () => {
  const offers: Offer[] = [];
  for (const report of ['expected a line with one integer, but read "a; `--eof 1`"', "error: a\n  |\n1 | ; pass `--io bytes`"]) {
    assert.equal(rewordReport(report, offers), report);
  }
  assert.deepEqual(offers, []);
});

visit("a dropped file opens as a new program", async (page) => {
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "dropped.txt"));
    return transfer;
  }, SEVEN);
  await page.dispatchEvent("#source .cm-content", "drop", { dataTransfer });
  await becomes(() => page.locator("#drafts option").allTextContents(), ["triangle.wsa", "dropped.txt"]);
  assert.deepEqual([await source(page), await run(page)], [SEVEN, "7"]);
  await page.selectOption("#drafts", "triangle.wsa");
  assert.equal(await source(page), readFileSync("examples/triangle.wsa", "utf8"));
});
