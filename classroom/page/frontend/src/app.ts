// The controller: it says what each of the main buttons does, and draws the screen from the state.

import { Check } from "./code/check";
import { Debugger } from "./code/debugger";
import { Files } from "./code/files";
import { Results } from "./code/results";
import { byId, keepingFocus, setText } from "./dom";
import { LessonView } from "./lesson";
import { Playback, type Request } from "./python/playback";
import { prepareForManyRuns, prepareSpare } from "./python/python";
import { isOutOfDate, type Event, type State, type Store, type Tab } from "./state";
import type { Message, PageData, ViewData } from "./types";
import { Stage } from "./watch/stage";
import { hasUsersCode, projectOf, type Work } from "./work/work";

const SLOW_SECONDS = 3;
const LOOKING_BACK = ["pause", "seek", "back", "select", "chart", "color by"];

export class App {
  readonly playback: Playback;
  readonly stage: Stage;
  readonly files: Files;
  readonly lesson: LessonView;
  private readonly results: Results;
  private readonly check: Check;
  private readonly debugger: Debugger;

  constructor(
    readonly page: PageData,
    readonly store: Store,
  ) {
    this.playback = new Playback({
      view: (id, view) => this.onView(id, view),
      printed: (text) => store.dispatch({ type: "printed", text }),
      note: (note) => store.dispatch({ type: "note", note }),
      failed: (id, problem, isLive) => this.onFailure(id, problem, isLive),
    });
    this.stage = new Stage(store, this.playback, (...request) => this.request(...request));
    this.files = new Files(store, page.model_py, () => this.run());
    this.lesson = new LessonView(store);
    this.results = new Results(store, this.files);
    this.check = new Check(store, this.results);
    this.debugger = new Debugger(store, this.playback, this.stage, this.files);
    store.subscribe((_, before, event) => keepingFocus(() => this.draw(before, event)));
    setInterval(() => this.noticeSlowRun(), 250);
  }

  /** Put work on the screen. The user's own code waits for a click: it may never end. */
  openWork(work: Work, pupil?: string): void {
    this.check.stop();
    this.playback.close();
    this.store.dispatch({ type: "opened", work, pupil });
    for (const scrolled of [document.documentElement, byId("lesson")]) scrolled.scrollTop = 0;
    if (hasUsersCode(work)) this.playback.readyPython();
    else this.start();
  }

  showTab(tab: Tab): void {
    this.store.dispatch({ type: "tab", tab });
    if (tab === "code" && this.store.state.run?.view) prepareSpare();
  }

  /** Show a file that has come from outside the editor. */
  showFile(name: string): void {
    this.showTab("code");
    this.store.dispatch({ type: "output cleared" });
    this.files.show(name);
  }

  /** Run the files as they are now, from day 0. */
  run(): void {
    this.store.dispatch({ type: "results", part: null });
    this.start();
    this.playback.request("play");
  }

  startCheck(): void {
    this.playback.request("pause");
    this.files.editor.unmark();
    void this.check.start();
  }

  /** Open the debugger at the day on the screen. A run that is stuck is made again, up to there. */
  stepThrough(): void {
    const { state } = this.store;
    const isStuck = this.playback.busySeconds() > 1;
    const mustStart = !state.run?.isLive || isOutOfDate(state) || isStuck;
    const day = this.stage.view?.shown ?? 0;
    if (mustStart) this.start();
    this.store.dispatch({ type: "results", part: "debugger" }); // the next view gives it its day
    if (mustStart) this.playback.request("run to", day);
    else this.playback.request("pause");
  }

  /** Stop whatever is running. Python is ended only if it does not answer. */
  stop(): void {
    const { run, luck, check } = this.store.state;
    const wasBusy = check?.isRunning || luck?.isRunning;
    this.check.stop();
    this.stage.manyRuns.stop();
    this.playback.request("pause");
    const giveUp = () => {
      if (!run || this.store.state.run?.id !== run.id || this.playback.busySeconds() < 0.4) return;
      const place = this.playback.stop();
      const text = place
        ? "You stopped the model while it was in a loop"
        : "You stopped the model.";
      this.store.dispatch({ type: "stopped", id: run.id, problem: { text, place, calls: [] } });
      prepareSpare();
    };
    if (run?.isSlow) giveUp();
    else if (!wasBusy) setTimeout(giveUp, 600);
  }

