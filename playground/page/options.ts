// The controls for the options, and buttons for those that a message names.

import { button, byId, setValue } from "./dom";
import type { Options } from "./protocol";
import type { Offer } from "./wording";

const TEXTS = ["syntax", "spelling", "io", "eof"] as const;

export class OptionControls {
  private readonly syntax = byId("syntax", HTMLSelectElement);
  private readonly spelling = byId("spelling", HTMLInputElement);
  private readonly io = byId("io", HTMLSelectElement);
  private readonly eof = byId("eof", HTMLInputElement);
  private readonly lenient = byId("lenient", HTMLInputElement);
  private readonly onChange: (options: Partial<Options>) => void;

  /** `onChange` is given what has been changed by hand. */
  constructor(onChange: (options: Partial<Options>) => void) {
    this.onChange = onChange;
    for (const key of TEXTS) this[key].addEventListener("input", () => onChange({ [key]: this[key].value }));
    this.lenient.addEventListener("input", () => onChange({ lenient: this.lenient.checked }));
  }

  show(options: Options): void {
    for (const key of TEXTS) setValue(this[key], options[key]);
    this.lenient.checked = options.lenient;
    this.spelling.hidden = options.syntax !== "spelling";
  }

  /** A button for each option that a message names. `then` follows a click. */
  offers(offers: Offer[], then?: () => void): HTMLButtonElement[] {
    const distinct = new Map(offers.map((offer) => [offer.label, offer.options]));
    return [...distinct].map(([label, options]) =>
      button(label, () => {
        this.onChange(options);
        then?.();
      }));
  }
}
