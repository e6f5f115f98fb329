// Running and debugging: the buttons, and the worker behind them.

import { byId, make, onClick } from "./dom";
import { isSameProgram, type Draft } from "./draft";
import { Input, type Typed } from "./input";
import { clearInspector, inspect, showWanted } from "./inspector";
import type { OptionControls } from "./options";
import { Output } from "./output";
import type { Panes } from "./panes";
import { Prompt } from "./prompt";
import type { MachineState, Move, Order, Program, Report } from "./protocol";
import { rewordReport, type Offer } from "./wording";

type Phase = "idle" | "running" | "reading" | "stopped";

export interface Desk {
  draft(): Draft;
  /** Resolves once the notation of a paste is known. */
  settled(): Promise<void>;
}

interface Run {
  worker: Worker;
  program: Program;
  isDebugging: boolean;
  /** Where the debugger has last waited. */
  state?: MachineState;
  /** The read that waits for input, if any. */
  reading?: { readsNumber: boolean };
}

const MOVES: Move[] = ["reverse-continue", "reverse-step", "step", "over", "out", "continue"];
const OTHER_TEXT_FIELDS = "input:not([type]), textarea:not(#line)";

export class Runner {
  private readonly output = new Output();
  private readonly prompt = new Prompt((text, isLast) => this.give(text, isLast));
  private readonly addresses = byId("addresses", HTMLInputElement);
  private readonly desk: Desk;
  private readonly panes: Panes;
  private readonly options: OptionControls;
  private input = new Input("");
  private run: Run | undefined;
  private phase: Phase = "idle";
  /** Counts all that makes an awaited answer worthless. */
  private epoch = 0;

  constructor(desk: Desk, panes: Panes, options: OptionControls) {
    [this.desk, this.panes, this.options] = [desk, panes, options];
    onClick("run", () => this.start("run"));
    onClick("debug", () => this.start("debug"));
    onClick("stop", () => this.run && this.stop("Stopped"));
    onClick("pause", () => this.pause());
    for (const move of MOVES) onClick(move, () => this.move(move));
    this.addresses.addEventListener("input", () => this.send({ kind: "cells", addresses: this.addresses.value }));
    this.enter("idle", "");
  }

  /** `typed` is replayed. */
  async start(kind: "run" | "debug", typed?: Typed): Promise<void> {
    this.clear();
    await this.desk.settled();
    this.clear();
    const { name, text, options, input } = this.desk.draft();
    const worker = new Worker("run.js", { type: "module" });
    const run: Run = { worker, program: { name, text, options }, isDebugging: kind === "debug" };
    worker.onmessage = ({ data }: MessageEvent<Report>): void => this.hear(run, data);
    worker.onerror = (): void => this.hear(run, { kind: "failed", error: "the interpreter could not be loaded" });
    [this.run, this.input] = [run, new Input(input, typed)];
    this.prompt.fill(typed?.unsent ?? "");
    this.panes.trackEdits();
    this.send({ kind: "cells", addresses: this.addresses.value });
    this.send({ kind, program: run.program });
    this.sendBreakpoints();
    this.enter("running", "Running…");
    this.bringIntoView();
  }

  move(move: Move): void {
    if (!this.run?.state || !this.allows(move)) return;
    this.run.reading = undefined;
    this.send({ kind: "move", move, last: this.panes.endOfForm(this.run.state.places[0] ?? 0) });
    this.enter("running", "Running…");
  }

  sendBreakpoints(): void {
    if (this.run?.isDebugging) this.send({ kind: "breakpoints", indices: this.panes.breakpoints });
  }

  /** The debugger's places are those of the old program. A plain run goes on, and says so. */
  programHasChanged(): void {
    if (this.run?.isDebugging) this.stop("The program has changed");
    this.showIfOutdated();
    this.forgetFailure();
  }

  /** Its cause may be gone, once the program or its input has changed. */
  forgetFailure(): void {
    if (this.run) return;
    this.epoch++;
    this.panes.point([]);
    this.showError(undefined);
    if (byId("status", HTMLElement).textContent === "Failed") this.enter("idle", "");
  }

  leaveProgram(): void {
    this.clear();
    this.addresses.value = "";
  }

  private get isOutdated(): boolean {
    return this.run !== undefined && !isSameProgram(this.run.program, this.desk.draft());
  }

  private clear(): void {
    this.input = new Input("");
    this.stop("");
    this.output.clear();
    this.prompt.showUnread([]);
  }

  private stop(status: string): void {
    this.epoch++;
    if (this.run) {
      this.run.worker.onmessage = null;
      this.run.worker.terminate();
      this.input.typed.unsent = this.prompt.take();
    }
    this.run = undefined;
    this.panes.point([]);
    this.showError(undefined);
    clearInspector();
    this.enter("idle", status);
  }

  private send(order: Order): void {
    this.run?.worker.postMessage(order);
  }

