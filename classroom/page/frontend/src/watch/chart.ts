// The chart: the curves of a run, over those of the first run and the bands of many runs.

import { BLUE, FAINT_INK, FONT, INK, RULE, Surface, withCommas } from "../dom";
import type { Band, ChartData, Curve, ViewData } from "../types";
import { drawMark, trace, type Point } from "./marks";

const FIRST_RUN = "#7B8794";
const MOST_MEASURES = 4;

export class Chart {
  private view: ViewData | null = null;
  private bands: Band[] = [];
  private readonly surface: Surface;
  private plot = { left: 0, top: 0, right: 0, bottom: 0, lastStep: 1, lowest: 0, highest: 1 };
  private onTheRight = { columns: [] as string[], factor: 1 }; // it puts them on the left's scale

  /** `which` says which of a run's charts this one draws. */
  constructor(
    readonly canvas: HTMLCanvasElement,
    private readonly which: "chart" | "second_chart" | "extra_chart" = "chart",
  ) {
    this.surface = new Surface(canvas, () => this.draw());
  }

  show(view: ViewData | null, bands: Band[]): void {
    this.view = view;
    this.bands = view?.shows_all_states ? [] : bands;
    this.draw();
  }

  private draw(): void {
    const chart = this.view?.run[this.which];
    if (!this.surface.clear() || !this.view || !chart) return;
    const first = this.view.first_run?.[this.which];
    const { step } = this.view.run;
    const { pen } = this.surface;
    const curves = chart.curves;
    const isPlain = hasOneMainCurve(chart) && this.which !== "extra_chart";
    const isFilled = isPlain && !this.bands.length && this.which === "chart";
    this.drawAxes(first ? [chart, first] : [chart], this.view.unit);
    if (this.which === "chart") this.drawMeasures(chart);
    for (const { limit } of curves) if (limit !== null) this.drawLimit(limit, curves.length === 1);
    this.bands.forEach((band, place) => {
      const isOfFirstRun = place === 0 && this.bands.length > 1;
      this.drawBand(band, isOfFirstRun ? FIRST_RUN : curves[0].color);
    });
    for (const curve of first?.curves.slice(0, isPlain ? 1 : undefined) ?? []) {
      const points = this.points(first!, curve, Infinity);
      pen.globalAlpha = isPlain ? 1 : 0.35;
      this.drawCurve(points, isPlain ? FIRST_RUN : curve.color, isFilled);
    }
    pen.globalAlpha = 1; // the dots go under the lines, which they would otherwise hide
    for (const curve of curves) {
      this.drawDots(curve, chart, curves.length === 1 ? INK : curve.color);
    }
    curves.forEach((curve, place) => {
      pen.globalAlpha = 0.25; // the days after the one shown
      this.drawCurve(this.points(chart, curve, Infinity), curve.color, false);
      pen.globalAlpha = 1;
      const points = this.points(chart, curve, step);
      this.drawCurve(points, curve.color, isFilled && place === 0);
      pen.beginPath();
      if (points.length) pen.arc(...points.at(-1)!, 3.5, 0, 2 * Math.PI);
      pen.fill();
    });
  }

  /** A dashed line, such as that at which each case infects one other. */
  private drawLimit(value: number, hasLabel: boolean): void {
    const { pen, textSize } = this.surface;
    const [{ left, right }, y] = [this.plot, Math.round(this.y(value))];
    pen.fillStyle = INK;
    for (let x = left; x < right - 5; x += 9) pen.fillRect(x, y, 5, 1);
    pen.font = `${textSize * 0.8}px ${FONT}`;
    pen.textAlign = "right";
    if (hasLabel) pen.fillText(withCommas(value), right, y - textSize * 0.5);
  }

