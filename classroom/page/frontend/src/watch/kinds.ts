// The table by kind. A kind's name is a button that shows where those people are.

import { button, byId, element, setText } from "../dom";
import type { ViewData } from "../types";

let shown = "";

export function showKinds(view: ViewData, onChoose: (kind: string) => void): void {
  const { header, rows, footnote } = view.by_kind!;
  const nameOf = (kind: string) =>
    view.kind_names.includes(kind) ? button(kind, () => onChoose(kind), "small") : kind;
  if (shown !== JSON.stringify(rows)) {
    shown = JSON.stringify(rows);
    const lines = rows.map(([kind, ...figures]) => {
      const cells = figures.map((text) => element("td", {}, text));
      return element("tr", {}, element("th", { scope: "row" }, nameOf(kind)), ...cells);
    });
    byId("kinds-header").replaceChildren(...header.map((text) => element("th", {}, text)));
    byId("kinds-rows").replaceChildren(...lines);
  }
  for (const each of byId("kinds-rows").querySelectorAll("button")) {
    each.setAttribute("aria-pressed", String(each.textContent === view.shown_kind));
  }
  setText(byId("kinds-footnote"), footnote);
}
