// Running and debugging: the buttons, the output, and the worker behind them.

import { byId, make, onClick } from "./dom";
import type { Draft } from "./drafts";
import { inspect } from "./inspector";
import type { OptionControls } from "./options";
import { MOST_OUTPUT, type MachineState, type Move, type Order, type Report } from "./protocol";

type Phase = "idle" | "running" | "reading" | "stopped";

export interface Desk {
  draft(): Draft;
  breakpoints(): number[];
  /** Marks the instruction that is next, or that has failed. */
  point(index: number | undefined): void;
}

const MOVES: Move[] = ["reverse-continue", "reverse-step", "step", "continue"];
const MOST_LINES = 2000;

export class Runner {
  private readonly output = byId("output", HTMLPreElement);
  private readonly line = byId("line", HTMLInputElement);
  private readonly desk: Desk;
  private readonly options: OptionControls;
  private worker: Worker | undefined;
  private phase: Phase = "idle";
  private isDebugging = false;
  private state: MachineState | undefined;

  constructor(desk: Desk, options: OptionControls) {
    [this.desk, this.options] = [desk, options];
    onClick("run", () => this.start("run"));
    onClick("debug", () => this.start("debug"));
    onClick("stop", () => this.stop("Stopped"));
    onClick("pause", () => this.send({ kind: "pause" }));
    onClick("close", () => this.answer({ kind: "close" }));
    for (const move of MOVES) onClick(move, () => this.move(move));
    byId("prompt", HTMLFormElement).addEventListener("submit", (event) => {
      event.preventDefault();
      this.print(`${this.line.value}\n`, false);
      this.answer({ kind: "input", text: `${this.line.value}\n` });
    });
    this.enter("idle", "");
  }

  start(kind: "run" | "debug"): void {
    this.clear();
    this.isDebugging = kind === "debug";
    this.worker = new Worker("run.js", { type: "module" });
    this.worker.onmessage = ({ data }: MessageEvent<Report>): void => this.hear(data);
    this.worker.onerror = (): void => this.hear({ kind: "failed", error: "the interpreter could not be loaded" });
    const { input, ...program } = this.desk.draft();
    this.send({ kind, program, input });
    this.enter("running", "Running…");
  }

  move(move: Move): void {
    if (this.phase !== "stopped") return;
    this.send({ kind: "move", move, breakpoints: this.desk.breakpoints() });
    this.enter("running", "Running…");
  }

  /** The debugger's places are those of the old text. */
  textHasChanged(): void {
    if (this.isDebugging) this.stop("The program has changed");
    this.desk.point(undefined);
  }

  clear(): void {
    this.stop("");
    this.output.textContent = "";
    this.showError(undefined);
    byId("cut", HTMLElement).hidden = true;
  }

  private stop(status: string): void {
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
    [this.worker, this.state, this.isDebugging] = [undefined, undefined, false];
    this.desk.point(undefined);
    this.enter("idle", status);
  }

  private send(order: Order): void {
    this.worker?.postMessage(order);
  }

  private answer(order: Order): void {
    this.line.value = "";
    this.send(order);
    this.enter("running", "Running…");
  }

  private hear(report: Report): void {
    switch (report.kind) {
      case "output":
        return this.print(report.text, report.isCut);
      case "reading":
        this.enter("reading", "Waiting for input");
        return this.line.focus();
      case "finished":
        return this.stop(`Finished in ${report.seconds.toFixed(2)} s`);
      case "failed":
        this.stop("Failed");
        this.desk.point(report.index);
        return this.showError(report.error);
      case "stopped": {
        const { state } = report;
        inspect(state, this.state);
        this.state = state;
        this.desk.point(state.hasEnded ? undefined : state.index);
        this.showError(state.error ?? undefined);
        return this.enter("stopped", `${state.hasEnded ? "Ended" : "Paused"} at step ${state.steps}`);
      }
    }
  }

  private print(text: string, isCut: boolean): void {
    const whole = (isCut ? "" : this.output.textContent) + text;
    const kept = whole.slice(-MOST_OUTPUT).split("\n").slice(-MOST_LINES).join("\n");
    if (isCut || kept.length < whole.length) byId("cut", HTMLElement).hidden = false;
    this.output.textContent = kept;
    this.output.scrollTop = this.output.scrollHeight;
  }

  private showError(error: string | undefined): void {
    const again = this.isDebugging ? "debug" : "run";
    const shown = error === undefined ? [] : [make("pre", "", error), ...this.options.offers(error, () => this.start(again))];
    byId("error", HTMLDivElement).replaceChildren(...shown);
  }

  private enter(phase: Phase, status: string): void {
    this.phase = phase;
    // Not `disabled`, which would take the keyboard's focus away at each step.
    const allow = (id: string, isAllowed: boolean): void => byId(id, HTMLButtonElement).setAttribute("aria-disabled", `${!isAllowed}`);
    allow("stop", phase !== "idle");
    allow("pause", phase === "running" || phase === "reading");
    for (const move of MOVES) allow(move, phase === "stopped");
    byId("status", HTMLElement).textContent = status;
    byId("prompt", HTMLFormElement).hidden = phase !== "reading";
    document.body.classList.toggle("debugging", this.isDebugging);
  }
}
