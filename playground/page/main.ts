// The page's menu, its shortcuts, and the ways in which a program comes and goes.

import { byId, onClick } from "./dom";
import { EXAMPLES } from "./examples";
import { download, fileName, fromFile, LARGEST_FILE, notationByName, onDrop } from "./files";
import { fromLink, LINK_START, toLink } from "./links";
import { notify } from "./notice";
import { DEFAULT_OPTIONS, type Move } from "./protocol";
import { headline } from "./wording";
import { Workspace } from "./workspace";

const KEYS: Record<string, Move> = {
  F7: "over",
  F8: "continue",
  F10: "step",
  "Shift+F7": "out",
  "Shift+F8": "reverse-continue",
  "Shift+F10": "reverse-step",
};

const [file, exampleList] = [byId("file", HTMLInputElement), byId("examples", HTMLSelectElement)];
const workspace = new Workspace();
const { panes, runner } = workspace;

async function followAddress(): Promise<void> {
  const { hash } = location;
  if (hash.startsWith(LINK_START)) history.replaceState(null, "", location.pathname + location.search);
  workspace.openRemembered();
  if (!hash.startsWith(LINK_START)) return;
  const draft = await fromLink(hash).catch(() => undefined);
  if (draft) workspace.open(draft);
  else notify("This link is damaged, or was cut short. Ask for it again; your own programs are untouched.", { isError: true });
}

/** Gives why it cannot be opened, if so. */
async function openFile(chosen: File): Promise<string | undefined> {
  if (chosen.size > LARGEST_FILE) return `${chosen.name} is larger than the ${LARGEST_FILE >> 20} MiB that this page opens.`;
  const bytes = await chosen.arrayBuffer().catch(() => undefined);
  if (!bytes) return `${chosen.name} could not be read.`;
  const content = fromFile(new Uint8Array(bytes));
  const notation = notationByName(chosen.name) ?? { syntax: (await panes.notationOf(content.text, chosen.name)) ?? "ws" };
  workspace.open({ name: chosen.name, input: "", options: { ...DEFAULT_OPTIONS, ...notation }, ...content });
  return undefined;
}

async function openFiles(files: File[]): Promise<void> {
  const faults: (string | undefined)[] = [];
  for (const chosen of files) faults.push(await openFile(chosen));
  if (faults.some(Boolean)) notify(faults.filter(Boolean).join(" "), { isError: true });
}

async function saveSource(): Promise<void> {
  await workspace.settled();
  download(fileName(workspace.draft.name, workspace.draft.options), workspace.draft);
}

/** The pane may be behind the source, or show an error, so the text is made afresh. */
async function saveView(): Promise<void> {
  await workspace.settled();
  const [{ draft }, { kind }] = [workspace, panes];
  const outcome = await panes.viewOf(draft, kind);
  if ("answer" in outcome && outcome.answer.isSound) return download(fileName(draft.name, { syntax: kind, spelling: "" }), outcome.answer);
  const reason = "error" in outcome ? headline(outcome.error) : `${draft.name} has an error or an unreadable end, so this may be only its start`;
  notify(`Nothing was saved: ${reason}`, { isError: true, isUntilEdit: true });
}

async function share(): Promise<void> {
  await workspace.settled();
  const hash = await toLink(workspace.draft);
  if (!hash) return notify("This program is too large for a link. Download it instead.", { isError: true, isUntilEdit: true });
  const field = byId("link", HTMLInputElement);
  field.value = new URL(hash, location.href).href;
  byId("sharing", HTMLDialogElement).showModal();
  field.select();
  await navigator.clipboard?.writeText(field.value).catch(() => {});
}

// With no extension, as its notation is yet to be seen.
onClick("new", () => workspace.open({ name: "untitled", text: "", input: "", options: DEFAULT_OPTIONS }));
onClick("open", () => file.click());
onClick("download", saveSource);
onClick("download-view", saveView);
onClick("share", share);
onClick("delete", () => workspace.remove());
onDrop(openFiles);
file.addEventListener("change", () => {
  void openFiles([...(file.files ?? [])]);
  file.value = "";
});
exampleList.append(...EXAMPLES.map((example) => new Option(example.name)));
exampleList.addEventListener("change", () => {
  const chosen = EXAMPLES[exampleList.selectedIndex - 1];
  exampleList.selectedIndex = 0;
  if (chosen) workspace.open(chosen);
});

addEventListener("keydown", (event) => {
  const move = document.body.classList.contains("debugging") ? KEYS[(event.shiftKey ? "Shift+" : "") + event.key] : undefined;
  const starts = event.key === "Enter" && (event.ctrlKey || event.metaKey);
  if (move) runner.move(move);
  if (starts) void runner.start(event.shiftKey ? "debug" : "run");
  if (move || starts) event.preventDefault();
}, { capture: true });
addEventListener("popstate", followAddress);
addEventListener("pageshow", (event) => event.persisted && workspace.openRemembered());
for (const event of ["storage", "pagehide"]) addEventListener(event, () => workspace.sync());
document.addEventListener("visibilitychange", () => workspace.sync());
addEventListener("beforeunload", (event) => {
  workspace.sync();
  if (workspace.hasUnstored) event.preventDefault();
});

void followAddress();
