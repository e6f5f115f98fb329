// Input, output and failures.

import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { becomes, openFile, output, pasteInto, PHONE, press, run, settle, shows, statusIs, visit } from "./support";

const CAT = "a: ichr 0 get 0 jn b get 0 pchr jmp a b: exit";
const NUMBERS = "a: inum 0 push '[' pchr get 0 pnum push ']' pchr get 0 jn b jmp a b: exit";

/** Whether the last character of the output can be seen. */
function isEndInView(page: Page): Promise<boolean> {
  return page.evaluate(() => {
    const [pane, range] = [document.querySelector("#output"), new Range()];
    const text = pane?.querySelector("pre:last-child")?.firstChild;
    if (!pane || !(text instanceof Text)) return false;
    range.setStart(text, text.data.trimEnd().length - 1);
    range.setEnd(text, text.data.trimEnd().length);
    const [last, box] = [range.getBoundingClientRect(), pane.getBoundingClientRect()];
    return last.top >= Math.max(box.top, 0) && last.bottom <= Math.min(box.bottom, innerHeight) && last.right <= box.right;
  });
}

visit("each example has no problem, and runs", async (page) => {
  assert.match(await run(page), /(\* ){8}\n$/);
  const expected = [["hello.wsa", "Finished", "Hello"], ["factorial.ws", "Finished", "30! = 2652"], ["guess.wsa", "Waiting", "Is it 50"]];
  for (const [name = "", status, text = ""] of [...expected, ["calculator.wsa", "Waiting", "13043817825332782212"]]) {
    await page.selectOption("#examples", name);
    assert.ok((await run(page, status)).includes(text), name);
    await settle(page);
    assert.equal(await page.locator("#problems li").count(), 0);
  }
});

visit("an unfinished line of the given input is not joined to a typed one", async (page) => {
  await openFile(page, "numbers.wsa", NUMBERS);
  await page.fill("#input", "12");
  assert.equal(await run(page, "Waiting"), "[12]");
  await page.keyboard.type("5\n");
  await becomes(() => output(page), "[12]5\n[5]");

  await openFile(page, "cat.wsa", CAT);
  await page.fill("#input", "<b>😀");
  assert.equal(await run(page, "Waiting"), "<b>😀");
  await page.keyboard.type("x\n");
  await becomes(() => output(page), "<b>😀\nx\nx\n");
  assert.equal(await page.locator("#output b").count(), 0);
});

visit("input that is pasted, typed ahead or closed arrives whole, and an offer replays it", async (page) => {
  await openFile(page, "numbers.wsa", NUMBERS);
  await run(page, "Waiting");
  await pasteInto(page, "#line", "1\r\n2\n3");
  await page.keyboard.type("4\n");
  await becomes(() => output(page), "1\n[1]2\n[2]34\n[34]");
  await page.keyboard.type("5");
  await page.click("#close");
  await statusIs(page, "Failed");
  await shows(page, "#error", "instead, set eof to -1; to leave the cell as it is, set eof to keep");
  await page.click("#error button:has-text('Set eof to -1')");
  await statusIs(page, "Finished");
  assert.equal(await output(page), "1\n[1]2\n[2]34\n[34]5[5][-1]");

  await openFile(page, "slow.wsa", "inum 0 push 3000000 a: sub 1 dup jz b jmp a b: inum 0 get 0 pnum exit");
  await run(page, "Waiting");
  await pasteInto(page, "#line", "1\n2\n3\n");
  await statusIs(page, "Finished");
  assert.deepEqual([await output(page), await page.textContent("#unread")], ["1\n2\n2", "1 line not read: 3↵ "]);

  await openFile(page, "endless.wsa", "a: jmp a");
  await run(page, "Running");
  await page.locator("#line").pressSequentially("early\nmore");
  assert.deepEqual([await page.textContent("#unread"), await page.inputValue("#line")], ["1 line not read: early↵ ", "more"]);
});

visit("text that was not sent is listed, and comes back only in a replay", async (page) => {
  await openFile(page, "numbers.wsa", NUMBERS);
  await run(page, "Waiting");
  await page.keyboard.type("hello");
  await page.click("#stop");
  assert.equal(await page.textContent("#unread"), "1 line not read: hello");
  await run(page, "Waiting");
  await page.keyboard.type("5\n");
  await becomes(() => output(page), "5\n[5]");

  await openFile(page, "byte.wsa", "inum 0 get 0 pchr inum 0 exit");
  await run(page, "Waiting");
  await pasteInto(page, "#line", "-1\n23");
  await page.click("#error button:has-text('low-bytes')");
  await statusIs(page, "Waiting");
  assert.deepEqual([await page.inputValue("#line"), await page.textContent("#unread")], ["23", ""]);
});

