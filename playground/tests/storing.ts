// Work is never lost or mixed: the storage, other tabs, and links.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import type { Draft } from "../page/draft";
import { address, append, becomes, downloaded, linkOf, newTab, openFile, run, settle, shows, source, visit } from "./support";

function listed(page: Page): Promise<string[]> {
  return page.locator("#drafts > option").allTextContents();
}

/** The name, text and input of each stored program. */
function stored(page: Page): Promise<string[][]> {
  return page.evaluate(() => {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith("ws2rs.draft.")).sort();
    return keys.map((key): Draft => JSON.parse(localStorage[key])).map(({ name, text, input }) => [name, text, input]).slice(1);
  });
}

async function fields(page: Page): Promise<unknown[]> {
  const values = await Promise.all(["name", "input", "syntax", "spelling", "io", "eof"].map((id) => page.inputValue(`#${id}`)));
  return [await source(page), ...values, await page.isChecked("#lenient")];
}

function fillUp(page: Page, area: "localStorage" | "sessionStorage"): Promise<void> {
  return page.evaluate((area) => {
    for (let size = 1 << 22; size >= 1; size /= 2) {
      try {
        window[area].setItem("filler", (window[area].getItem("filler") ?? "") + "x".repeat(size));
      } catch {
        // That much does not fit.
      }
    }
  }, area);
}

/** As a tab that the browser has frozen, it hears nothing of the others. */
async function deafTab(beside: Page): Promise<Page> {
  const page = await beside.context().newPage();
  await page.addInitScript(() => addEventListener("storage", (event) => event.stopImmediatePropagation()));
  await page.goto(address);
  await settle(page);
  return page;
}

visit("what the playground of 0c91853 stored and linked opens whole", async (page) => {
  const released: { link: string; localStorage: Record<string, string> } = JSON.parse(readFileSync("tests/released/playground-0c91853.json", "utf8"));
  const drafts = Object.entries(released.localStorage).filter(([key]) => key !== "ws2rs.current").map(([key, json]): [string, Draft] => [key, JSON.parse(json)]);
  const isOpen = async ({ name, text, input, options, original }: Draft): Promise<void> => {
    await becomes(() => fields(page), [text, name, input, options.syntax, options.spelling, options.io, options.eof, options.lenient]);
    assert.deepEqual([await run(page), (await downloaded(page)).bytes], ["42", original ? Buffer.from(original, "base64") : Buffer.from(text)]);
  };
  const answer = drafts.at(-1)?.[1];
  assert.ok(answer);
  await page.goto(address + released.link);
  await isOpen(answer);

  await page.evaluate((items) => void (localStorage.clear(), Object.assign(localStorage, items)), released.localStorage);
  await page.reload();
  assert.equal(await page.inputValue("#drafts"), released.localStorage["ws2rs.current"]);
  for (const [key, draft] of drafts) {
    await page.selectOption("#drafts", key);
    await isOpen(draft);
  }
  await page.reload();
  assert.deepEqual(await page.evaluate(() => ({ ...localStorage })), released.localStorage);
});

visit("two tabs follow each other through edits, deletions, reloads and Back", async (one) => {
  await openFile(one, "a.wsa", "exit");
  const two = await newTab(one.context());
  await append(one, " ; one");
  await shows(two, "#source", "; one");
  await append(two, " two");
  await two.fill("#input", "given");
  await becomes(() => one.inputValue("#input"), "given");
  const newest = [["a.wsa", "exit ; one two", "given"]];
  assert.deepEqual([await source(one), await stored(one)], ["exit ; one two", newest]);

  await two.click("#delete");
  await shows(one, "#unstored", "another tab has deleted");
  assert.deepEqual([await listed(two), await stored(two), await source(one)], [["triangle.wsa"], [], "exit ; one two"]);
  await two.click("#notice button:has-text('Undo')");
  await one.locator("#unstored").waitFor({ state: "hidden" });
  assert.deepEqual([await source(two), await stored(one)], ["exit ; one two", newest]);

  await one.click("#delete");
  await one.reload();
  await one.selectOption("#drafts", "a.wsa");
  await two.goto(`${address}style.css`);
  await append(one, " three");
  await becomes(() => stored(one), [["a.wsa", "exit ; one two three", "given"]]);
  await two.goBack();
  await shows(two, "#source", "three");
  await two.reload();
  assert.deepEqual([await listed(two), await stored(two)], [["triangle.wsa", "a.wsa"], [["a.wsa", "exit ; one two three", "given"]]]);
});

