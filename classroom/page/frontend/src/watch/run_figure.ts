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
    this.title = figure.querySelector("figcaption span")!;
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
    const key = JSON.stringify([names, entries.map((entry) => [entry.symbol, entry.bar === null])]);
    if (this.legendKey !== key) {
      this.legendKey = key;
      this.legend.replaceChildren(...entries.map((entry, place) => item(entry, names[place])));
    }
    this.legend.querySelectorAll("b").forEach((count, place) => {
      const people = entries[place].people;
      setText(count, people === null ? "" : withCommas(people));
    });
    const bars = entries.filter((entry) => entry.bar !== null);
    this.legend.classList.toggle("histogram", bars.length > 0);
    this.legend.querySelectorAll<HTMLElement>(".bar i").forEach((bar, place) => {
      bar.style.width = `${100 * bars[place].bar!}%`;
    });
    setText(this.facts, data?.run.facts.join("\n") ?? "");
  }
}

/** Give the words under two pictures the same height, so that the pictures have the same size. */
export function keepLevel(figures: RunFigure[]): void {
  const parts = figures.map(({ figure }) => [...figure.querySelectorAll(".legend, .facts")]);
  const heightOf = (words: Element[]) => words.reduce((sum, each) => sum + each.clientHeight, 0);
  const observer = new ResizeObserver(() => {
    const heights = parts.map(heightOf);
    parts.forEach((words, place) => {
      const missing = heights[place] && Math.max(...heights) - heights[place];
      words[0].parentElement!.style.paddingBottom = `${missing}px`;
    });
  });
  for (const each of parts.flat()) observer.observe(each);
}

export function swatch(color: string): HTMLElement {
  const square = element("i", { className: "swatch" });
  square.style.background = color;
  if (!color) square.style.visibility = "hidden";
  return square;
}

function item({ symbol, people, bar }: LegendEntry, name: string): HTMLElement {
  const words = element("span", {}, name);
  if (!symbol && people === null) return element("li", { className: "title" }, words, element("b"));
  const sample = typeof symbol === "string" ? swatch(symbol) : markSample(symbol);
  if (bar === null) return element("li", {}, sample, words, element("b"));
  const length = element("i");
  length.style.background = symbol as string;
  const track = element("span", { className: "bar" }, length);
  return element("li", {}, sample, words, track, element("b"));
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
