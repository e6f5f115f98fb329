// One run. The page stops it by ending this worker.

import load, { Debugger, Machine } from "../../pkg/ws_playground.js";
import { MOST_OUTPUT, type Move, type Order, type Report } from "../protocol";

const REPORT_EVERY_MS = 60;

type Advance = { status: "busy" | "reading" | "finished" } | { status: "failed"; error: string; index: number };

const loaded = load({ module_or_path: "ws2rs.wasm" });
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const input = { waiting: "", isClosed: false, wake: (): void => {} };
const output = { text: "", isCut: false, sentAt: 0 };
let session: Debugger | undefined;
let isPaused = false;

function report(message: Report): void {
  postMessage(message);
}

function collect(run: Machine | Debugger): void {
  output.text += decoder.decode(run.takeOutput(), { stream: true });
  if (output.text.length > 2 * MOST_OUTPUT) {
    output.text = output.text.slice(-MOST_OUTPUT);
    output.isCut = true;
  }
  if (performance.now() - output.sentAt > REPORT_EVERY_MS) flush();
}

function flush(): void {
  if (output.text === "") return;
  report({ kind: "output", text: output.text, isCut: output.isCut });
  Object.assign(output, { text: "", isCut: false, sentAt: performance.now() });
}

async function feed(run: Machine | Debugger): Promise<void> {
  if (input.waiting === "" && !input.isClosed) {
    flush();
    report({ kind: "reading" });
    await new Promise<void>((resolve) => (input.wake = resolve));
  }
  if (isPaused) return;
  run.feed(new TextEncoder().encode(input.waiting));
  input.waiting = "";
}

async function run(machine: Machine): Promise<void> {
  let [seconds, since] = [0, performance.now()];
  for (;;) {
    const advance: Advance = JSON.parse(machine.advance());
    collect(machine);
    if (advance.status === "busy") continue;
    seconds += (performance.now() - since) / 1000;
    if (advance.status === "reading") {
      await feed(machine);
      since = performance.now();
      continue;
    }
    output.text += decoder.decode();
    flush();
    return report(advance.status === "failed" ? { kind: "failed", ...advance } : { kind: "finished", seconds });
  }
}

async function move(session: Debugger, command: Move): Promise<void> {
  isPaused = false;
  while (!isPaused) {
    const status = session.go(command);
    collect(session);
    if (status === "stopped") break;
    await (status === "reading" ? feed(session) : new Promise((resolve) => setTimeout(resolve)));
  }
  flush();
  report({ kind: "stopped", state: JSON.parse(session.state()) });
}

async function obey(order: Order): Promise<void> {
  await loaded;
  switch (order.kind) {
    case "run":
      input.waiting = order.input;
      return run(new Machine(JSON.stringify(order.program)));
    case "debug":
      input.waiting = order.input;
      session = new Debugger(JSON.stringify(order.program));
      return report({ kind: "stopped", state: JSON.parse(session.state()) });
    case "move":
      session?.stopAt(Uint32Array.from(order.breakpoints));
      return session && move(session, order.move);
    case "input":
      input.waiting += order.text;
      return input.wake();
    case "close":
      input.isClosed = true;
      return input.wake();
    case "pause":
      isPaused = true;
      return input.wake();
  }
}

onmessage = ({ data }: MessageEvent<Order>): void => {
  obey(data).catch((error: unknown) => report({ kind: "failed", error: String(error) }));
};