  /** A control of the stage was used. If nothing is running, or the files have changed, start. */
  private request(...request: Request): void {
    const { state } = this.store;
    const action = String(request[request[0] === "act" ? 1 : 0]);
    const isLookingBack = LOOKING_BACK.includes(action);
    if (!state.run?.isLive || (isOutOfDate(state) && !isLookingBack)) {
      const day = this.stage.view?.shown ?? 0;
      this.start();
      // The days of a run that was stopped are gone, but the same seed gives them again.
      if (isLookingBack && day) this.playback.request("run to", day);
    }
    const goesOn = ["play", "to the end", "restart", "reseed"].includes(action);
    if (goesOn && this.store.state.results === "debugger") {
      this.store.dispatch({ type: "results", part: null });
    }
    this.playback.request(...request);
  }

  private start(): void {
    this.files.editor.unmark();
    const { project, state } = this.store;
    // A view may change the colors of states, which must not last into another run.
    const id = this.playback.open(project, hasUsersCode(state.work) || Boolean(project.view));
    this.store.dispatch({ type: "run started", id });
  }

  private draw(before: State, event: Event): void {
    const { work, tab, notice, keepingProblem, pupil, results } = this.store.state;
    if (event.type === "printed" && results === before.results) return this.results.drawPrinted();
    const project = projectOf(work);
    const isNew = event.type === "opened";
    const { files, removed, settings, model, lesson, view } = work.changes;
    const old = before.work.changes;
    const hasOtherFiles = files !== old.files || removed !== old.removed || lesson !== old.lesson;
    const hasOtherRoles = settings !== old.settings || model !== old.model || view !== old.view;
    if (isNew || hasOtherFiles || hasOtherRoles) this.files.draw(isNew);
    if (isNew || work !== before.work) this.stage.levers.featured = this.lesson.draw(work, isNew);
    setText(byId("title"), project.title);
    if (document.title !== project.title) document.title = project.title;
    const app = byId("app");
    app.classList.toggle("has-lesson", project.lesson !== null);
    app.classList.toggle("is-assignment", project.opens_on_code);
    app.dataset.tab = tab;
    byId("code").hidden = tab !== "code";
    for (const name of ["watch", "code"]) {
      byId(`${name}-tab`).setAttribute("aria-selected", String(name === tab));
    }
    setText(byId("notice-text"), [keepingProblem, notice].filter(Boolean).join("\n"));
    byId("notice").hidden = !notice && !keepingProblem;
    setText(byId("pupil-text"), `This is the work of ${pupil}. What you change here is not kept.`);
    byId("pupil").hidden = pupil === null;
    this.debugger.draw(before);
    this.results.draw(before);
    this.check.draw(before);
    this.stage.draw();
  }

  private onView(id: number, view: ViewData): void {
    const before = this.store.state.run?.view ?? null;
    this.store.dispatch({ type: "view", id, view });
    const { work, tab, check } = this.store.state;
    if (view.is_finished && !before?.is_finished && !hasUsersCode(work)) prepareForManyRuns();
    if (tab === "code" && !view.playing && !check?.isRunning) prepareSpare();
    this.debugger.follow(view, before);
  }

  private onFailure(id: number, problem: Message, isLive: boolean): void {
    this.store.dispatch({ type: "failed", id, problem, isLive });
    if (this.store.state.tab === "code") prepareSpare();
  }

  private noticeSlowRun(): void {
    const { run } = this.store.state;
    const isSlow = this.playback.busySeconds() > SLOW_SECONDS;
    if (run?.isLive && isSlow !== run.isSlow) {
      this.store.dispatch({ type: "slow", id: run.id, isSlow });
    }
  }
}
