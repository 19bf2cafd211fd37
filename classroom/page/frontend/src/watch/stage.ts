// All that shows a run: the guiding line, the pictures, the chart, the panels and the controls.

import { byId, capitalized, element, RULE, setText, withCommas } from "../dom";
import type { Playback, Request } from "../python/playback";
import type { Cell, RunData, ViewData } from "../types";
import { showCard } from "./card";
import { Chart, FIRST_RUN } from "./chart";
import { Levers } from "./levers";
import { ManyRuns } from "./many_runs";
import { RunFigure, swatch } from "./run_figure";

/** Something that the page itself has to say, in place of the player's status and line. */
export interface Announcement {
  status: string;
  message?: string;
  isError?: boolean;
}

export class Stage {
  view: ViewData | null = null;
  /** In the Code tab, kinds and states have the names that the code uses. */
  showsCodeNames = false;
  /** The two people of the day that is being stepped through. */
  meeting: { person: Cell; other: Cell | null } | null = null;
  onSelect: (cell: Cell) => void = () => {};
  readonly manyRuns: ManyRuns;
  readonly levers: Levers;
  readonly chart = new Chart(byId("chart"));
  readonly firstFigure = new RunFigure(byId("first-run"), (cell) => this.select(cell, true));
  readonly figure = new RunFigure(byId("this-run"), (cell) => this.select(cell, false));
  private announcement: Announcement | null = null;
  private showsLuck = false;
  private chartKey = "";

  constructor(
    private readonly playback: Playback,
    private readonly request: (...request: Request) => void,
  ) {
    this.manyRuns = new ManyRuns(playback, () => this.draw());
    this.levers = new Levers((name, value) => request("move", name, value));
    for (const control of document.querySelectorAll<HTMLElement>("[data-action]")) {
      control.onclick = () => request("act", control.dataset.action!);
    }
    byId("play").onclick = () => request(this.isPlaying() ? "pause" : "play");
    for (const id of ["play", "to-the-end"]) {
      // On a phone these buttons are always in sight, but the picture may not be.
      byId(id).addEventListener("click", () => bringIntoSight(this.figure.figure));
    }
    const timeline = byId<HTMLInputElement>("timeline");
    timeline.oninput = () => request("seek", timeline.valueAsNumber);
    byId("what-if").onclick = () => this.toggleWhatIf();
    byId("luck-button").onclick = () => this.askLuck();
    byId("luck-close").onclick = () => this.closeLuck();
  }

  show(view: ViewData | null): void {
    const identity = (each: ViewData | null) => JSON.stringify([each?.seed, each?.moves]);
    if (identity(view) !== identity(this.view)) this.manyRuns.forget();
    if (view?.replay_progress && this.view) {
      this.view = { ...this.view, status: view.status, moves: view.moves }; // keep the old picture
    } else this.view = view;
    this.announce(null);
  }

  announce(announcement: Announcement | null): void {
    this.announcement = announcement;
    this.draw();
  }

  draw(): void {
    this.drawWords();
    this.drawPictures();
    this.drawChart();
    this.drawPanels();
    this.drawControls();
  }

  private isPlaying(): boolean {
    return Boolean(this.view?.playing && this.playback.project);
  }

  private select(cell: Cell, isInFirstRun: boolean): void {
    this.showsLuck = false;
    this.request("select", ...cell, isInFirstRun);
    this.onSelect(cell);
  }

  private toggleWhatIf(): void {
    const isOnlyCovered = byId("levers").hidden && this.view?.levers.length;
    this.showsLuck = false;
    this.request("act", isOnlyCovered ? "deselect" : "what if");
  }

  private askLuck(): void {
    this.showsLuck = true;
    this.request("act", "deselect"); // this also runs the files again, if they have changed
    if (this.manyRuns.summary && !this.manyRuns.isRunning && this.manyRuns.progress > 0.99) {
      this.draw();
    } else if (!this.manyRuns.isRunning) void this.manyRuns.start();
    bringIntoSight(byId("luck"));
  }

  private closeLuck(): void {
    this.manyRuns.forget();
    this.draw();
    byId("luck-button").focus();
  }

