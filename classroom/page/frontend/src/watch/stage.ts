// All that shows a run: the guiding line, the pictures, the chart, the panels and the controls.

import { byId, capitalized, element, RULE, setText, withCommas } from "../dom";
import type { Playback, Request } from "../python/playback";
import {
  announcement as announcementOf,
  meeting as meetingOf,
  shownView,
  type Store,
} from "../state";
import type { Cell, ChartData, RunData, ViewData } from "../types";
import { showCard } from "./card";
import { Chart, firstRunKey } from "./chart";
import { Levers } from "./levers";
import { ManyRuns } from "./many_runs";
import { keepLevel, RunFigure, swatch } from "./run_figure";
import { showTable } from "./table";

export class Stage {
  onSelect: (cell: Cell) => void = () => {};
  readonly manyRuns: ManyRuns;
  readonly levers: Levers;
  readonly chart = new Chart(byId("chart"));
  readonly secondChart = new Chart(byId("second-chart"), "second_chart");
  readonly extraChart = new Chart(byId("extra-chart"), "extra_chart");
  readonly firstFigure = new RunFigure(byId("first-run"), (cell) => this.select(cell, true));
  readonly figure = new RunFigure(byId("this-run"), (cell) => this.select(cell, false));
  private drawnPanel: string | null = null; // this and the next are only for scrolling
  private hasDrawnSentences = false;

  constructor(
    private readonly store: Store,
    private readonly playback: Playback,
    private readonly request: (...request: Request) => void,
  ) {
    this.manyRuns = new ManyRuns(store, playback);
    this.levers = new Levers(request);
    keepLevel([this.firstFigure, this.figure]);
    for (const control of document.querySelectorAll<HTMLElement>("[data-action]")) {
      control.onclick = () => request("act", control.dataset.action!);
    }
    byId("play").onclick = () => request(this.isPlaying() ? "pause" : "play");
    for (const id of ["play", "to-the-end", "run"]) {
      // On a phone these buttons are always in sight, but the picture and the charts may not be.
      byId(id).addEventListener("click", () => {
        bringIntoSight(this.figure.figure);
        if (store.state.tab === "watch") bringIntoSight(byId("chart-box"));
      });
    }
    const timeline = byId<HTMLInputElement>("timeline");
    timeline.oninput = () => request("seek", timeline.valueAsNumber);
    const colorBy = byId<HTMLSelectElement>("color-by");
    colorBy.onchange = () => request("color by", colorBy.value);
    byId("what-if").onclick = () => this.toggleWhatIf();
    byId("luck-button").onclick = () => this.askLuck();
    byId("stop-luck").onclick = () => this.manyRuns.stop();
    byId("luck-close").onclick = () => this.closeLuck();
  }

  get view(): ViewData | null {
    return shownView(this.store.state);
  }

  /** In the Code tab, kinds and states have the names that the code uses. */
  private get showsCodeNames(): boolean {
    return this.store.state.tab === "code";
  }

  draw(): void {
    this.drawWords();
    this.drawPictures();
    this.drawColorChoices();
    this.drawChart();
    this.drawPanels();
    this.drawControls();
  }

  private isPlaying(): boolean {
    return Boolean(this.view?.playing && this.store.state.run?.isLive);
  }

  private select(cell: Cell, isInFirstRun: boolean): void {
    this.showLuck(false);
    this.request("select", ...cell, isInFirstRun);
    this.onSelect(cell);
  }

  private toggleWhatIf(): void {
    const isOnlyCovered = this.panel() !== "levers" && this.view?.levers.length;
    this.showLuck(false);
    this.request("act", isOnlyCovered ? "deselect" : "what if");
  }

  private askLuck(): void {
    this.request("act", "deselect"); // this also runs the files again, if they have changed
    const { luck } = this.store.state;
    if (luck && (luck.isRunning || luck.progress > 0.99)) this.showLuck(true);
    else void this.manyRuns.start();
    bringIntoSight(byId("luck"));
  }

  private showLuck(isShown: boolean): void {
    const { luck } = this.store.state;
    if (luck) this.store.dispatch({ type: "luck", luck: { ...luck, isShown } });
  }

  private closeLuck(): void {
    this.store.dispatch({ type: "luck", luck: null });
    byId("luck-button").focus();
  }