visit("a read leaves the focus in another field, and a run says when it is outdated", async (page) => {
  await openFile(page, "numbers.wsa", NUMBERS);
  for (const field of ["#input", "#name"]) {
    await page.press(field, "Control+Enter");
    await statusIs(page, "Waiting");
    assert.equal(await page.locator(`${field}:focus`).count(), 1);
  }
  assert.ok(await page.isHidden("#outdated"));
  await press(page, "Space");
  await shows(page, "#outdated", "the program as it was");
  await run(page, "Waiting");
  assert.ok(await page.isHidden("#outdated"));
});

for (const [name, options] of Object.entries({ laptop: { viewport: { width: 1366, height: 650 } }, phone: PHONE })) {
  visit(`the question and the newest output are in view on a ${name}`, async (page) => {
    await page.selectOption("#examples", "guess.wsa");
    await run(page, "Waiting");
    for (let round = 2; round < 14; round++) {
      await page.keyboard.type("1\n");
      await becomes(async () => (await output(page)).split("?").length - 1, round);
      await becomes(() => isEndInView(page), true);
    }
    await openFile(page, "wide.wsa", "push 9000 a: dup pnum sub 1 dup jz b jmp a b: exit");
    const printed = await run(page);
    await becomes(() => isEndInView(page), true);
    await page.locator("#output").selectText();
    await page.keyboard.press("Control+c");
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), printed);
  }, options);
}

visit("output stays where the reader has scrolled to", async (page) => {
  await openFile(page, "count.wsa", "push 0 a: add 1 dup pnum push 10 pchr jmp a");
  await run(page, "Running");
  await page.locator("#cut").waitFor();
  await page.hover("#output");
  await page.mouse.wheel(0, -300);
  await page.locator("#newest").waitFor();
  const held = await output(page);
  await page.waitForTimeout(400);
  await page.click("#stop");
  assert.ok((await output(page)) === held && !(await isEndInView(page)));
  await page.click("#newest");
  await becomes(() => isEndInView(page), true);
  assert.ok((await output(page)) !== held);
});

visit("no program holds the page", async (page) => {
  const mixed = 'a: pushs "aЖ中😀אب" call print jmp a include "std/text"';
  const counted = await page.evaluateHandle(() => {
    const counts = { outputs: 0 };
    window.Worker = class extends Worker {
      constructor(url: string | URL, options?: WorkerOptions) {
        super(url, options);
        this.addEventListener("message", ({ data }) => (counts.outputs += Number(data.kind === "output")));
      }
    };
    return counts;
  });
  for (const [number, text] of ["a: jmp a", "a: push 10 pchr push 65 pchr jmp a", mixed].entries()) {
    await openFile(page, `endless${number}.wsa`, text);
    await run(page, "Running");
    if (number > 0) await page.locator("#cut").waitFor();
    const piledUp = await counted.evaluate(async (counts) => {
      const [before, start] = [counts.outputs, performance.now()];
      while (performance.now() - start < 400);
      await new Promise((resolve) => setTimeout(resolve));
      return counts.outputs - before;
    });
    assert.ok(piledUp <= 2, `${piledUp} outputs were sent to a page that was busy`);
    await page.click("#stop");
    await statusIs(page, "Stopped");
    assert.ok((await output(page)).length <= 100_000);
  }
  await openFile(page, "hog.wsa", "push 2 a: dup dup dup dup dup dup dup dup jmp a");
  await run(page, "Failed");
  await shows(page, "#error", /out of memory: the limit is 256 MiB\s+at/);
});

visit("a failure is marked where it happened, until its cause may have gone", async (page) => {
  await openFile(page, "a.wsa", "inum 0\npush 1 get 0\ndiv\nexit");
  await run(page, "Waiting");
  await press(page, "Control+Home");
  await page.keyboard.insertText("push 1 push 2 push 3\n");
  await page.locator("#line").pressSequentially("0\n");
  await shows(page, "#error", "division by zero");
  await shows(page, "#source .next", /^div$/);
  await press(page, "Space");
  await page.locator("#error").waitFor({ state: "hidden" });
  assert.deepEqual([await page.locator(".next").count(), await page.textContent("#status")], [0, ""]);

  await openFile(page, "b.wsa", 'push 1\ncall print\nexit\ninclude "std/text"');
  await run(page, "Failed");
  await shows(page, "#source .next", "call");
});
