// The area under the editor. It shows one thing at a time: output, verdicts, or a recorded day.

import { button, byId, element } from "../dom";
import type { Message, Place } from "../types";
import type { Files } from "./files";

const PARTS = ["output", "verdicts", "debugger"] as const;

export class Results {
  shown: (typeof PARTS)[number] | null = null;
  onChange = () => {};

  constructor(private readonly files: Files) {
    byId("results-close").onclick = () => {
      this.show(null);
      files.editor.focus();
    };
  }

  show(part: Results["shown"]): void {
    if (part === this.shown) return;
    this.shown = part;
    byId("results").hidden = part === null;
    for (const each of PARTS) byId(each).hidden = each !== part;
    if (part) byId("results").scrollIntoView({ block: "nearest" });
    this.onChange();
  }

  clearOutput(): void {
    for (const id of ["printed", "notes", "problem"]) byId(id).replaceChildren();
    if (this.shown === "output") this.show(null);
  }

  print(text: string): void {
    byId("printed").append(text);
    this.show(this.shown ?? "output");
  }

  note(note: Message): void {
    byId("notes").append(this.paragraph(note));
    this.show(this.shown ?? "output");
  }

  /** Show an error, with the calls that led to it, and mark its line. */
  problem(problem: Message): void {
    const calls = problem.calls.map(([name, place]) =>
      element("li", {}, element("code", {}, name), ", ", this.link(place)),
    );
    const path = calls.length > 1 ? [element("ol", { ariaLabel: "Calls" }, ...calls)] : [];
    byId("problem").replaceChildren(this.paragraph(problem), ...path);
    this.show("output");
    byId("results").scrollTop = 0;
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
