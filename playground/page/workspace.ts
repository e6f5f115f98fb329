// The draft that is open. It is the truth: the fields report their changes to it and show it, and
// are never read back, as a browser may refill them with those of another program.

import { byId, button, setValue } from "./dom";
import { isSameProgram, type Draft } from "./draft";
import { showDrafts } from "./draft-list";
import { Drafts } from "./drafts";
import type { Edit, Snapshot } from "./editor";
import { EXAMPLES } from "./examples";
import type { Content } from "./files";
import { clearNotice, clearNoticeOfOldText, notify } from "./notice";
import { OptionControls } from "./options";
import { Panes } from "./panes";
import { Runner } from "./runner";
import { noteUse } from "./storage";

/** How long typing must rest before the text is stored and read. */
const REST_MS = 150;
/** No text is ever taken for one of these, so they were chosen. */
const UNRECOGNISED = ["spelling", "hodin"];

export class Workspace {
  private readonly name = byId("name", HTMLInputElement);
  private readonly input = byId("input", HTMLTextAreaElement);
  private readonly options = new OptionControls((options) => {
    if (options.syntax !== undefined) this.recognition = undefined;
    this.change({ options: { ...this.draft.options, ...options }, isChosen: options.syntax !== undefined || this.draft.isChosen });
  });
  readonly panes: Panes = new Panes(this.options, { onEdit: (edit) => this.edited(edit), onBreakpoints: () => this.runner.sendBreakpoints() });
  readonly runner: Runner = new Runner({ draft: () => this.draft, settled: () => this.settled() }, this.panes, this.options);
  private readonly drafts = new Drafts((key, copy) => {
    if (key === this.key) this.remember(copy);
    notify("Another tab has changed the same program. Both versions are in the list, and this tab has kept its own.");
  });
  draft: Draft = EXAMPLES[0];
  private key = "";
  /** As it was opened, so that an undo brings a file's own bytes back. */
  private opened: Content = this.draft;
  /** How each draft was left, so that Undo still works on coming back. */
  private readonly left = new Map<string, { editor: Snapshot; opened: Content }>();
  /** The question for the notation of a paste, while its answer is wanted. */
  private recognition: Promise<void> | undefined;
  private storing: ReturnType<typeof setTimeout> | undefined;
  private reading: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    this.name.addEventListener("input", () => this.change({ name: this.name.value }));
    this.input.addEventListener("input", () => {
      this.change({ input: this.input.value });
      this.runner.forgetFailure();
    });
    byId("kinds", HTMLFieldSetElement).addEventListener("change", () => void this.panes.refresh(this.draft));
    const list = byId("drafts", HTMLSelectElement);
    list.addEventListener("change", () => this.restore(list.value));
  }

  get hasUnstored(): boolean {
    return this.drafts.all.some(({ state, hasNoCopy }) => state === "unstored" || hasNoCopy);
  }

  async settled(): Promise<void> {
    while (this.recognition) await this.recognition;
  }

  open(draft: Draft): void {
    this.drafts.sync();
    this.openKey(this.drafts.add(draft));
  }

  /** The draft that this entry of the tab's history has shown, if it is still there. */
  openRemembered(): void {
    this.drafts.sync();
    const key = this.drafts.choose(history.state?.key ?? this.key) ?? this.drafts.add(EXAMPLES[0]);
    if (key !== this.key) return this.openKey(key);
    this.remember(key);
    this.sync();
  }

  remove(): void {
    const { key, draft } = this;
    if (!this.drafts.remove(key)) {
      this.sync();
      return notify("Nothing was deleted, as another tab has just changed this program.", { isError: true });
    }
    this.openRemembered();
    const caveat = this.drafts.get(key)?.hasNoCopy ? " The browser keeps no copy, so it can be restored only until this page is left or reloaded." : "";
    notify(`${draft.name} is deleted.${caveat}`, { action: button("Undo", () => this.restore(key)) });
  }

  /** Stores what this tab has changed, and shows what others have. */
  sync(): void {
    this.drafts.sync();
    const stored = this.drafts.get(this.key)?.draft;
    if (stored) {
      if (stored.text !== this.draft.text) this.panes.source.follow(stored.text);
      this.show(stored);
    }
    showDrafts(this.drafts.all, this.key, () => this.restore(this.key));
  }

  private restore(key: string): void {
    this.drafts.sync();
    this.drafts.restore(key);
    if (key === this.key) this.sync();
    else this.openKey(key);
  }

  private openKey(key: string): void {
    const draft = this.drafts.get(key)?.draft;
    if (!draft) return;
    this.left.set(this.key, { editor: this.panes.source.snapshot(), opened: this.opened });
    const left = this.left.get(key);
    [this.draft, this.opened, this.recognition] = [draft, left?.opened ?? draft, undefined];
    clearTimeout(this.reading);
    clearNotice();
    this.remember(key);
    this.runner.leaveProgram();
    this.panes.open(draft, left?.editor);
    void this.panes.refresh(draft);
    this.sync();
  }

  private remember(key: string): void {
    this.key = key;
    history.replaceState({ key }, "");
    noteUse(key);
  }

  private edited({ isNew, isFollowed, syntax }: Edit): void {
    if (isFollowed) return;
    const { text } = this.panes.source;
    const original = text === this.opened.text ? this.opened.original : undefined;
    if (isNew || syntax !== undefined) this.recognition = undefined;
    this.change({ text, original, options: { ...this.draft.options, syntax: syntax ?? this.draft.options.syntax } });
    // Even the same text again has cost the panes their marks.
    this.readSoon();
    if (isNew && !this.draft.isChosen && !UNRECOGNISED.includes(this.draft.options.syntax)) this.recognise(text);
  }

  private recognise(text: string): void {
    const recognition = this.panes.notationOf(text).then((syntax) => {
      if (this.recognition !== recognition) return;
      this.recognition = undefined;
      this.change({ options: { ...this.draft.options, syntax: syntax ?? this.draft.options.syntax } });
      this.sync();
      this.readSoon(0);
    });
    this.recognition = recognition;
  }

  private change(changes: Partial<Draft>): void {
    this.show({ ...this.draft, ...changes });
    this.drafts.change(this.key, this.draft);
    clearTimeout(this.storing);
    this.storing = setTimeout(() => this.sync(), REST_MS);
  }

  private show(draft: Draft): void {
    const old = this.draft;
    this.draft = draft;
    setValue(this.name, draft.name);
    setValue(this.input, draft.input);
    this.options.show(draft.options);
    this.panes.source.setNotation(draft.options.syntax);
    if (draft.options.syntax !== old.options.syntax) this.panes.fitView(draft.options.syntax);
    // The Rust and the problems name the file.
    if (draft.name !== old.name) this.readSoon();
    if (isSameProgram(old, draft)) return;
    clearNoticeOfOldText();
    this.runner.programHasChanged();
    this.readSoon();
  }

  private readSoon(delay = REST_MS): void {
    this.panes.markStale();
    clearTimeout(this.reading);
    this.reading = setTimeout(() => this.recognition ?? this.panes.refresh(this.draft), delay);
  }
}
