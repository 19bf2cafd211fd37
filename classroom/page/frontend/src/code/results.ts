// The area under the editor. It shows one thing at a time: output, verdicts, or a recorded day.

import { button, byId, element, setText } from "../dom";
import { hasChangedSince, type State, type Store } from "../state";
import type { Message, Place } from "../types";
import type { Files } from "./files";

const PARTS = ["output", "verdicts", "debugger"] as const;

export class Results {
  constructor(
    private readonly store: Store,
    private readonly files: Files,
  ) {
    byId("results-close").onclick = () => {
      store.dispatch({ type: "results", part: null });
      files.editor.focus();
    };
  }

  draw(before: State): void {
    const { state } = this.store;
    const { results, output } = state;
    byId("results").hidden = results === null;
    for (const part of PARTS) byId(part).hidden = part !== results;
    if (results && results !== before.results) byId("results").scrollIntoView({ block: "nearest" });
    if (output.notes !== before.output.notes) {
      byId("notes").replaceChildren(...output.notes.map((note) => this.paragraph(note)));
    }
    const isOld = hasChangedSince(state, output.project);
    const isNew = output.problem !== before.output.problem;
    if (isNew || isOld !== hasChangedSince(before, before.output.project)) {
      this.drawProblem(output.problem, isOld);
    }
    if (isNew && output.problem) byId("results").scrollTop = 0;
    this.drawPrinted();
  }

  /** What a run prints is under the editor, and its last line is also under the picture. */
  drawPrinted(): void {
    const { output, results, tab } = this.store.state;
    setText(byId("printed"), output.printed);
    const isInSight = tab === "code" && results === "output";
    byId("last-printed").hidden = !output.printed || isInSight;
    const text = output.printed.trimEnd();
    setText(byId("last-printed-text"), text.slice(text.lastIndexOf("\n") + 1));
  }

  /** Show an error, with the calls that led to it, and mark its line. An old one is folded away. */
  private drawProblem(problem: Message | null, isOld: boolean): void {
    if (!problem) return byId("problem").replaceChildren();
    const calls = problem.calls.map(([name, place]) =>
      element("li", {}, element("code", {}, name), ", ", this.link(place)),
    );
    const path = calls.length > 1 ? [element("ol", { ariaLabel: "Calls" }, ...calls)] : [];
    const parts = [this.paragraph(problem), ...path];
    byId("problem").classList.toggle("old", isOld);
    if (isOld) {
      const summary = element("summary", {}, "The files have changed since this error. Press Run.");
      return byId("problem").replaceChildren(element("details", {}, summary, ...parts));
    }
    byId("problem").replaceChildren(...parts);
    if (problem.place) this.files.showLine(problem.place, "error-line");
  }

  /** A message in which the name of its line is a link. If it names none, the link is added. */
  paragraph({ text, place }: Message): HTMLElement {
    if (!place) return element("p", {}, text);
    const forms = [", ", " "].map((gap) => `${place.file}${gap}line ${place.line}`);
    const words = forms.find((form) => text.includes(form));
    if (!words)
      return element("p", {}, text.replace(/[^.?]$/, "$&."), " See ", this.link(place), ".");
    const start = text.indexOf(words);
    return element(
      "p",
      {},
      text.slice(0, start),
      this.link(place),
      text.slice(start + words.length),
    );
  }

  private link(place: Place): HTMLElement {
    const go = () => {
      this.files.showLine(place, "error-line");
      this.files.editor.focus();
    };
    return button(`${place.file} line ${place.line}`, go, "link");
  }
}
