// Reads programs, so that typing never waits for that.

import load, { analyse, detect, view } from "../../pkg/ws_playground.js";
import type { Outcome, Question } from "../protocol";

const loaded = load({ module_or_path: "ws2rs.wasm" });

function answer(question: Question): unknown {
  switch (question.kind) {
    case "detect":
      return detect(question.ask.fileName, question.ask.text);
    case "analyse":
      return JSON.parse(analyse(JSON.stringify(question.ask)));
    case "view":
      return JSON.parse(view(JSON.stringify(question.ask.program), question.ask.kind));
  }
}

onmessage = async ({ data }: MessageEvent<Question>): Promise<void> => {
  let outcome: Outcome<unknown>;
  try {
    await loaded;
    outcome = { answer: answer(data) };
  } catch (error) {
    // Anything but our own message may have left the module in a bad state.
    if (typeof error !== "string") return reportError(error);
    outcome = { error };
  }
  postMessage(outcome);
};
