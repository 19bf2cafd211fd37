// The picture of one run: a colored cell for each person, and what is drawn over the cells.

import { fromBase64 } from "../base64";
import { FAINT_INK, FONT, INK, Surface } from "../dom";
import type { Card, Cell, Frame, RunData } from "../types";
import { isDark, rgba } from "./colors";
import { drawMark, trace, type Point } from "./marks";

export const CHAIN = "#6A1B9A";
export const OTHER_PERSON = "#C2185B";
const MOST_NEIGHBORS = 200;
const ARROWS: Record<string, Cell> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

export interface PictureData {
  run: RunData;
  frame: Frame;
  selected: Cell | null;
  card: Card | null;
  other: Cell | null; // whom the selected person is meeting
  showsKinds: boolean;
}

export class Picture {
  private data: PictureData | null = null;
  private readonly surface: Surface;
  private readonly cells = document.createElement("canvas"); // a pixel for each cell
  private gaps = { key: "", canvas: document.createElement("canvas") };
  private box = { left: 0, top: 0, across: 1, down: 1, rows: 0, cols: 0 };

  constructor(
    readonly canvas: HTMLCanvasElement,
    private readonly onSelect: (cell: Cell) => void,
  ) {
    this.surface = new Surface(canvas, () => this.draw());
    canvas.onclick = ({ offsetX, offsetY }) => {
      const { left, top, across, down } = this.box;
      onSelect([Math.floor((offsetY - top) / down), Math.floor((offsetX - left) / across)]);
    };
    canvas.onkeydown = (event) => this.moveSelection(event);
  }

  show(data: PictureData | null): void {
    this.data = data;
    this.draw();
  }

  private moveSelection(event: KeyboardEvent): void {
    if (!(event.key in ARROWS) || !this.data) return;
    event.preventDefault();
    const { rows, cols } = this.box;
    const [down, across] = this.data.selected ? ARROWS[event.key] : [0, 0];
    const [row, col] = this.data.selected ?? [Math.floor(rows / 2), Math.floor(cols / 2)];
    this.data.selected = [(row + down + rows) % rows, (col + across + cols) % cols];
    this.onSelect(this.data.selected);
  }

  private draw(): void {
    if (!this.surface.clear() || !this.data) return;
    const { run, frame } = this.data;
    const codes = run.picture.map(fromBase64);
    this.fit(codes.length, codes[0].length, frame);
    this.drawCells(codes, run.palette);
    this.drawDots(run.dots, codes, run.palette);
    if (this.data.showsKinds && run.kinds) this.drawKinds(run.kinds, codes, run.palette);
    this.drawLabels(frame);
    const { pen, textSize } = this.surface;
    for (const mark of run.marks) {
      const points = mark.points.map((point) => this.center(point));
      drawMark(pen, mark, points, Math.min(this.box.across, this.box.down), textSize * 0.75);
    }
    this.drawSelection(this.data);
  }

  /** Choose the largest cells that fit. Whole pixels look more even, if little room is lost. */
  private fit(rows: number, cols: number, frame: Frame): void {
    const { width, height, textSize } = this.surface;
    const longest = Math.max(0, ...Object.values(frame.row_labels).map((text) => text.length));
    const left = ((Math.min(longest, 12) * 8.5 + frame.label_room * 1.15) * textSize) / 16;
    const below = Object.keys(frame.col_labels).length ? textSize * 1.2 : 0;
    const whole = (size: number) => {
      const pixels = size * devicePixelRatio;
      return pixels % 1 > pixels / 20 ? size : Math.floor(pixels) / devicePixelRatio;
    };
    const across = whole(Math.min((width - left) / cols, (height - below) / rows));
    const down = Math.min(whole((height - below) / rows), across * frame.tallest_cell);
    this.box = { left: Math.round(left), top: 0, across, down, rows, cols };
  }

  private center([row, col]: Cell): Point {
    const { left, top, across, down } = this.box;
    return [left + (col + 0.5) * across, top + (row + 0.5) * down];
  }

  private drawCells(codes: Uint8Array[], palette: string[]): void {
    const { left, top, across, down, rows, cols } = this.box;
    paintCells(this.cells, codes, palette);
    const { pen, width, height } = this.surface;
    pen.imageSmoothingEnabled = across * devicePixelRatio < 1;
    pen.drawImage(this.cells, left, top, cols * across, rows * down);
    if (across * devicePixelRatio >= 5) pen.drawImage(this.gapsBetweenCells(), 0, 0, width, height);
  }

  /** A dot in the middle of each of these cells, in a color that shows on the cell's own. */
  private drawDots(places: number[], codes: Uint8Array[], palette: string[]): void {
    const { pen } = this.surface;
    const size = Math.min(Math.max(this.box.across * 0.4, 2), this.box.across);
    const gap = this.box.across * devicePixelRatio >= 5 ? this.box.across / 24 : 0;
    const inks = palette.map((color) => (isDark(color) ? "white" : INK));
    for (const place of places) {
      const cell: Cell = [Math.floor(place / this.box.cols), place % this.box.cols];
      const [x, y] = this.center(cell).map((z) => Math.round(z - gap - size / 2));
      pen.fillStyle = inks[codes[cell[0]][cell[1]]];
      pen.fillRect(x, y, Math.round(size), Math.round(size));
    }
  }

