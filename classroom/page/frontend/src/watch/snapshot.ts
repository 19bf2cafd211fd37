// A picture to download: the runs and the chart as they are on the screen, with their words.

import { FAINT_INK, FONT, INK, withCommas } from "../dom";
import type { RunData } from "../types";
import { firstRunKey } from "./chart";
import type { Stage } from "./stage";

const MARGIN = 24;
const LINE = 20;
const TOP = 92;

type KeyLine = [color: string, text: string];

export function snapshot(stage: Stage, title: string): Promise<Blob | null> {
  const view = stage.view!;
  const chartKey = view.run.chart.curves.map((curve): KeyLine => [curve.color, curve.words]);
  const columns: [string, HTMLCanvasElement, KeyLine[]][] = [
    [view.first_run ? "What if" : "", stage.figure.picture.canvas, legend(view.run)],
    [view.run.chart.title, stage.chart.canvas, chartKey],
  ];
  const others = [
    [view.run.second_chart, stage.secondChart],
    [view.run.extra_chart, stage.extraChart],
  ] as const;
  for (const [chart, { canvas }] of others) {
    const key = chart?.curves.map((curve): KeyLine => [curve.color, curve.words]);
    if (chart && key) columns.push([chart.title, canvas, key]);
  }
  if (view.first_run) {
    columns.unshift(["First run", stage.firstFigure.picture.canvas, legend(view.first_run)]);
    chartKey.push(firstRunKey(view.run.chart));
  }
  const widths = columns.map(([, source]) => Math.max(source.clientWidth, 240) + MARGIN);
  const heights = columns.map(([, source, key]) => source.clientHeight + key.length * LINE);
  const width = widths.reduce((a, b) => a + b, MARGIN);
  const height = TOP + Math.max(...heights) + 2 * MARGIN + LINE;

  const canvas = Object.assign(document.createElement("canvas"), {
    width: 2 * width,
    height: 2 * height,
  });
  const pen = canvas.getContext("2d")!;
  pen.scale(2, 2);
  pen.fillStyle = "white";
  pen.fillRect(0, 0, width, height);
  const write = (text: string, x: number, y: number, font: string, color = INK) => {
    pen.font = `${font} ${FONT}`;
    pen.fillStyle = color;
    pen.fillText(text, x, y, width - x - MARGIN);
  };
  write(title, MARGIN, 36, "bold 20px");
  write(`${view.unit} ${view.shown}, seed ${view.seed}`, MARGIN, 56, "13px", FAINT_INK);
  let x = MARGIN;
  columns.forEach(([heading, source, key], place) => {
    write(heading, x, TOP - 8, "bold 14px");
    pen.drawImage(source, x, TOP, source.clientWidth, source.clientHeight);
    key.forEach(([color, text], line) => {
      const y = TOP + source.clientHeight + (line + 1) * LINE;
      pen.fillStyle = color || "white";
      pen.fillRect(x, y - 11, 12, 12);
      write(text, x + 18, y, "13px");
    });
    x += widths[place];
  });
  if (view.first_run) write(view.message, MARGIN, height - MARGIN, "14px");
  return new Promise((resolve) => canvas.toBlob(resolve));
}

function legend(run: RunData): KeyLine[] {
  return run.legend.map(({ symbol, words, people }) => [
    typeof symbol === "string" ? symbol : symbol.color,
    people === null ? words : `${words}: ${withCommas(people)}`,
  ]);
}
