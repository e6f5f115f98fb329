// One run. The page stops it by ending this worker.

import load, { Debugger, Machine } from "../../pkg/ws_playground.js";
import { endOf, MOST_OUTPUT, type MachineState, type Order, type Report } from "../protocol";

/** How long it works before it looks for orders. */
const WORK_MS = 20;

type Advance =
  | { status: "busy" }
  | { status: "reading"; readsNumber: boolean }
  | { status: "finished" }
  | { status: "failed"; error: string; places: number[] };

const loaded = load({ module_or_path: "ws2rs.wasm" });
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const output = { text: "", isCut: false, undrawn: 0 };
/** A message to itself lets orders in, without the delay of a timer. */
const turns = new MessageChannel();
let run: Machine | Debugger | undefined;
let isWorking = false;
let isClosed = false;
let addresses = "";
let seconds = 0;

function report(message: Report): void {
  postMessage(message);
}

function collect(from: Machine | Debugger): void {
  output.text += decoder.decode(from.takeOutput(), { stream: true });
  if (output.text.length > 2 * MOST_OUTPUT) [output.text, output.isCut] = [endOf(output.text), true];
}

function flush(): void {
  if (output.text === "") return;
  report({ kind: "output", text: output.text, isCut: output.isCut });
  Object.assign(output, { text: "", isCut: false, undrawn: output.undrawn + 1 });
}

function stateOf(session: Debugger): MachineState {
  return JSON.parse(session.state(addresses));
}

/** These two do a slice of work, and give what it has come to if the run must now wait. */
function advanceMachine(machine: Machine): Report | undefined {
  const start = performance.now();
  const advance: Advance = JSON.parse(machine.advance());
  seconds += (performance.now() - start) / 1000;
  collect(machine);
  if (advance.status === "busy") return undefined;
  if (advance.status === "reading") return isClosed ? feed("") : { kind: "reading", readsNumber: advance.readsNumber };
  output.text += decoder.decode();
  return advance.status === "failed" ? { kind: "failed", ...advance } : { kind: "finished", seconds };
}

function advanceDebugger(session: Debugger): Report | undefined {
  const status = session.advance();
  collect(session);
  if (status === "busy") return undefined;
  if (status === "reading" && isClosed) return feed("");
  const state = stateOf(session);
  return status === "reading" ? { kind: "reading", readsNumber: state.readsNumber, state } : { kind: "stopped", state };
}

function feed(text: string): undefined {
  isClosed = text === "";
  run?.feed(new TextEncoder().encode(text));
}

function work(): void {
  for (const start = performance.now(); run && performance.now() - start < WORK_MS; ) {
    const waiting = run instanceof Machine ? advanceMachine(run) : advanceDebugger(run);
    if (!waiting) continue;
    isWorking = false;
    flush();
    return report(waiting);
  }
  // While the page draws, the run goes on, and only the end of its output is kept.
  if (output.undrawn === 0) flush();
  turns.port2.postMessage(null);
}

function resume(): void {
  if (isWorking) return;
  isWorking = true;
  work();
}

function obey(order: Order): void {
  const session = run instanceof Debugger ? run : undefined;
  switch (order.kind) {
    case "run":
    case "debug":
      run = new (order.kind === "run" ? Machine : Debugger)(JSON.stringify(order.program));
      return resume();
    case "input":
      feed(order.text);
      return resume();
    case "drawn":
      output.undrawn--;
      return;
    case "move":
      session?.setOut(order.move, order.last);
      return resume();
    case "pause":
      session?.pause();
      return resume();
    case "breakpoints":
      return session?.stopAt(Uint32Array.from(order.indices));
    case "cells":
      addresses = order.addresses;
      return session && !isWorking ? report({ kind: "cells", wanted: stateOf(session).wanted }) : undefined;
  }
}

function attempt(act: () => void): void {
  loaded.then(act).catch((error: unknown) => report({ kind: "failed", error: String(error) }));
}

turns.port1.onmessage = (): void => attempt(work);
onmessage = ({ data }: MessageEvent<Order>): void => attempt(() => obey(data));
