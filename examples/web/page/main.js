// @ts-check
import init, { Primes, Status } from "./pkg/web.js";

const SLICE = 200_000;
/** After this long, the browser gets a turn. */
const TURN_MILLISECONDS = 8;

const output = /** @type {HTMLElement} */ (document.getElementById("output"));
const status = /** @type {HTMLElement} */ (document.getElementById("status"));
const line = /** @type {HTMLInputElement} */ (document.getElementById("line"));

await init();
/** @type {Primes} */
let run = Primes.start();
/** @type {number | undefined} */
let nextTurn;
const decoder = new TextDecoder();

/** @returns {void} */
function takeTurn() {
  clearTimeout(nextTurn);
  const deadline = performance.now() + TURN_MILLISECONDS;
  try {
    let reason = Status.Working;
    while (reason === Status.Working && performance.now() < deadline) {
      reason = run.resume(SLICE);
    }
    status.textContent = ["Working", "Waiting for input", "Finished"][reason];
    if (reason === Status.Working) nextTurn = setTimeout(takeTurn);
  } catch (error) {
    status.textContent = String(error);
  }
  // `append` adds text, never markup.
  const text = decoder.decode(run.take_output(), { stream: true });
  if (text) output.append(text);
}

line.form?.addEventListener("submit", (/** @type {Event} */ event) => {
  event.preventDefault();
  output.append(`${line.value}\n`);
  run.feed(`${line.value}\n`);
  line.value = "";
  takeTurn();
});

document.getElementById("restart")?.addEventListener("click", () => {
  run.free();
  run = Primes.start();
  output.replaceChildren();
  takeTurn();
});

takeTurn();