  /** The real data. */
  private drawDots({ dots }: Curve, { shift, hollow_after }: ChartData, color: string): void {
    const { pen, textSize } = this.surface;
    const points = dots.map(([step, value]): Point => [this.x(step - shift), this.y(value)]);
    const gap = points.length > 1 ? (points.at(-1)![0] - points[0][0]) / points.length : textSize;
    const size = Math.min(Math.max((0.7 * gap) / textSize, 0.3), 0.5);
    const mark = { sort: "dot", points: [], color, size, text: "" };
    const filled = dots.filter(([step]) => step <= (hollow_after ?? Infinity)).length;
    drawMark(pen, mark, points.slice(0, filled), textSize, 0);
    drawMark(pen, { ...mark, sort: "ring" }, points.slice(filled), textSize, 0);
  }

  private x(step: number): number {
    const { left, right, lastStep } = this.plot;
    return left + ((right - left) * step) / lastStep;
  }

  private y(value: number): number {
    const { top, bottom, lowest, highest } = this.plot;
    return bottom - ((bottom - top) * (value - lowest)) / (highest - lowest);
  }

  private points(chart: ChartData, curve: Curve, until: number): Point[] {
    const factor = this.onTheRight.columns.includes(curve.column) ? this.onTheRight.factor : 1;
    return chart.steps.flatMap((step, place): Point[] => {
      const value = curve.values[place];
      if (value === null || step < chart.shift || step > until) return [];
      return [[this.x(step - chart.shift), this.y(value * factor)]];
    });
  }

  private drawAxes(charts: ChartData[], unit: string): void {
    const { pen, width, height, textSize } = this.surface;
    const columns = charts[0].curves.filter((each) => each.is_on_the_right).map((c) => c.column);
    const valuesOf = (isOnTheRight: boolean) =>
      charts
        .flatMap((chart) => chart.curves)
        .flatMap((curve) => (columns.includes(curve.column) === isOnTheRight ? curve.values : []));
    const values = valuesOf(false);
    const highs = [...values, ...this.bands.flatMap((band) => band.high)];
    const ends = charts.map((chart) => chart.steps.at(-1)! - chart.shift);
    ends.push(...charts[0].curves.map((curve) => (curve.dots.at(-1)?.[0] ?? 0) - charts[0].shift));
    const measures = this.which === "chart" ? Object.keys(charts[0].measures) : [];
    const rows = Math.min(measures.length, MOST_MEASURES);
    const top = textSize * (0.6 + rows * 1.05);
    const bottom = height - textSize * 1.5;
    const lastStep = Math.max(charts[0].span, ...ends.map((end) => axis(end, 8).at(-1)!));
    const across = axis(lastStep, width / (textSize * 3.5)).filter((step) => step <= lastStep);
    const highest = highs.reduce((a: number, b) => Math.max(a, b ?? 0), charts[0].top);
    const lowest = values.reduce((a: number, b) => Math.min(a, b ?? 0), 0);
    const hasFractions = !charts[0].top && values.some((value) => value && value % 1);
    const room = Math.min((bottom - top) / (textSize * 2.2), 6);
    const up = axis(highest, room, lowest, hasFractions ? 0.001 : 1);
    pen.font = `${textSize * 0.8}px ${FONT}`;
    const widths = up.map((value) => pen.measureText(withCommas(value)).width + 8);
    const left = Math.max(...widths, pen.measureText(`${unit} 0`).width / 2);
    const right = width - textSize * (columns.length ? 2.6 : 1);
    this.plot = { left, top, right, bottom, lastStep, lowest: up[0], highest: up.at(-1)! };

    pen.textBaseline = "middle";
    pen.textAlign = "right";
    for (const value of up) {
      pen.fillStyle = value ? RULE : FAINT_INK;
      pen.fillRect(left, Math.round(this.y(value)), right - left, 1);
      pen.fillStyle = FAINT_INK;
      pen.fillText(withCommas(value), left - 6, this.y(value));
    }
    if (columns.length) this.drawRightAxis(columns, valuesOf(true), up);
    else this.onTheRight = { columns, factor: 1 };
    pen.textAlign = "center";
    for (const step of across) {
      pen.fillText(step ? withCommas(step) : `${unit} 0`, this.x(step), bottom + textSize * 0.9);
    }
  }

