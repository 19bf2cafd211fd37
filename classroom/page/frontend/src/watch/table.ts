// The figures of each group of people: by kind, or by the attribute that colors the picture.

import { byId, element, setText } from "../dom";
import type { Table } from "../types";

let shown = "";

export function showTable({ header, rows, footnote }: Table): void {
  if (shown !== JSON.stringify([header, rows])) {
    shown = JSON.stringify([header, rows]);
    const lines = rows.map(([group, ...figures]) => {
      const cells = figures.map((text) => element("td", {}, text));
      return element("tr", {}, element("th", { scope: "row" }, group), ...cells);
    });
    byId("kinds-header").replaceChildren(...header.map((text) => element("th", {}, text)));
    byId("kinds-rows").replaceChildren(...lines);
  }
  setText(byId("kinds-footnote"), footnote);
}