  private drawWords(): void {
    const { view, announcement } = this;
    const message = announcement?.message ?? view?.message ?? "";
    setText(byId("guide"), message);
    byId("guide-band").classList.toggle("error", Boolean(announcement?.isError));
    setText(byId("status-word"), announcement?.status ?? view?.status ?? "");
    // A screen reader hears the counts when the run stands still, and not twenty times a second.
    let spoken = announcement?.message ?? "";
    if (view && !announcement && !view.playing) {
      spoken = `${capitalized(view.unit)} ${view.shown}. ${view.counts_in_words}. ${message}`;
    }
    setText(byId("status-details"), spoken && `. ${spoken}`);
  }

  private drawPictures(): void {
    const { view, meeting } = this;
    byId("scene").classList.toggle("pair", Boolean(view?.first_run));
    this.firstFigure.figure.hidden = !view?.first_run;
    if (!view) return this.figure.show("", null);
    const dataOf = (run: RunData, isSelected: boolean) => ({
      run,
      frame: view.frame,
      selected: isSelected ? (meeting?.person ?? view.selected) : null,
      card: isSelected && !meeting ? (view.person?.card ?? null) : null,
      other: isSelected ? (meeting?.other ?? null) : null,
      showsKinds: this.showsCodeNames,
    });
    let title = view.frame.caption || view.hint;
    if (view.first_run) {
      this.firstFigure.show("First run", dataOf(view.first_run, view.selected_in_first_run));
      title = view.run.step < view.shown ? "What if (ended)" : "What if";
    }
    this.figure.show(title, dataOf(view.run, !view.selected_in_first_run));
  }

  private drawChart(): void {
    const { view } = this;
    this.chart.show(view, this.manyRuns.summary?.bands ?? []);
    const curves = view?.run.chart.curves ?? [];
    const key = curves.map((curve) => [curve.color, curve.words]);
    if (view?.first_run)
      key.push(curves.length > 2 ? [RULE, "pale lines: first run"] : [FIRST_RUN, "first run"]);
    if (this.chartKey !== JSON.stringify(key)) {
      this.chartKey = JSON.stringify(key);
      const items = key.map(([color, words]) => element("li", {}, swatch(color), words));
      byId("chart-key").replaceChildren(...items);
    }
    setText(byId("chart-title"), view?.run.chart.title ?? "");
    byId("all-states").hidden = !view?.has_states_chart;
    byId("all-states").setAttribute("aria-pressed", String(Boolean(view?.shows_all_states)));
  }

  /** One panel at a time goes under the chart. */
  private drawPanels(): void {
    const { view } = this;
    const { summary, isRunning, progress } = this.manyRuns;
    const hasLuck = this.showsLuck && summary !== null;
    byId("luck").hidden = !hasLuck;
    byId("card").hidden = hasLuck || !view?.person || this.meeting !== null;
    const wasHidden = byId("levers").hidden;
    byId("levers").hidden = hasLuck || !byId("card").hidden || !view?.levers.length;
    byId("what-if").setAttribute("aria-expanded", String(!byId("levers").hidden));
    if (view?.person) showCard(view.person, this.showsCodeNames);
    if (view?.levers.length) this.levers.show(view, !this.playback.hasRequests());
    if (wasHidden && !byId("levers").hidden) bringIntoSight(byId("levers"));
    byId<HTMLButtonElement>("undo").disabled = !view?.moves.length && !view?.first_run;
    if (!summary) return;
    setText(byId("luck-title"), summary.heading);
    if (hasLuck && summary.sentences.length && !byId("luck-text").textContent) {
      requestAnimationFrame(() => bringIntoSight(byId("luck")));
    }
    byId("luck-text").setAttribute("aria-busy", String(isRunning));
    setText(byId("luck-text"), summary.sentences.join("\n"));
    byId("luck-running").hidden = !isRunning;
    byId("luck-key").hidden = isRunning || !summary.bands.length;
    byId<HTMLProgressElement>("luck-progress").value = progress;
  }

  private drawControls(): void {
    const { view } = this;
    setText(byId("play"), this.isPlaying() ? "Pause" : "Play");
    byId("play").classList.toggle("playing", this.isPlaying());
    if (!view) return;
    const day = `${capitalized(view.unit)} ${withCommas(view.shown)}`;
    setText(byId("day"), day);
    setText(byId("speed"), view.speed);
    setText(byId("seed"), `Seed ${view.seed}`);
    const timeline = byId<HTMLInputElement>("timeline");
    if (this.playback.hasRequests()) return;
    timeline.max = String(view.latest);
    timeline.value = String(view.shown);
    timeline.setAttribute("aria-valuetext", day);
  }
}

function bringIntoSight(target: HTMLElement): void {
  target.scrollIntoView({ block: "nearest" });
}
