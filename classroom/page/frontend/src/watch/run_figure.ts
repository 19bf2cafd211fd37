// One run on the screen: its title, its picture, and its legend with the counts.

import { element, setText, withCommas } from "../dom";
import type { Cell, LegendEntry, Mark } from "../types";
import { drawMark, type Point } from "./marks";
import { Picture, type PictureData } from "./picture";

export class RunFigure {
  readonly picture: Picture;
  private readonly title: HTMLElement;
  private readonly legend: HTMLElement;
  private readonly facts: HTMLElement;
  private legendKey = "";

  constructor(
    readonly figure: HTMLElement,
    onSelect: (cell: Cell) => void,
  ) {
    this.title = figure.querySelector("figcaption")!;
    this.legend = figure.querySelector(".legend")!;
    this.facts = figure.querySelector(".facts")!;
    this.picture = new Picture(figure.querySelector("canvas")!, onSelect);
  }

  /** With `showsKinds`, the legend has the names that the code uses. */
  show(title: string, data: PictureData | null): void {
    setText(this.title, title);
    this.picture.show(data);
    const entries = data?.run.legend ?? [];
    const names = entries.map((entry) => (data?.showsKinds ? entry.name : entry.words));
    const key = JSON.stringify([names, entries.map((entry) => entry.symbol)]);
    if (this.legendKey !== key) {
      this.legendKey = key;
      this.legend.replaceChildren(...entries.map((entry, place) => item(entry, names[place])));
    }
    this.legend.querySelectorAll("b").forEach((count, place) => {
      const people = entries[place].people;
      setText(count, people === null ? "" : withCommas(people));
    });
    setText(this.facts, data?.run.facts.join("\n") ?? "");
  }
}

export function swatch(color: string): HTMLElement {
  const square = element("i", { className: "swatch" });
  square.style.background = color;
  if (!color) square.style.visibility = "hidden";
  return square;
}

function item({ symbol }: LegendEntry, name: string): HTMLElement {
  const sample = typeof symbol === "string" ? swatch(symbol) : markSample(symbol);
  return element("li", {}, sample, element("span", {}, name), element("b"));
}

function markSample(mark: Mark): HTMLElement {
  const canvas = element("canvas", { className: "swatch", width: 32, height: 32 });
  const pen = canvas.getContext("2d")!;
  pen.scale(2, 2);
  const isLong = mark.sort === "line" || mark.sort === "arrow";
  const points: Point[] = isLong ? [[0, 8], [16, 8]] : [[8, 8]]; // prettier-ignore
  drawMark(pen, { ...mark, size: 1 }, points, 13, 12);
  return canvas;
}
