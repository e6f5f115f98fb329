// @ts-check
// Uses the example page in headless Chromium: node page.mjs BROWSER PAGE_FOLDER PROFILE_FOLDER
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const [browserPath, folder, profile] = process.argv.slice(2);
/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

const server = createServer(async (request, response) => {
  const path = new URL(request.url ?? "", "http://127.0.0.1").pathname;
  const body = await readFile(folder + path).catch(() => undefined);
  response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "" }).end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");
const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());

const flags = ["--headless", "--remote-debugging-pipe", `--user-data-dir=${profile}`];
flags.push("--disable-background-networking", "--disable-dev-shm-usage", "--no-proxy-server");
flags.push("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
// Chromium will not start its sandbox as root.
if (process.getuid?.() === 0) flags.push("--no-sandbox");
const browser = spawn(browserPath, flags, { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });
process.on("exit", () => browser.kill());

/** @type {Map<number, (result: any) => void>} */
const waiting = new Map();
let received = "";
/** @type {import("node:stream").Readable} */ (browser.stdio[4])
  .setEncoding("utf8")
  .on("data", (/** @type {string} */ text) => {
    const messages = (received + text).split("\0");
    received = messages.pop() ?? "";
    for (const { id, result } of messages.map((one) => JSON.parse(one))) waiting.get(id)?.(result);
  });

/**
 * One request of the DevTools protocol.
 * @type {(method: string, params: object, sessionId?: string) => Promise<any>}
 */
const ask = (method, params, sessionId) =>
  new Promise((resolve) => {
    const id = waiting.size + 1;
    waiting.set(id, resolve);
    const requests = /** @type {import("node:stream").Writable} */ (browser.stdio[3]);
    requests.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
  });

const { targetId } = await ask("Target.createTarget", { url: `http://127.0.0.1:${port}/index.html` });
const { sessionId } = await ask("Target.attachToTarget", { targetId, flatten: true });

/** @type {(expression: string) => Promise<any>} */
const evaluate = async (expression) =>
  (await ask("Runtime.evaluate", { expression }, sessionId))?.result.value;

/** @type {(id: string, text: string) => Promise<void>} */
async function waitFor(id, text) {
  let shown = "";
  for (let tries = 0; tries < 600 && !shown.includes(text); tries++) {
    await sleep(100);
    shown = (await evaluate(`document.getElementById("${id}")?.textContent`)) ?? "";
  }
  assert.ok(shown.includes(text), `#${id} shows "${shown}", not "${text}"`);
}

/** @type {(text: string) => Promise<void>} */
const send = (text) =>
  evaluate(`document.getElementById("line").value = "${text}"; document.forms[0].requestSubmit()`);
/** @type {() => Promise<void>} */
const restart = () => evaluate(`document.getElementById("restart").click()`);

// The angle brackets would vanish if output were taken for markup.
await waitFor("output", "Count the primes <below>: ");
await send("100000");
await waitFor("output", "π(100000) = 9592");

// This would take years, so a page that answers at all is responsive.
await send("1000000000000000");
await waitFor("status", "Working");
await restart();
await waitFor("status", "Waiting for input");

await send("many");
await waitFor("status", "primes.wsa:");
await restart();
await send("0");
await waitFor("status", "Finished");
console.log("the page works");

ask("Browser.close", {});
await once(browser, "exit");
server.close();
