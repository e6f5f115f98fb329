// Diagnostics: in place, and as a list under the source.

import { setDiagnostics } from "@codemirror/lint";
import type { EditorView } from "@codemirror/view";
import { button, byId, make } from "./dom";
import type { OptionControls } from "./options";
import type { Problem } from "./protocol";

export function showProblems(problems: Problem[], view: EditorView, options: OptionControls): void {
  const whole = ({ message, details }: Problem): string => [message, ...details].join("\n");
  const { doc } = view.state;
  view.dispatch(setDiagnostics(view.state, problems.map((problem) => ({ ...problem, message: whole(problem) }))));

  const row = (problem: Problem): HTMLElement => {
    const goThere = button(`Line ${doc.lineAt(problem.from).number}`, () => {
      view.dispatch({ selection: { anchor: problem.from }, scrollIntoView: true });
      view.focus();
    });
    const { fix } = problem;
    const apply = (): void => void (fix && view.state.doc === doc && view.dispatch({ changes: fix }));
    const fixes = fix ? [button(`Change to ${fix.insert}`, apply)] : [];
    const text = make("span", "", `${problem.severity}: ${problem.message}`, ...problem.details.map((line) => make("small", "", line)));
    return make("li", problem.severity, goThere, text, ...fixes, ...options.offers(whole(problem)));
  };
  byId("problems", HTMLUListElement).replaceChildren(...problems.map(row));
}
