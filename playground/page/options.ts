// The controls for the options, and buttons for those that a message names.

import { button, byId } from "./dom";
import type { Options } from "./protocol";

const FLAG = /`--(syntax|spelling|io|eof|lenient)(?: '?([^`]*?)'?)?`/g;

export class OptionControls {
  private readonly syntax = byId("syntax", HTMLSelectElement);
  private readonly spelling = byId("spelling", HTMLInputElement);
  private readonly io = byId("io", HTMLSelectElement);
  private readonly eof = byId("eof", HTMLInputElement);
  private readonly lenient = byId("lenient", HTMLInputElement);
  private readonly onChange: () => void;

  constructor(onChange: () => void) {
    this.onChange = onChange;
    for (const control of [this.syntax, this.spelling, this.io, this.eof, this.lenient]) {
      control.addEventListener("input", () => this.change({}));
    }
  }

  get value(): Options {
    const { syntax, spelling, io, eof, lenient } = this;
    return { syntax: syntax.value, spelling: spelling.value, io: io.value, eof: eof.value, lenient: lenient.checked };
  }

  set value(options: Options) {
    for (const key of ["syntax", "spelling", "io", "eof"] as const) this[key].value = options[key];
    this.lenient.checked = options.lenient;
    this.spelling.hidden = options.syntax !== "spelling";
  }

  change(options: Partial<Options>): void {
    this.value = { ...this.value, ...options };
    this.onChange();
  }

  /** The messages are the command's, and name its flags. `then` follows a click. */
  offers(message: string, then?: () => void): HTMLButtonElement[] {
    const flags = new Map([...message.matchAll(FLAG)].map(([whole, key = "", value = ""]) => [whole, { key, value }]));
    return [...flags.values()].map(({ key, value }) => {
      const options = key === "spelling" ? { syntax: key, spelling: value } : { [key]: key === "lenient" || value };
      return button(`Set ${key} ${value}`.trim(), () => {
        this.change(options);
        then?.();
      });
    });
  }
}
