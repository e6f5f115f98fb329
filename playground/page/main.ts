// Joins the parts of the page around the draft that is open.

import { byId, notify, onClick } from "./dom";
import { Drafts, type Draft } from "./drafts";
import { EXAMPLES } from "./examples";
import { Language } from "./language";
import { OptionControls } from "./options";
import { Panes } from "./panes";
import { DEFAULT_OPTIONS, type Move } from "./protocol";
import { Runner } from "./runner";
import { download, fromFile, fromLink, LINK_START, MOST_BYTES, toLink } from "./sharing";

/** How long typing must rest before the text is stored and read. */
const REST_MS = 150;
const KEYS: Record<string, Move> = { F8: "continue", F10: "step", "Shift+F8": "reverse-continue", "Shift+F10": "reverse-step" };

const [name, file] = [byId("name", HTMLInputElement), byId("file", HTMLInputElement)];
const [draftList, exampleList] = [byId("drafts", HTMLSelectElement), byId("examples", HTMLSelectElement)];
const input = byId("input", HTMLTextAreaElement);
const drafts = new Drafts();
const detector = new Language();
const options = new OptionControls(() => {
  panes.source.setNotation(options.value.syntax);
  changed();
});
const panes = new Panes(options, (isNew) => {
  original = undefined;
  changed();
  if (isNew) void recognise();
});
const runner = new Runner({ draft, breakpoints: () => panes.breakpoints, point: (index) => panes.point(index) }, options);

let key = "";
let original: string | undefined;
let resting: ReturnType<typeof setTimeout> | undefined;

function draft(): Draft {
  return { name: name.value, text: panes.source.text, options: options.value, input: input.value, original };
}

function save(): void {
  if (key === "") return;
  const wasStored = !drafts.hasUnstored;
  key = drafts.save(key, draft());
  if (wasStored && drafts.hasUnstored) notify("This browser will not store the program. Download it to keep it.", true);
  draftList.replaceChildren(...drafts.all.map(([other, one]) => new Option(one.name, other, false, other === key)));
}

function changed(): void {
  runner.textHasChanged();
  clearTimeout(resting);
  resting = setTimeout(() => {
    save();
    void panes.refresh(draft());
  }, REST_MS);
}

/** Shows the form that the source is not in. */
function chooseView(): void {
  if (panes.kind !== "rust" && panes.kind !== "fast") panes.kind = options.value.syntax === "asm" ? "ws" : "asm";
}

async function recognise(): Promise<void> {
  const asked = key;
  const outcome = await detector.ask("detect", panes.source.text);
  if (!outcome || "error" in outcome || asked !== key) return;
  options.change({ syntax: outcome.answer });
  chooseView();
}

function open(next: Draft, nextKey?: string): void {
  save();
  key = nextKey ?? drafts.keyFor(next);
  [name.value, input.value, options.value, original] = [next.name, next.input, next.options, next.original];
  runner.clear();
  panes.open(next);
  chooseView();
  save();
  void panes.refresh(draft());
}

function openStored(stored: string | undefined): void {
  const found = drafts.get(stored ?? "");
  open(found ?? EXAMPLES[0], found && stored);
}

async function openLink(): Promise<void> {
  const { hash } = location;
  if (!hash.startsWith(LINK_START)) return;
  history.replaceState(null, "", location.pathname + location.search);
  try {
    open(await fromLink(hash));
  } catch {
    notify("This link is damaged, or was cut short. Ask for it again; your own programs are untouched.", true);
  }
}

async function openFile(chosen: File): Promise<void> {
  if (chosen.size > MOST_BYTES) return notify(`${chosen.name} is too large for this page; use the command.`, true);
  const content = fromFile(new Uint8Array(await chosen.arrayBuffer()));
  const isAssembly = /\.(wsa|wsasm|asm)$/i.test(chosen.name);
  open({ name: chosen.name, input: "", options: { ...DEFAULT_OPTIONS, syntax: isAssembly ? "asm" : "ws" }, ...content });
  if (!isAssembly) await recognise();
}

async function share(): Promise<void> {
  const link = new URL(await toLink(draft()), location.href).href;
  const field = byId("link", HTMLInputElement);
  field.value = link;
  byId("sharing", HTMLDialogElement).showModal();
  field.select();
  await navigator.clipboard?.writeText(link).catch(() => {});
}

onClick("new", () => open({ name: "untitled.wsa", text: "", input: "", options: DEFAULT_OPTIONS }));
onClick("open", () => file.click());
onClick("download", () => download(name.value, draft()));
onClick("download-view", () => {
  const extension = { asm: "wsa", ws: "ws", rust: "rs", fast: "rs" }[panes.kind];
  download(`${name.value.replace(/\.\w*$/, "")}.${extension}`, { text: panes.other.text });
});
onClick("share", share);
onClick("delete", () => {
  if (!confirm(`Delete ${name.value} from this browser?`)) return;
  drafts.remove(key);
  key = "";
  openStored(drafts.last());
});
file.addEventListener("change", async () => {
  for (const chosen of file.files ?? []) await openFile(chosen);
  file.value = "";
});
exampleList.append(...EXAMPLES.map((example) => new Option(example.name)));
exampleList.addEventListener("change", () => {
  const chosen = EXAMPLES[exampleList.selectedIndex - 1];
  exampleList.selectedIndex = 0;
  if (chosen) open(chosen);
});
draftList.addEventListener("change", () => openStored(draftList.value));
byId("kinds", HTMLFieldSetElement).addEventListener("change", () => void panes.refresh(draft()));
for (const field of [name, input]) field.addEventListener("input", save);

addEventListener("keydown", (event) => {
  const move = document.body.classList.contains("debugging") ? KEYS[(event.shiftKey ? "Shift+" : "") + event.key] : undefined;
  const starts = event.key === "Enter" && (event.ctrlKey || event.metaKey);
  if (move) runner.move(move);
  if (starts) runner.start(event.shiftKey ? "debug" : "run");
  if (move || starts) event.preventDefault();
}, { capture: true });
addEventListener("hashchange", openLink);
addEventListener("pagehide", save);
addEventListener("beforeunload", (event) => {
  save();
  if (drafts.hasUnstored) event.preventDefault();
});

openStored(drafts.last());
void openLink();
