// A key changes one character.

import assert from "node:assert/strict";
import { append, becomes, downloaded, newTab, openFile, paste, press, run, settle, SEVEN, shows, source, visit } from "./support";

const TYPED: Record<string, string> = { Space: " ", Tab: "\t", Enter: "\n" };
const KEYS = [...Object.keys(TYPED), "Space", "Space", "Backspace", "Delete", "ArrowLeft", "ArrowLeft", "ArrowRight"];

function seeded(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => (state = (state * 48271) % 0x7fffffff) % bound;
}

/** `lineEnd` is one character, whatever its length. */
function afterKeys(start: string[], keys: string[], lineEnd: string): string {
  const characters = [...start];
  let cursor = 0;
  for (const key of keys.map((one) => one.replace("Shift+", ""))) {
    const typed = TYPED[key];
    if (typed) characters.splice(cursor++, 0, typed === "\n" ? lineEnd : typed);
    else if (key === "Delete") characters.splice(cursor, 1);
    else if (key === "ArrowRight") cursor = Math.min(cursor + 1, characters.length);
    else if (cursor > 0) characters.splice(--cursor, key === "Backspace" ? 1 : 0);
  }
  return characters.join("");
}

visit("seeded sequences of the five keys change what they say, and no more", async (page) => {
  const first = Number(process.env["WS_FIRST_SEED"] ?? 1);
  for (const [round, lineEnd] of ["\n", "\r\n", "\n"].entries()) {
    const below = seeded(7919 * (first + round));
    // Line ends that no key reaches keep the file of one kind.
    const start = [..."    \t \n\t  \n".repeat(12)].map((blank) => (blank === "\n" ? lineEnd : blank));
    const keys = Array.from({ length: 120 }, () => KEYS[below(KEYS.length)] ?? "").map((key) => (!key.startsWith("Arrow") && below(3) === 0 ? `Shift+${key}` : key));
    await openFile(page, `${round}.ws`, start.join(""));
    await press(page, ...keys);
    assert.equal((await downloaded(page)).bytes.toString(), afterKeys(start, keys, lineEnd), `seed ${first + round}`);
  }
});

visit("no key takes blanks for an indent, or for part of a grapheme", async (page) => {
  await page.click("#new");
  await page.selectOption("#syntax", "ws");
  await press(page, "Space", "Space", "Space", "Space", "Backspace", "Tab", "Shift+Enter");
  assert.equal(await source(page), "   \t\n");
  await paste(page, " \u200d\t");
  await press(page, "Control+Home", "Delete");
  assert.equal(await source(page), "\u200d\t");
  await press(page, "Shift+Delete", "Control+v", "Control+v");
  assert.equal(await source(page), "\u200d\t\u200d\t");
});

visit("a line's end stays whole, and of its kind", async (page) => {
  await paste(page, "  push 7\r\npnum exit\r\n");
  await press(page, "Control+Home", "End", "End", "1", "Enter", "ArrowDown", "End", "Space");
  assert.equal((await downloaded(page)).bytes.toString(), "  push 71\r\n  \r\npnum exit \r\n");
  await page.click("#source .cm-line >> nth=0");
  await page.keyboard.press("2");
  assert.equal(await run(page), "712");
});

visit("where CR alone ends the lines, it is shown, typed and pasted as their end", async (page) => {
  const has = async (text: string, lines: number): Promise<void> => {
    assert.deepEqual([(await downloaded(page)).bytes.toString(), await page.locator("#source .cm-line").count()], [text, lines]);
  };
  await openFile(page, "mac.wsa", "push 7\rpnum");
  await page.evaluate(() => navigator.clipboard.writeText("a:\nb:\r\nc:\r"));
  await press(page, "Control+End", "Enter", "Control+v", "x");
  const edited = "push 7\rpnum\ra:\rb:\rc:\rx";
  await has(edited, 6);
  await shows(page, "#problems", "Line 6");

  // A whole new text brings its own.
  await paste(page, "exit\n");
  await has("exit\n", 2);
  await paste(page, "exit\r");
  await has("exit\r", 2);
  await press(page, "Control+z");
  await has("exit\n", 2);
  await press(page, "Control+z");
  await has(edited, 6);
  const other = await newTab(page.context());
  await paste(other, "push 1\rexit");
  await becomes(() => source(page), "push 1\rexit");
});

visit("each program keeps what can be undone", async (page) => {
  await openFile(page, "a.wsa", "exit");
  await append(page, " ; a");
  await openFile(page, "b.ws", SEVEN);
  await press(page, "Tab");
  for (const [name, text] of [["a.wsa", "exit"], ["b.ws", SEVEN]] as const) {
    await page.selectOption("#drafts", name);
    await press(page, "Control+z");
    assert.equal(await source(page), text);
  }
});

visit("blanks are seen, and both panes mark the same instructions", async (page) => {
  await openFile(page, "seven.ws", SEVEN);
  await shows(page, "#view", /push 7\s*pnum\s*exit/);
  assert.equal(await page.locator("#source .cm-highlightTab").count(), 5);
  await press(page, "ArrowRight");
  await shows(page, "#view .under-cursor", "push");

  await page.click("#new");
  await append(page, "push 0\nadd 1\npnum exit");
  await settle(page);
  await page.click("#source .cm-line >> nth=1");
  await page.waitForFunction(() => [...document.querySelectorAll("#view .under-cursor")].map((part) => part.textContent).join("") === "   \t\t   ");
});

visit("it works by keyboard, in the dark, on a phone", async (page) => {
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await page.selectOption("#examples", "factorial.ws");
  await press(page, "Escape");
  for (let presses = 0; !(await page.locator("#run:focus").count()); presses++) {
    assert.ok(presses < 10);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("Enter");
  await shows(page, "#output", "30! = 2652");
}, { colorScheme: "dark", viewport: { width: 360, height: 740 } });