visit("a tab that has missed a change neither deletes, hides nor overwrites it", async (one) => {
  await openFile(one, "a.wsa", "exit");
  const two = await deafTab(one);
  const write = async (added: string, whole: string): Promise<void> => {
    await append(one, added);
    await becomes(async () => (await stored(two))[0]?.[1], whole);
  };
  await write(" ;1", "exit ;1");
  await two.click("#delete");
  await shows(two, "#notice", "Nothing was deleted");
  assert.equal(await source(two), "exit ;1");

  await write("2", "exit ;12");
  await two.fill("#input", "given");
  await becomes(() => stored(one), [["a.wsa", "exit ;12", "given"]]);

  await write("3", "exit ;123");
  await append(two, "x");
  await shows(two, "#notice", "Both versions");
  await becomes(() => stored(one), [["a.wsa", "exit ;123", "given"], ["a.wsa", "exit ;12x", "given"]]);
  assert.equal(new Set(await listed(two)).size, 3);

  await write("4", "exit ;1234");
  await two.goto(`${address}style.css`);
  const three = await newTab(one.context());
  assert.deepEqual([await source(three), (await listed(three)).length], ["exit ;1234", 3]);
});

visit("a program that another tab has deleted outlasts a reload", async (one) => {
  await openFile(one, "a.wsa", "exit");
  await (await newTab(one.context())).click("#delete");
  await shows(one, "#unstored", "another tab has deleted");
  await one.reload();
  await one.selectOption("#drafts", "a.wsa");
  await becomes(() => stored(one), [["a.wsa", "exit", ""]]);
});

visit("a deletion of which no copy can be kept says so, and warns before it is final", async (page) => {
  await openFile(page, "a.wsa", "exit");
  await fillUp(page, "sessionStorage");
  await page.click("#delete");
  await shows(page, "#notice", "only until this page is left");
  const warns = (): Promise<boolean> => page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
  assert.ok(await warns());
  await page.click("#notice button:has-text('Undo')");
  assert.deepEqual([await stored(page), await warns()], [[["a.wsa", "exit", ""]], false]);
});

visit("a link holds everything, and neither it nor Back mixes two programs", async (page) => {
  await openFile(page, "shared.wsa", "inum 0 inum 1 get 0 get 1 add pnum exit");
  await page.fill("#input", "5\n6\n");
  await page.fill("#eof", "keep");
  const [link, shared] = [await linkOf(page), await fields(page)];
  await page.click("#delete");
  await openFile(page, "own.wsa", "exit");
  await page.fill("#name", "mine.wsa");
  await page.fill("#input", "my own");
  await page.check("#lenient");
  const own = await fields(page);

  // In the same document, and in another.
  for (const target of [link, link.replace("#", "?from=mail#")]) {
    await page.goto(target);
    await becomes(() => fields(page), shared);
    assert.equal(await run(page), "11");
    await page.goBack();
    await becomes(() => fields(page), own);
  }
  await page.goto(link.slice(0, -9));
  await shows(page, "#notice", "damaged");
  assert.deepEqual(await stored(page), [["mine.wsa", "exit", "my own"], ["shared.wsa", shared[0], "5\n6\n"]]);
  await page.click("#new");
  assert.ok(await page.isHidden("#notice"));
});

visit("a program that is not stored is marked until it is", async (page) => {
  await openFile(page, "large.wsa", `exit ;${"x".repeat(2000)}`);
  await fillUp(page, "localStorage");
  for (const name of ["a.wsa", "b.wsa"]) {
    await openFile(page, name, "exit");
    await shows(page, "#unstored", "Not stored");
  }
  await page.selectOption("#drafts", "large.wsa");
  assert.deepEqual([await page.isVisible("#unstored"), await listed(page)], [false, ["triangle.wsa", "large.wsa", "Not stored: a.wsa", "Not stored: b.wsa"]]);
  await page.click("#delete");
  await page.reload();
  assert.deepEqual(await listed(page), ["triangle.wsa", "a.wsa", "b.wsa"]);
});
