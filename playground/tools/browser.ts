// The built page in headless Chromium, for the tests and the benchmark.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Browser, type Page } from "playwright-core";

export async function launch(): Promise<Browser> {
  const folders = (process.env["PATH"] ?? "").split(delimiter);
  const found = ["chromium", "google-chrome"].flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  const executablePath = process.env["CHROMIUM"] ?? found;
  if (!executablePath) throw new Error("put `chromium` on the PATH, or set CHROMIUM");
  return chromium.launch({ executablePath });
}

/** Opens a new file as a person would, and waits until the view beside it is that file's. */
export async function openFile(page: Page, name: string, content: string | Buffer): Promise<void> {
  const before = await page.inputValue("#drafts");
  await page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(content) });
  await page.locator(`#drafts option:checked:not([value="${before}"])`, { hasText: name }).waitFor({ state: "attached" });
  await page.locator("#view[aria-busy=false]").waitFor();
}

export async function statusIs(page: Page, text: string | RegExp): Promise<void> {
  await page.locator("#status", { hasText: text }).waitFor();
}
