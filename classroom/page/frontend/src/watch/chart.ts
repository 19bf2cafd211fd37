// The chart: the curves of a run, over those of the first run and the bands of many runs.

import { BLUE, FAINT_INK, FONT, INK, RULE, Surface, withCommas } from "../dom";
import type { Band, ChartData, Curve, ViewData } from "../types";
import { drawMark, trace, type Point } from "./marks";

export const FIRST_RUN = "#7B8794";
const MOST_MEASURES = 4;

export class Chart {
  private view: ViewData | null = null;
  private bands: Band[] = [];
  private readonly surface: Surface;
  private plot = { left: 0, top: 0, right: 0, bottom: 0, lastStep: 1, highest: 1 };

  constructor(readonly canvas: HTMLCanvasElement) {
    this.surface = new Surface(canvas, () => this.draw());
  }

  show(view: ViewData | null, bands: Band[]): void {
    this.view = view;
    this.bands = view?.shows_all_states ? [] : bands;
    this.draw();
  }

  private draw(): void {
    if (!this.surface.clear() || !this.view) return;
    const { run, first_run: firstRun } = this.view;
    const { pen } = this.surface;
    const curves = run.chart.curves;
    const isFilled = curves.length <= 2 && !this.bands.length;
    this.drawAxes([run.chart, ...(firstRun ? [firstRun.chart] : [])], this.view.unit);
    this.drawMeasures(run.chart);
    this.bands.forEach((band, place) => {
      const isOfFirstRun = place === 0 && this.bands.length > 1;
      this.drawBand(band, isOfFirstRun ? FIRST_RUN : curves[0].color);
    });
    for (const curve of firstRun?.chart.curves.slice(0, curves.length <= 2 ? 1 : undefined) ?? []) {
      const points = this.points(firstRun!.chart, curve, Infinity);
      pen.globalAlpha = curves.length <= 2 ? 1 : 0.35;
      this.drawCurve(points, curves.length <= 2 ? FIRST_RUN : curve.color, isFilled);
    }
    curves.forEach((curve, place) => {
      pen.globalAlpha = 0.25; // the days after the one shown
      this.drawCurve(this.points(run.chart, curve, Infinity), curve.color, false);
      pen.globalAlpha = 1;
      const points = this.points(run.chart, curve, run.step);
      this.drawCurve(points, curve.color, isFilled && place === 0);
      pen.beginPath();
      if (points.length) pen.arc(...points.at(-1)!, 3.5, 0, 2 * Math.PI);
      pen.fill();
    });
    for (const curve of curves) this.drawDots(curve, curves.length === 1 ? INK : curve.color);
  }

  /** The real data. */
  private drawDots({ dots }: Curve, color: string): void {
    const { pen, textSize } = this.surface;
    const points = dots.map(([step, value]): Point => [this.x(step), this.y(value)]);
    const mark = { sort: "dot", points: [], color, size: dots.length < 60 ? 0.6 : 0.3, text: "" };
    drawMark(pen, mark, points, textSize, 0);
  }

  private x(step: number): number {
    const { left, right, lastStep } = this.plot;
    return left + ((right - left) * step) / lastStep;
  }

  private y(value: number): number {
    const { top, bottom, highest } = this.plot;
    return bottom - ((bottom - top) * value) / highest;
  }

  private points(chart: ChartData, curve: Curve, until: number): Point[] {
    return chart.steps.flatMap((step, place): Point[] => {
      const value = curve.values[place];
      return value === null || step > until ? [] : [[this.x(step), this.y(value)]];
    });
  }

  private drawAxes(charts: ChartData[], unit: string): void {
    const { pen, width, height, textSize } = this.surface;
    const values = charts.flatMap((chart) => chart.curves.flatMap((curve) => curve.values));
    const highs = [...values, ...this.bands.flatMap((band) => band.high)];
    const ends = charts.map((chart) => chart.steps.at(-1)!);
    ends.push(...charts[0].curves.map((curve) => curve.dots.at(-1)?.[0] ?? 0));
    const rows = Math.min(Object.keys(charts[0].measures).length, MOST_MEASURES);
    const top = textSize * (0.6 + rows * 1.05);
    const bottom = height - textSize * 1.5;
    const lastStep = Math.max(charts[0].span, ...ends.map((end) => axis(end, 8).at(-1)!));
    const across = axis(lastStep, width / (textSize * 3.5)).filter((step) => step <= lastStep);
    const highest = highs.reduce((a: number, b) => Math.max(a, b ?? 0), charts[0].top);
    const up = axis(highest, Math.min((bottom - top) / (textSize * 2.2), 6));
    pen.font = `${textSize * 0.8}px ${FONT}`;
    const left = pen.measureText(withCommas(up.at(-1)!)).width + 8;
    const right = width - textSize;
    this.plot = { left, top, right, bottom, lastStep, highest: up.at(-1)! };

    pen.textBaseline = "middle";
    pen.textAlign = "right";
    for (const value of up) {
      pen.fillStyle = value ? RULE : FAINT_INK;
      pen.fillRect(left, Math.round(this.y(value)), right - left, 1);
      pen.fillStyle = FAINT_INK;
      pen.fillText(withCommas(value), left - 6, this.y(value));
    }
    pen.textAlign = "center";
    for (const step of across) {
      pen.fillText(step ? withCommas(step) : `${unit} 0`, this.x(step), bottom + textSize * 0.9);
    }
  }

  /** A row for each measure, above the plot. */
  private drawMeasures(chart: ChartData): void {
    const { pen, textSize } = this.surface;
    const measures = Object.entries(chart.measures);
    const named = measures.length > MOST_MEASURES ? MOST_MEASURES - 1 : measures.length;
    const height = textSize * 1.05;
    pen.font = `${textSize * 0.72}px ${FONT}`;
    pen.textAlign = "left";
    measures.slice(0, named).forEach(([name, spans], row) => {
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

/** Round numbers from 0 up to at least `highest`. There are about `room` of them, or fewer. */
function axis(highest: number, room: number): number[] {
  const rough = Math.max(highest / Math.max(room, 2), 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const tick = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough)!;
  return Array.from({ length: Math.max(Math.ceil(highest / tick), 1) + 1 }, (_, n) => n * tick);
}