  /** A second set of numbers, on the lines of the left axis. */
  private drawRightAxis(columns: string[], values: (number | null)[], left: number[]): void {
    const { pen } = this.surface;
    const lines = left.filter((value) => value >= 0);
    const highest = values.reduce((a: number, b) => Math.max(a, b ?? 0), 0) || 1;
    const tick = roundNumberFrom(highest / Math.max(lines.length - 1, 1));
    this.onTheRight = { columns, factor: (left[1] - left[0]) / tick };
    pen.textAlign = "left";
    lines.forEach((value, place) => {
      pen.fillText(withCommas(place * tick), this.plot.right + 6, this.y(value));
    });
  }

  /** A row for each measure, above the plot. */
  private drawMeasures(chart: ChartData): void {
    const { pen, textSize } = this.surface;
    const measures = Object.entries(chart.measures);
    const named = measures.length > MOST_MEASURES ? MOST_MEASURES - 1 : measures.length;
    const height = textSize * 1.05;
    pen.font = `${textSize * 0.72}px ${FONT}`;
    pen.textAlign = "left";
    measures.slice(0, named).forEach(([name, inForce], row) => {
      const spans = inForce
        .filter(([, last]) => last >= chart.shift)
        .map(([first, last]) => [Math.max(first - chart.shift, 0), last - chart.shift]);
      pen.fillStyle = `${BLUE}30`;
      for (const [first, last] of spans) {
        const width = Math.max(this.x(last) - this.x(first), 2);
        pen.fillRect(this.x(first), row * height, width, height - 2);
      }
      if (!spans.length) return;
      const x = Math.min(this.x(spans[0][0]) + 4, this.plot.right - pen.measureText(name).width);
      pen.fillStyle = INK;
      pen.fillText(name, x, (row + 0.5) * height);
    });
    if (named < measures.length) {
      pen.fillStyle = FAINT_INK;
      const text = `${measures.length - named} more measures are not named here`;
      pen.fillText(text, this.plot.left + 4, (named + 0.5) * height);
    }
  }

  private drawBand(band: Band, color: string): void {
    const edge = (values: number[]) =>
      values.slice(0, this.plot.lastStep + 1).map((v, step): Point => [this.x(step), this.y(v)]);
    trace(this.surface.pen, [...edge(band.high), ...edge(band.low).reverse()]);
    this.surface.pen.fillStyle = `${color}48`;
    this.surface.pen.fill();
  }

  private drawCurve(points: Point[], color: string, isFilled: boolean): void {
    const { pen, textSize } = this.surface;
    if (isFilled && points.length) {
      const { bottom } = this.plot;
      trace(pen, [[points[0][0], bottom], ...points, [points.at(-1)![0], bottom]]);
      pen.fillStyle = `${color}38`;
      pen.fill();
    }
    trace(pen, points);
    pen.strokeStyle = pen.fillStyle = color;
    pen.lineWidth = textSize / 7;
    pen.lineJoin = "round";
    pen.stroke();
  }
}

/** If so, a what-if shows only that curve of the first run, in gray. Otherwise it shows all, pale. */
function hasOneMainCurve({ curves }: ChartData): boolean {
  const [red, , blue] = [1, 3, 5].map((at) => parseInt(curves[0]?.color.slice(at, at + 2), 16));
  const isGray = Math.abs(red - blue) < 40;
  return !isGray && curves.length <= 2 && !curves[1]?.dots.length;
}

/** The color and the words that stand for the first run in a chart's key. */
export function firstRunKey(chart: ChartData): [color: string, words: string] {
  return hasOneMainCurve(chart) ? [FIRST_RUN, "first run"] : [RULE, "pale lines: first run"];
}

/** Round numbers that reach from `lowest` to `highest`. There are about `room` of them, or fewer. */
function axis(highest: number, room: number, lowest = 0, finest = 1): number[] {
  const tick = roundNumberFrom(Math.max((highest - lowest) / Math.max(room, 2), finest));
  const first = Math.floor(lowest / tick);
  const last = Math.max(Math.ceil(highest / tick), first + 1);
  return Array.from({ length: last - first + 1 }, (_, n) => (first + n) * tick);
}

/** The first of 1, 2, 5, 10 and so on, or of 0.1, 0.2 and so on, that is at least this. */
function roundNumberFrom(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough)!;
}
