// What the tests of the page share.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import type { BrowserContext, BrowserContextOptions, Page } from "playwright-core";
import { launch, statusIs } from "../tools/browser";
import { serve } from "../tools/server";

export { openFile, statusIs } from "../tools/browser";

const [[server, served], browser] = await Promise.all([serve("dist", 0), launch()]);
after(() => Promise.all([browser.close(), server.close()]));

export const address = served;
/** Prints 7. */
export const SEVEN = "   \t\t\t\n\t\n \t\n\n\n";
export const PHONE: BrowserContextOptions = { viewport: { width: 390, height: 720 } };

/** Waits until the page has read its text. */
export async function settle(page: Page): Promise<void> {
  await page.waitForFunction(() => document.querySelectorAll("[aria-busy=false]").length === 2);
}

export async function newTab(context: BrowserContext, url = address): Promise<Page> {
  const page = await context.newPage();
  await page.goto(url);
  await settle(page);
  return page;
}

/** A test that starts as a new visitor. It fails on any exception in the page, or request to another host. */
export function visit(name: string, use: (page: Page) => Promise<void>, options: BrowserContextOptions = {}): void {
  test(name, async () => {
    const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
    const faults: string[] = [];
    context.setDefaultTimeout(20_000);
    context.on("request", (request) => /^(blob|data):/.test(request.url()) || request.url().startsWith(address) || faults.push(request.url()));
    context.on("weberror", (error) => faults.push(String(error.error())));
    try {
      await use(await newTab(context));
    } finally {
      await context.close();
      assert.deepEqual(faults, []);
    }
  });
}

export async function shows(page: Page, selector: string, text: string | RegExp): Promise<void> {
  await page.locator(selector, { hasText: text }).first().waitFor();
}

/** Asks until the answer is the expected one, and else fails with the last. */
export async function becomes<T>(ask: () => Promise<T>, expected: T): Promise<void> {
  for (const end = Date.now() + 20_000; ; await new Promise((resolve) => setTimeout(resolve, 25))) {
    try {
      return assert.deepEqual(await ask(), expected);
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

export async function output(page: Page): Promise<string> {
  return (await page.textContent("#output")) ?? "";
}

export async function run(page: Page, status = "Finished"): Promise<string> {
  await page.click("#run");
  await statusIs(page, status);
  return output(page);
}

export async function pasteInto(page: Page, selector: string, text: string): Promise<void> {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.focus(selector);
  await page.keyboard.press("Control+a");
  await page.keyboard.press("Control+v");
}

/** Over the whole source. */
export function paste(page: Page, text: string): Promise<void> {
  return pasteInto(page, "#source .cm-content", text);
}

/** Presses keys in the source. */
export async function press(page: Page, ...keys: string[]): Promise<void> {
  await page.focus("#source .cm-content");
  for (const key of keys) await page.keyboard.press(key);
}

export async function append(page: Page, text: string): Promise<void> {
  await press(page, "Control+End");
  await page.keyboard.insertText(text);
}

export async function downloaded(page: Page, button = "#download"): Promise<{ name: string; bytes: Buffer }> {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** The open program's text, by copying it. A browser stops a page that downloads too often. */
export async function source(page: Page): Promise<string> {
  await page.evaluate(() => navigator.clipboard.writeText(""));
  await press(page, "Control+a", "Control+c");
  return page.evaluate(() => navigator.clipboard.readText());
}

export async function linkOf(page: Page): Promise<string> {
  await page.click("#share");
  await page.locator("#sharing[open]").waitFor();
  const link = await page.inputValue("#link");
  await page.keyboard.press("Escape");
  return link;
}
