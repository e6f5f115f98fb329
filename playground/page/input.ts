// A run's input: what was given beforehand, and then each line that was typed.

/** What has been typed for a run. Only the last line may lack a line feed, and then it is closed. */
export interface Typed {
  lines: string[];
  isClosed: boolean;
  /** What stood in the row when the run ended. */
  unsent?: string;
}

export interface Chunk {
  /** None is the end of the input. */
  text: string;
  /** What a terminal would show of it. */
  echo: string;
}

export class Input {
  readonly typed: Typed;
  /** What is left of the given input. */
  private given: string[];
  private linesRead = 0;
  /** Whether the program has been given part of a line, and not its end. */
  private isInLine = false;

  constructor(given: string, typed: Typed = { lines: [], isClosed: false }) {
    // The last character of an unfinished line waits, to see what kind of read takes it.
    const last = given.endsWith("\n") ? "" : ([...given.slice(-2)].at(-1) ?? "");
    this.given = [given.slice(0, given.length - last.length), last].filter(Boolean);
    this.typed = typed;
  }

  get unread(): string[] {
    return this.typed.lines.slice(this.linesRead);
  }

  add(text: string): void {
    for (const line of text.split(/(?<=\n)/).filter(Boolean)) this.typed.lines.push(line);
  }

  /**
   * Gives nothing if more must be typed. An unfinished last line of the given input is never joined
   * to a typed one: it gets a line feed when `inum` reads it, or else when a typed line follows.
   */
  next(readsNumber: boolean): Chunk | undefined {
    const given = this.given.shift();
    if (given !== undefined) {
      const isUnfinished = this.given.length === 0 && !given.endsWith("\n");
      this.isInLine = isUnfinished && !readsNumber;
      return { text: isUnfinished && readsNumber ? `${given}\n` : given, echo: "" };
    }
    const line = this.typed.lines[this.linesRead];
    if (line === undefined) return this.typed.isClosed ? { text: "", echo: "" } : undefined;
    const needsLineFeed = this.isInLine && !readsNumber && line !== "\n";
    this.isInLine = false;
    if (needsLineFeed) return { text: "\n", echo: "" };
    this.linesRead++;
    return { text: line, echo: line };
  }
}