  private pause(): void {
    if (!this.run || !this.allows("pause")) return;
    this.run.reading = undefined;
    this.send({ kind: "pause" });
  }

  private give(text: string, isLast: boolean): void {
    this.input.add(text);
    this.input.typed.isClosed ||= isLast;
    this.output.follow();
    this.feed();
    this.showInput();
  }

  /** Gives whether a read that was waiting has got something. */
  private feed(): boolean {
    const chunk = this.run?.reading && this.input.next(this.run.reading.readsNumber);
    if (!this.run || !chunk) return false;
    this.run.reading = undefined;
    this.output.print(chunk.echo, false);
    this.send({ kind: "input", text: chunk.text });
    this.enter("running", "Running…");
    return true;
  }

  private hear(run: Run, report: Report): void {
    switch (report.kind) {
      case "output":
        return this.draw(run, report.text, report.isCut);
      case "reading":
        run.reading = report;
        return this.feed() ? undefined : this.ask(run, report.state);
      case "stopped":
        run.reading = undefined;
        this.showState(run, report.state);
        return this.enter("stopped", `${report.state.hasEnded ? "Ended" : "Paused"} at step ${report.state.steps}`);
      case "cells":
        return showWanted(report.wanted);
      case "finished":
        return this.stop(`Finished in ${report.seconds.toFixed(2)} s`);
      case "failed":
        return void this.fail(run, report.error, report.places ?? []);
    }
  }

  /** The page then rests for as long as it has worked, so that it is never kept busy. */
  private draw(run: Run, text: string, isCut: boolean): void {
    const start = performance.now();
    this.output.print(text, isCut);
    setTimeout(() => setTimeout(() => run.worker.postMessage({ kind: "drawn" } satisfies Order), performance.now() - start), 25);
  }

  private ask(run: Run, state: MachineState | undefined): void {
    if (state) this.showState(run, state);
    this.enter("reading", state ? `Waiting for input at step ${state.steps}` : "Waiting for input");
    // Someone who has gone on editing, or is in another field, is left there.
    if (this.isOutdated || document.activeElement?.matches(OTHER_TEXT_FIELDS)) return;
    this.prompt.focus();
    this.bringIntoView();
  }

  private showState(run: Run, state: MachineState): void {
    inspect(state, run.state);
    run.state = state;
    this.panes.point(state.hasEnded ? [] : state.places);
    this.showError(state.error ?? undefined, "debug");
  }

  private async fail(run: Run, error: string, places: number[]): Promise<void> {
    this.stop("Failed");
    const [now, epoch] = [this.desk.draft(), this.epoch];
    const isEdited = !isSameProgram(run.program, now);
    this.showError(isEdited ? `${error}\n\nThis is about the program as it was when the run began.` : error, run.isDebugging ? "debug" : "run");
    const marked = isEdited ? await this.panes.trace(places, run.program, now) : places;
    if (epoch === this.epoch) this.panes.point(marked);
  }

  private showError(error: string | undefined, again: "run" | "debug" = "run"): void {
    const offers: Offer[] = [];
    const { typed } = this.input;
    const text = error === undefined ? [] : [make("pre", "", rewordReport(error, offers))];
    byId("error", HTMLDivElement).replaceChildren(...this.options.offers(offers, () => void this.start(again, typed)), ...text);
  }

  /** On a narrow screen, the output lies below the source. */
  private bringIntoView(): void {
    byId(this.run?.isDebugging ? "side" : "results", HTMLElement).scrollIntoView({ block: "nearest" });
  }

  private allows(action: Move | "pause" | "stop"): boolean {
    const { phase, run } = this;
    if (action === "stop") return phase !== "idle";
    if (action === "pause") return run?.state !== undefined && phase !== "stopped";
    if (action.startsWith("reverse")) return phase === "stopped" || phase === "reading";
    return phase === "stopped" && (action !== "out" || run?.state?.depth !== 0);
  }

  private showInput(): void {
    const isOpen = this.phase !== "idle" && !this.input.typed.isClosed;
    this.prompt.show(!isOpen ? "hidden" : this.phase === "reading" ? "reading" : "early");
    const { unread, typed: { unsent } } = this.input;
    this.prompt.showUnread(this.phase === "idle" && unsent ? [...unread, unsent] : unread);
  }

  private showIfOutdated(): void {
    byId("outdated", HTMLDivElement).textContent = this.isOutdated ? "This run is of the program as it was. Press Run to use your changes." : "";
  }

  private enter(phase: Phase, status: string): void {
    this.phase = phase;
    // Not `disabled`, which would take the keyboard's focus away at each step.
    for (const action of [...MOVES, "pause", "stop"] as const) byId(action, HTMLButtonElement).ariaDisabled = `${!this.allows(action)}`;
    byId("status", HTMLElement).textContent = status;
    this.showInput();
    this.showIfOutdated();
    document.body.classList.toggle("debugging", this.run?.isDebugging ?? false);
    document.body.classList.toggle("moving", phase === "running");
  }
}
