// What a run has printed. Its end stays in view, unless the reader has scrolled up.

import { byId, make, onClick } from "./dom";
import { endOf, MOST_OUTPUT } from "./protocol";

/** The browser lays out only the blocks that are in view. */
const BLOCK = 3000;
/** A block holds fewer characters beyond ASCII, as the browser may search its fonts for each. */
const MOST_FOREIGN = /^(?:\p{ASCII}*\P{ASCII}){300}/u;

/** A block ends with a line, unless that is longer than a block. */
function blocksOf(text: string): string[] {
  const blocks: string[] = [];
  for (let start = 0; start < text.length; ) {
    const next = text.slice(start, start + BLOCK).replace(/[\ud800-\udbff]$/, "");
    const most = MOST_FOREIGN.exec(next)?.[0] ?? next;
    const isLast = start + most.length === text.length;
    const block = (!isLast && most.slice(0, most.lastIndexOf("\n") + 1)) || most || text.slice(start);
    blocks.push(block);
    start += block.length;
  }
  return blocks;
}

export class Output {
  private readonly pane = byId("output", HTMLDivElement);
  private readonly blocks = make("div", "");
  private length = 0;
  /** What has come while the reader looks at text that it would push out. */
  private held = { text: "", isCut: false };
  private isFollowing = true;
  private lastTop = 0;

  constructor() {
    this.pane.append(this.blocks);
    this.pane.addEventListener("scroll", () => this.noteScrolling());
    // The browser would put a line feed between two blocks.
    document.addEventListener("copy", (event) => {
      const range = getSelection()?.rangeCount ? getSelection()?.getRangeAt(0) : undefined;
      if (!range || range.collapsed || !this.pane.contains(range.commonAncestorContainer)) return;
      event.clipboardData?.setData("text/plain", range.toString());
      event.preventDefault();
    });
    onClick("newest", () => this.follow());
    const sizes = new ResizeObserver(() => {
      this.noteScrolling();
      if (this.isFollowing) this.scrollToEnd();
    });
    for (const element of [this.pane, this.blocks]) sizes.observe(element);
  }

  clear(): void {
    this.blocks.replaceChildren();
    [this.length, this.held] = [0, { text: "", isCut: false }];
    byId("cut", HTMLElement).hidden = true;
    this.follow();
  }

  /** `isCut` if something is missing before this text. */
  print(text: string, isCut: boolean): void {
    const whole = (isCut ? "" : this.held.text) + text;
    this.held = { text: endOf(whole), isCut: isCut || this.held.isCut || whole.length > MOST_OUTPUT };
    this.noteScrolling();
    if (this.isFollowing || (!this.held.isCut && this.length + whole.length <= MOST_OUTPUT)) this.draw();
  }

  follow(): void {
    this.setFollowing(true);
    this.draw();
  }

  private draw(): void {
    const { text, isCut } = this.held;
    this.held = { text: "", isCut: false };
    if (isCut) this.blocks.replaceChildren();
    this.length = (isCut ? 0 : this.length) + text.length;
    const last = this.blocks.lastElementChild?.firstChild;
    for (const [number, block] of blocksOf((last?.textContent ?? "") + text).entries()) {
      // Adding to a text keeps a selection in it.
      if (number === 0 && last instanceof Text) last.replaceData(Math.min(last.length, block.length), last.length, block.slice(last.length));
      else this.blocks.append(make("pre", "", block));
    }
    if (isCut || this.length > MOST_OUTPUT) byId("cut", HTMLElement).hidden = false;
    for (let first; this.length > MOST_OUTPUT && (first = this.blocks.firstElementChild); first.remove()) {
      this.length -= first.textContent.length;
    }
    if (this.isFollowing) this.scrollToEnd();
  }

  private scrollToEnd(): void {
    this.pane.scrollTop = this.pane.scrollHeight;
    this.lastTop = this.pane.scrollTop;
  }

  /** Only a move up is the reader's: new text and a smaller pane also take the end out of view. */
  private noteScrolling(): void {
    const { scrollTop, scrollHeight, clientHeight } = this.pane;
    const isAtEnd = scrollTop + clientHeight >= scrollHeight - 2;
    const hasMovedUp = scrollTop < this.lastTop;
    this.lastTop = scrollTop;
    if (isAtEnd && !this.isFollowing) this.follow();
    else if (!isAtEnd && hasMovedUp) this.setFollowing(false);
  }

  private setFollowing(isFollowing: boolean): void {
    this.isFollowing = isFollowing;
    this.pane.classList.toggle("following", isFollowing);
    byId("newest", HTMLButtonElement).hidden = isFollowing;
  }
}
