// Diagnostics: in place, and as a list under the source.

import { setDiagnostics } from "@codemirror/lint";
import type { EditorView } from "@codemirror/view";
import { button, byId, make } from "./dom";
import type { OptionControls } from "./options";
import type { Problem } from "./protocol";
import { reword, rewordDetail, type Offer } from "./wording";

export function showProblems(found: Problem[], view: EditorView, options: OptionControls): void {
  const problems = found.map((problem) => {
    const offers: Offer[] = [];
    const details = problem.details.map((detail) => rewordDetail(detail, offers)).filter(Boolean);
    return { ...problem, message: reword(problem.message, offers), details, offers };
  });
  const whole = ({ message, details }: Problem): string => [message, ...details].join("\n");
  const { doc } = view.state;
  view.dispatch(setDiagnostics(view.state, problems.map((problem) => ({ ...problem, message: whole(problem) }))));

  const row = (problem: Problem & { offers: Offer[] }): HTMLElement => {
    const goThere = button(`Line ${doc.lineAt(problem.from).number}`, () => {
      view.dispatch({ selection: { anchor: Math.min(problem.from, view.state.doc.length) }, scrollIntoView: true });
      view.focus();
    });
    const { fix } = problem;
    const apply = (): void => void (fix && view.state.doc === doc && view.dispatch({ changes: fix }));
    const fixes = fix ? [button(`Change to ${fix.insert}`, apply)] : [];
    const text = make("span", "", `${problem.severity}: ${problem.message}`, ...problem.details.map((line) => make("small", "", line)));
    return make("li", problem.severity, goThere, text, ...fixes, ...options.offers(problem.offers));
  };
  byId("problems", HTMLUListElement).replaceChildren(...problems.map(row));
}