  private drawWords(): void {
    const { view } = this;
    const announcement = announcementOf(this.store.state);
    byId("stop-slow").hidden = !this.store.state.run?.isSlow;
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
    const { view } = this;
    const meeting = meetingOf(this.store.state);
    byId("scene").classList.toggle("pair", Boolean(view?.first_run));
    byId("scene").classList.toggle("wide", (view?.frame.tallest_cell ?? 1) > 1);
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

  private drawColorChoices(): void {
    const choices = this.view?.color_choices ?? [];
    const select = byId<HTMLSelectElement>("color-by");
    byId("color-by-label").hidden = !choices.length;
    const labels = choices.map((name) => (this.showsCodeNames ? name : name.replaceAll("_", " ")));
    if (select.dataset.labels !== JSON.stringify(labels)) {
      select.dataset.labels = JSON.stringify(labels);
      select.replaceChildren(...choices.map((value, n) => element("option", { value }, labels[n])));
    }
    if (this.view && !this.playback.hasRequests()) select.value = this.view.color_by;
  }

  private drawChart(): void {
    const { view } = this;
    this.chart.show(view, this.store.state.luck?.summary.bands ?? []);
    const keyOf = (chart: ChartData | null | undefined, hasValues: boolean) => {
      const key = (chart?.curves ?? []).map(({ color, words, now }) => [
        color,
        hasValues && now !== null ? `${words}: ${withCommas(Math.round(now * 10) / 10)}` : words,
      ]);
      if (chart && view?.first_run && !hasValues) key.push(firstRunKey(chart));
      return key;
    };
    showKey(byId("chart-key"), keyOf(view?.run.chart, false));
    const hasAllLevers = this.panel() === "levers" && !this.levers.featured.length;
    const hasLongPanel = hasAllLevers || this.panel() === "luck";
    const isFitting = view?.run.chart.curves.some(({ dots }) => dots.length); // it needs the room
    byId("second-chart-box").hidden = !view?.run.second_chart || hasLongPanel || !!isFitting;
    setText(byId("second-chart-title"), view?.run.second_chart?.title ?? "");
    showKey(byId("second-chart-key"), keyOf(view?.run.second_chart, true));
    this.secondChart.show(view, []);
    const extraCurves = view?.run.extra_chart?.curves ?? [];
    const extraKey = extraCurves.map((curve) => [curve.color, curve.words]);
    if (view?.first_run) extraKey.push([RULE, "pale lines: first run"]);
    byId("extra-chart-box").hidden = !extraCurves.length;
    showKey(byId("extra-chart-key"), extraKey);
    this.extraChart.show(view, []);
    setText(byId("chart-title"), view?.run.chart.title ?? "");
    byId("all-states").hidden = !view?.has_states_chart;
    byId("all-states").setAttribute("aria-pressed", String(Boolean(view?.shows_all_states)));
  }

  /** One panel at a time goes under the chart. */
  panel(): "luck" | "card" | "levers" | "kinds" | null {
    if (this.store.state.luck?.isShown) return "luck";
    if (this.view?.person && !meetingOf(this.store.state)) return "card";
    if (this.view?.levers.length) return "levers";
    return this.view?.table ? "kinds" : null;
  }

  private drawPanels(): void {
    const { view } = this;
    const [before, panel] = [this.drawnPanel, this.panel()];
    this.drawnPanel = panel;
    for (const id of ["luck", "card", "levers", "kinds"]) byId(id).hidden = id !== panel;
    byId("what-if").setAttribute("aria-expanded", String(panel === "levers"));
    if (view?.person) showCard(view.person, this.showsCodeNames);
    if (view?.table) showTable(view.table);
    if (view?.levers.length) this.levers.show(view, !this.playback.hasRequests());
    if (panel === "levers" && before !== "levers") bringIntoSight(byId("levers"));
    if (panel === "card" && before !== "card") bringIntoSight(this.figure.figure); // above the card
    byId<HTMLButtonElement>("undo").disabled = !view?.moves.length && !view?.first_run;
    if (!this.store.state.luck) return;
    const { summary, isRunning, progress } = this.store.state.luck;
    setText(byId("luck-title"), summary.heading);
    const hadSentences = this.hasDrawnSentences;
    this.hasDrawnSentences = summary.sentences.length > 0;
    if (panel === "luck" && this.hasDrawnSentences && !hadSentences) {
      requestAnimationFrame(() => bringIntoSight(byId("luck")));
    }
    byId("luck-text").setAttribute("aria-busy", String(isRunning));
    setText(byId("luck-text"), summary.sentences.join("\n"));
    byId("luck-running").hidden = !isRunning;
    byId("luck-key").hidden = isRunning || !summary.bands.length || !!view?.shows_all_states;
    byId<HTMLProgressElement>("luck-progress").value = progress;
  }

  private drawControls(): void {
    const { view } = this;
    setText(byId("play"), this.isPlaying() ? "Pause" : "Play");
    byId("play").classList.toggle("playing", this.isPlaying());
    const day = view ? `${capitalized(view.unit)} ${withCommas(view.shown)}` : "";
    setText(byId("day"), day);
    setText(byId("speed"), view?.speed ?? "");
    setText(byId("seed"), `Seed ${view?.seed ?? this.store.project.seed}`);
    const timeline = byId<HTMLInputElement>("timeline");
    if (view && this.playback.hasRequests()) return;
    timeline.max = String(view?.latest ?? 0);
    timeline.value = String(view?.shown ?? 0);
    timeline.setAttribute("aria-valuetext", day);
  }
}

/** Fill a chart's key with a color and a name for each line, unless it has those already. */
function showKey(list: HTMLElement, key: string[][]): void {
  if (list.dataset.key === JSON.stringify(key)) return;
  list.dataset.key = JSON.stringify(key);
  list.replaceChildren(...key.map(([color, words]) => element("li", {}, swatch(color), words)));
}

function bringIntoSight(target: HTMLElement): void {
  target.scrollIntoView({ block: "nearest" });
}
