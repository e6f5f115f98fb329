// The page's side of a language worker.

import type { Outcome, Questions } from "./protocol";

type Answer<K extends keyof Questions> = Outcome<Questions[K]["answer"]>;

/** Answers one question at a time. */
export class Language {
  private worker: Worker | undefined;
  private busy: Promise<unknown> = Promise.resolve();
  private newest = 0;

  ask<K extends keyof Questions>(kind: K, ask: Questions[K]["ask"]): Promise<Answer<K>> {
    return this.inTurn(() => this.send({ kind, ask }));
  }

  /** Gives nothing if this has been called again since, as only the newest answer is wanted. */
  async askAnew<K extends keyof Questions>(kind: K, ask: Questions[K]["ask"]): Promise<Answer<K> | undefined> {
    const number = ++this.newest;
    const outcome = await this.inTurn(async () => (number === this.newest ? this.send<Questions[K]["answer"]>({ kind, ask }) : undefined));
    return number === this.newest ? outcome : undefined;
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.busy.then(work);
    this.busy = done;
    return done;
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
