// Draw the marks that a world puts over its picture, such as dots and arrows.

import { FONT, INK } from "../dom";
import type { Mark } from "../types";
import { isDark } from "./colors";

export type Point = [x: number, y: number];
const CORNERS: Record<string, number> = { dot: 20, ring: 20, diamond: 4, triangle: 3 };

/** `points` are the mark's own, in pixels, and `cell` is the size of a cell. */
export function drawMark(
  pen: CanvasRenderingContext2D,
  mark: Mark,
  points: Point[],
  cell: number,
  textSize: number,
): void {
  pen.fillStyle = pen.strokeStyle = mark.color;
  pen.lineWidth = 2;
  if (mark.sort === "sign") {
    for (const point of points) drawSign(pen, mark, point, textSize);
  } else if (mark.sort === "text" || mark.sort === "label") {
    pen.font = `${textSize}px ${FONT}`;
    pen.textAlign = mark.sort === "text" ? "center" : "right";
    pen.textBaseline = "middle";
    for (const [x, y] of points) pen.fillText(mark.text, mark.sort === "text" ? x : x - 6, y);
  } else if (mark.sort === "square") {
    const side = (mark.size * cell) / 2;
    for (const [x, y] of points) pen.fillRect(x - side / 2, y - side / 2, side, side);
  } else if (mark.sort in CORNERS) {
    for (const point of points) drawSymbol(pen, mark, point, Math.max((mark.size * cell) / 2, 1.5));
  } else if (mark.sort === "area") {
    trace(pen, points);
    pen.fill();
  } else {
    trace(pen, points);
    pen.stroke();
    if (mark.sort === "arrow") drawArrowhead(pen, points.at(-2)!, points.at(-1)!);
  }
}

/** Begin a path through these points. */
export function trace(pen: CanvasRenderingContext2D, points: Point[]): void {
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
}

/** Text on a plain background. It is moved in from the edges, where it would be cut off. */
function drawSign(pen: CanvasRenderingContext2D, mark: Mark, point: Point, textSize: number) {
  pen.font = `${textSize}px ${FONT}`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  const [across, down] = [pen.measureText(mark.text).width / 2 + 3, textSize * 0.7];
  const x = Math.max(across, Math.min(point[0], pen.canvas.clientWidth - across));
  const y = Math.max(down, Math.min(point[1], pen.canvas.clientHeight - down));
  pen.fillStyle = isDark(mark.color) ? "white" : INK;
  pen.fillRect(x - across, y - down, 2 * across, 2 * down);
  pen.fillStyle = mark.color;
  pen.fillText(mark.text, x, y);
}

function drawSymbol(pen: CanvasRenderingContext2D, mark: Mark, [x, y]: Point, radius: number) {
  const corners = CORNERS[mark.sort];
  const turns = Array.from({ length: corners }, (_, corner) => (2 * Math.PI * corner) / corners);
  trace(
    pen,
    turns.map((turn) => [x + radius * Math.sin(turn), y - radius * Math.cos(turn)]),
  );
  pen.closePath();
  pen.strokeStyle = mark.sort === "ring" ? mark.color : "white";
  if (mark.sort === "ring" || radius > 3) pen.stroke();
  if (mark.sort !== "ring") pen.fill();
}

function drawArrowhead(pen: CanvasRenderingContext2D, from: Point, [x, y]: Point): void {
  const heading = Math.atan2(y - from[1], x - from[0]);
  const wing = (turn: number): Point => [x - 9 * Math.cos(turn), y - 9 * Math.sin(turn)];
  trace(pen, [[x, y], wing(heading - 0.5), wing(heading + 0.5)]);
  pen.fill();
}
