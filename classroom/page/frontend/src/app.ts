// The controller: it says what each of the main buttons does, and draws the screen from the state.

import { Check } from "./code/check";
import { Debugger } from "./code/debugger";
import { Files } from "./code/files";
import { Results } from "./code/results";
import { byId, setText } from "./dom";
import { LessonView } from "./lesson";
import { Playback, type Request } from "./python/playback";
import { prepareForManyRuns, prepareSpare } from "./python/python";
import { isOutOfDate, type Event, type State, type Store, type Tab } from "./state";
import type { Message, PageData, ViewData } from "./types";
import { Stage } from "./watch/stage";
import { hasUsersCode, projectOf, type Work } from "./work/work";

const SLOW_SECONDS = 3;

export class App {
  readonly playback: Playback;
  readonly stage: Stage;
  readonly files: Files;
  readonly lesson: LessonView;
  private readonly results: Results;
  private readonly check: Check;
  private readonly debugger: Debugger;
  private wantsDebugger = false;

  constructor(
    readonly page: PageData,
    readonly store: Store,
  ) {
    this.playback = new Playback({
      view: (id, view) => this.onView(id, view),
      printed: (text) => this.results.print(text),
      note: (note) => this.results.note(note),
      failed: (id, problem, isLive) => this.onFailure(id, problem, isLive),
    });
    this.stage = new Stage(store, this.playback, (...request) => this.request(...request));
    this.files = new Files(store, page.model_py, () => this.run());
    this.lesson = new LessonView(store);
    this.results = new Results(this.files);
    this.check = new Check(this.results);
    this.debugger = new Debugger(store, this.playback, this.stage, this.files);
    this.results.onChange = () => this.results.shown !== "debugger" && this.debugger.close();
    store.subscribe((_, before, event) => this.draw(before, event));
    setInterval(() => this.noticeSlowRun(), 250);
  }

  /** Put work on the screen. The user's own code waits for a click: it may never end. */
  openWork(work: Work, pupil?: string): void {
    this.check.stop();
    this.playback.close();
    this.results.clearOutput();
    this.results.show(null);
    this.store.dispatch({ type: "opened", work, pupil });
    for (const scrolled of [document.documentElement, byId("lesson")]) scrolled.scrollTop = 0;
    if (hasUsersCode(work)) this.playback.readyPython();
    else this.start();
  }

  showTab(tab: Tab): void {
    this.store.dispatch({ type: "tab", tab });
    if (tab === "watch" && this.results.shown === "debugger") this.results.show(null);
    if (tab === "code" && this.store.state.run?.view) prepareSpare();
  }

  /** Show a file that has come from outside the editor. */
  showFile(name: string): void {
    this.showTab("code");
    this.results.clearOutput();
    this.files.show(name);
  }

  /** Run the files as they are now, from day 0. */
  run(): void {
    this.results.show(null);
    this.start();
    this.playback.request("play");
  }

  startCheck(): void {
    this.playback.request("pause");
    this.files.editor.unmark();
    void this.check.start(this.store.project);
  }

  stepThrough(): void {
    if (!this.store.state.run?.isLive || isOutOfDate(this.store.state)) this.start();
    this.wantsDebugger = true;
    this.playback.request("pause"); // the view that answers this opens the debugger
  }

  /** Stop whatever is running. Python is ended only if it does not answer. */
  stop(): void {
    const { run, luck } = this.store.state;
    const wasBusy = this.check.isRunning || luck?.isRunning;
    this.check.stop();
    this.stage.manyRuns.stop();
    this.playback.request("pause");
    const giveUp = () => {
      if (!run || this.store.state.run?.id !== run.id || this.playback.busySeconds() < 0.4) return;
      const place = this.playback.stop();
      const text = place
        ? "You stopped the model while it was in a loop"
        : "You stopped the model.";
      this.results.problem({ text, place, calls: [] });
      this.store.dispatch({ type: "stopped", id: run.id });
      prepareSpare();
    };
    if (run?.isSlow) giveUp();
    else if (!wasBusy) setTimeout(giveUp, 600);
  }

  /** A control of the stage was used. If nothing is running, or the files have changed, start. */
  private request(...request: Request): void {
    const { state } = this.store;
    const action = String(request[request[0] === "act" ? 1 : 0]);
    const isLookingBack = ["pause", "seek", "back", "select", "chart", "color by"].includes(action);
    if (!state.run?.isLive || (isOutOfDate(state) && !isLookingBack)) this.start();
    const goesOn = ["play", "to the end", "restart", "reseed"].includes(action);
    if (goesOn && this.results.shown === "debugger") this.results.show(null);
    this.playback.request(...request);
  }

  private start(): void {
    this.wantsDebugger = false;
    this.results.clearOutput();
    this.files.editor.unmark();
    const { project, state } = this.store;
    // A view may change the colors of states, which must not last into another run.
    const id = this.playback.open(project, hasUsersCode(state.work) || Boolean(project.view));
    this.store.dispatch({ type: "run started", id });
  }

  private draw(before: State, event: Event): void {
    const { work, tab, notice, keepingProblem, pupil } = this.store.state;
    const project = projectOf(work);
    const isNew = event.type === "opened";
    const { files, removed, settings, model, lesson, view } = work.changes;
    const old = before.work.changes;
    const hasOtherFiles = files !== old.files || removed !== old.removed || lesson !== old.lesson;
    const hasOtherRoles = settings !== old.settings || model !== old.model || view !== old.view;
    if (isNew || hasOtherFiles || hasOtherRoles) {
      this.files.draw(isNew);
      if (this.results.shown === "debugger") this.results.show(null);
      this.check.markIfOutOfDate(project);
    }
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
    this.stage.draw();
  }

  private onView(id: number, view: ViewData): void {
    const before = this.store.state.run?.view;
    this.store.dispatch({ type: "view", id, view });
    const hasJustEnded = view.status === "Finished" && before?.status !== view.status;
    if (hasJustEnded && !hasUsersCode(this.store.state.work)) prepareForManyRuns();
    if (this.store.state.tab === "code" && !view.playing && !this.check.isRunning) prepareSpare();
    if (this.wantsDebugger && !this.playback.hasRequests()) {
      this.wantsDebugger = false;
      this.results.show("debugger");
      this.debugger.open(view);
    }
  }

  private onFailure(id: number, problem: Message, isLive: boolean): void {
    this.results.problem(problem);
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
