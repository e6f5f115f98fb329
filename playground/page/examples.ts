// The first of these is what a new visitor sees.

import factorial from "../../examples/factorial/src/factorial.ws";
import calculator from "../../examples/programs/calculator.wsa";
import guess from "../examples/guess.wsa";
import hello from "../examples/hello.wsa";
import triangle from "../examples/triangle.wsa";
import type { Draft } from "./draft";
import { DEFAULT_OPTIONS } from "./protocol";

function example(name: string, text: string, input = "", eof = ""): Draft {
  return { name, text, input, options: { ...DEFAULT_OPTIONS, syntax: name.endsWith(".ws") ? "ws" : "asm", eof } };
}

export const EXAMPLES: [Draft, ...Draft[]] = [
  example("triangle.wsa", triangle),
  example("hello.wsa", hello),
  example("factorial.ws", factorial, "30\n"),
  example("guess.wsa", guess),
  example("calculator.wsa", calculator, "x = 2^127 - 1\nx * x\nsqrt(x)\n", "-1"),
];