  /** A white sheet with a rounded hole for each cell. It is made once for each size. */
  private gapsBetweenCells(): HTMLCanvasElement {
    const key = JSON.stringify([this.box, this.canvas.width, this.canvas.height]);
    const sheet = this.gaps.canvas;
    if (key === this.gaps.key) return sheet;
    this.gaps.key = key;
    [sheet.width, sheet.height] = [this.canvas.width, this.canvas.height];
    const pen = sheet.getContext("2d")!;
    const { left, top, across, down, rows, cols } = this.box;
    const x = (col: number) => Math.round((left + col * across) * devicePixelRatio);
    const y = (row: number) => Math.round((top + row * down) * devicePixelRatio);
    const gap = Math.min(Math.max(Math.round((across * devicePixelRatio) / 12), 1), 4);
    pen.fillStyle = "white";
    pen.fillRect(x(0), y(0), x(cols) - x(0), y(rows) - y(0));
    pen.globalCompositeOperation = "destination-out";
    for (let row = 0; row < rows; row++) {
      pen.beginPath();
      for (let col = 0; col < cols; col++) {
        const [width, height] = [x(col + 1) - x(col) - gap, y(row + 1) - y(row) - gap];
        pen.roundRect(x(col), y(row), width, height, Math.min(width / 4, 10));
      }
      pen.fill();
    }
    return sheet;
  }

  /** Write each person's kind on their cell: its first letter, or its name if there is room. */
  private drawKinds(kinds: string[][], codes: Uint8Array[], palette: string[]): void {
    const { pen } = this.surface;
    const size = this.box.across;
    if (size < 11) return;
    pen.font = `${size < 70 ? size * 0.62 : 14}px ${FONT}`;
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    const inks = palette.map((color) => (isDark(color) ? "white" : FAINT_INK));
    kinds.forEach((line, row) =>
      line.forEach((kind, col) => {
        pen.fillStyle = inks[codes[row][col]];
        pen.fillText(size < 70 ? kind.charAt(0) : kind, ...this.center([row, col]), size - 4);
      }),
    );
  }

  private drawLabels(frame: Frame): void {
    const { pen, textSize } = this.surface;
    const { left, top, down, rows } = this.box;
    pen.font = `${textSize * 0.75}px ${FONT}`;
    pen.fillStyle = FAINT_INK;
    pen.textBaseline = "middle";
    pen.textAlign = "right";
    for (const [row, text] of down < 10 ? [] : Object.entries(frame.row_labels)) {
      pen.fillText(text, left - 5, this.center([+row, 0])[1], left - 5);
    }
    pen.textAlign = "center";
    let lastX = -Infinity;
    for (const [col, text] of Object.entries(frame.col_labels)) {
      const [x] = this.center([0, +col]);
      if (x - lastX < textSize * 1.6) continue;
      pen.fillText(text, x, top + rows * down + textSize * 0.7);
      lastX = x;
    }
  }

  /** White with a dark edge, to be seen on any color. It keeps clear of a cell's label. */
  private drawDot(cell: Cell): void {
    const { pen } = this.surface;
    const half = this.box.across / 2;
    const [x, y] = this.center(cell).map((z) => z + (half > 12 ? half * 0.6 : 0));
    pen.beginPath();
    pen.arc(x, y, Math.min(Math.max(half * 0.4, 3), 8), 0, 2 * Math.PI);
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = ["white", INK, 1.5];
    pen.fill();
    pen.stroke();
  }

  private drawSelection({ selected, card, other }: PictureData): void {
    const { pen } = this.surface;
    const stroke = (color: string) => {
      pen.lineJoin = "round";
      [pen.strokeStyle, pen.lineWidth] = ["white", 4.5];
      pen.stroke();
      [pen.strokeStyle, pen.lineWidth] = [color, 2.5];
      pen.stroke();
    };
    const outline = (cell: Cell, color: string, extra: number) => {
      const [x, y] = this.center(cell);
      const half = this.box.across / 2;
      const reach = half > 14 ? half - 5 : Math.max(half, 3) + extra;
      pen.beginPath();
      pen.roundRect(x - reach, y - reach, 2 * reach, 2 * reach, reach / 3);
      stroke(color);
    };
    for (const cell of card?.neighbors.slice(0, MOST_NEIGHBORS) ?? []) this.drawDot(cell);
    if (card && card.chain.length > 1) {
      const points = card.chain.map((cell) => this.center(cell));
      trace(pen, points);
      stroke(CHAIN);
      const start = { sort: "diamond", points: [], color: CHAIN, size: 1, text: "" };
      drawMark(pen, start, points.slice(-1), 14, 0);
    }
    if (other) outline(other, OTHER_PERSON, 2);
    if (selected) outline(selected, INK, 2);
  }
}

/** Give a canvas one pixel for each cell. */
export function paintCells(canvas: HTMLCanvasElement, codes: Uint8Array[], palette: string[]) {
  const [rows, cols] = [codes.length, codes[0].length];
  const colors = new Uint32Array(Uint8Array.from(palette.flatMap(rgba)).buffer);
  const image = new ImageData(cols, rows);
  const pixels = new Uint32Array(image.data.buffer);
  codes.forEach((line, row) =>
    line.forEach((code, col) => (pixels[row * cols + col] = colors[code])),
  );
  if (canvas.width !== cols) canvas.width = cols;
  if (canvas.height !== rows) canvas.height = rows;
  canvas.getContext("2d")!.putImageData(image, 0, 0);
}
