// The page's side of a language worker.

import type { Outcome, Questions } from "./protocol";

/** Answers one question at a time. Of those that wait, only the newest is still wanted. */
export class Language {
  private worker: Worker | undefined;
  private busy: Promise<unknown> = Promise.resolve();
  private newest = 0;

  /** Gives nothing if another question has been asked since. */
  async ask<K extends keyof Questions>(kind: K, ask: Questions[K]["ask"]): Promise<Outcome<Questions[K]["answer"]> | undefined> {
    const number = ++this.newest;
    const outcome = this.busy.then(() => (number === this.newest ? this.send<Questions[K]["answer"]>({ kind, ask }) : undefined));
    this.busy = outcome;
    const answered = await outcome;
    return number === this.newest ? answered : undefined;
  }

  private send<T>(question: unknown): Promise<Outcome<T>> {
    const worker = (this.worker ??= new Worker("language.js", { type: "module" }));
    return new Promise((resolve) => {
      worker.onmessage = ({ data }: MessageEvent<Outcome<T>>): void => resolve(data);
      worker.onerror = (event): void => {
        event.preventDefault();
        worker.terminate();
        this.worker = undefined;
        resolve({ error: `The translator has stopped: ${event.message || "it could not be loaded"}` });
      };
      worker.postMessage(question);
    });
  }
}
