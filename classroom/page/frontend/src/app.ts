// The controller: it holds the work on the screen, and says what each of the main buttons does.

import { Check } from "./code/check";
import { Debugger } from "./code/debugger";
import { Files } from "./code/files";
import { Results } from "./code/results";
import { notify } from "./dialogs";
import { byId } from "./dom";
import { showLesson } from "./lesson";
import { Playback, type Request } from "./python/playback";
import { prepareSpare } from "./python/python";
import type { Message, PageData, Project, ViewData } from "./types";
import { Stage } from "./watch/stage";
import * as storage from "./work/storage";
import { NOT_KEPT, Work } from "./work/work";

export type Tab = "watch" | "code";
const SLOW_SECONDS = 3;

export class App {
  work!: Work;
  tab: Tab = "watch";
  readonly playback: Playback;
  readonly stage: Stage;
  readonly files: Files;
  readonly results: Results;
  private readonly check: Check;
  private readonly debugger: Debugger;
  private readonly works = new Map<string, Work>(); // so that none is lost if storage is refused
  private isSlow = false;
  private wantsDebugger = false;

  constructor(readonly page: PageData) {
    this.playback = new Playback({
      opening: () => this.onOpening(),
      view: (view) => this.onView(view),
      printed: (text) => this.results.print(text),
      note: (note) => this.results.note(note),
      failed: (problem) => this.onFailure(problem),
    });
    this.stage = new Stage(this.playback, (...request) => this.request(...request));
    this.files = new Files(page.model_py, (name) => this.onEdit(name), () => this.run()); // prettier-ignore
    this.results = new Results(this.files);
    this.check = new Check(this.results, () => this.showStopButtons());
    this.debugger = new Debugger(this.playback, this.stage, this.files);
    this.results.onChange = () => this.results.shown !== "debugger" && this.debugger.close();
    setInterval(() => this.noticeSlowRun(), 250);
  }

  workOf(project: Project): Work {
    if (!this.works.has(project.id)) this.works.set(project.id, new Work(project));
    return this.works.get(project.id)!;
  }

  hasUnkeptWork(): boolean {
    return [...this.works.values()].some((work) => work.hasChanges() && !work.isKept);
  }

  /** Take in what the same page has stored in another tab, so that neither undoes the other. */
  reloadWork(storageName: string): void {
    const work = [...this.works.values()].find((each) => each.storageName === storageName);
    work?.load();
    if (work === this.work) this.showFile();
  }

  /** Put a project on the screen. The user's own code waits for a click: it may never end. */
  openWork(work: Work): void {
    this.work = work;
    if (!storage.write("last project", work.original.id)) notify(NOT_KEPT);
    this.check.stop();
    this.playback.close();
    this.results.clearOutput();
    this.results.show(null);
    this.showTab(work.original.opens_on_code ? "code" : "watch");
    this.files.setWork(work);
    this.showLesson();
    const { first_view: firstView, seed } = work.original;
    const isAsBuilt = work.saved.seed === seed && !Object.keys(work.saved.files).length;
    this.stage.show(isAsBuilt ? firstView : null);
    if (work.hasUsersCode()) {
      this.playback.readyPython();
      const message = "The code has been changed, so it waits for you. Press Play to run it.";
      this.stage.announce({ status: "Waiting", message });
    } else this.start();
  }

  showTab(tab: Tab): void {
    this.tab = tab;
    byId("app").dataset.tab = tab;
    byId("code").hidden = tab !== "code";
    for (const name of ["watch", "code"]) {
      byId(`${name}-tab`).setAttribute("aria-selected", String(name === tab));
    }
    if (tab === "watch" && this.results.shown === "debugger") this.results.show(null);
    if (tab === "code" && this.stage.view && this.playback.firstView) prepareSpare();
    this.stage.showsCodeNames = tab === "code";
    this.stage.draw();
  }

  /** Show a file that has been changed from outside the editor. */
  showFile(name?: string): void {
    if (name) this.results.clearOutput();
    this.files.show(name);
    this.showLesson();
    this.onEdit(this.files.editor.name);
  }

  /** Run the files as they are now, from day 0. */
  run(): void {
    this.work.change({ moves: [] }); // a slider would hide a change to its setting
    this.results.show(null);
    this.start();
    this.playback.request("play");
  }

  startCheck(): void {
    this.playback.request("pause");
    this.files.editor.unmark();
    void this.check.start(this.work.project);
  }

  stepThrough(): void {
    if (!this.playback.project || this.isOutOfDate()) this.start();
    this.wantsDebugger = true;
    this.playback.request("pause"); // the view that answers this opens the debugger
  }

  /** Stop whatever is running. Python is ended only if it does not answer. */
  stop(): void {
    const wasBusy = this.check.isRunning || this.stage.manyRuns.isRunning;
    this.check.stop();
    this.stage.manyRuns.stop();
    const project = this.playback.project;
    this.playback.request("pause");
    const giveUp = () => {
      if (this.playback.project !== project || this.playback.busySeconds() < 0.4) return;
      const place = this.playback.stop();
      const text = place
        ? "You stopped the model while it was in a loop"
        : "You stopped the model.";
      this.results.problem({ text, place, calls: [] });
      this.stage.announce({ status: "Stopped", message: "The model was stopped." });
      prepareSpare();
    };
    if (this.playback.busySeconds() > 0.4) giveUp();
    else if (!wasBusy) setTimeout(giveUp, 600);
  }

  /** A control of the stage was used. If nothing is running, or the files have changed, start. */
  private request(...request: Request): void {
    const action = String(request[request[0] === "act" ? 1 : 0]);
    const isLookingBack = ["pause", "seek", "back", "select", "chart"].includes(action);
    if (!this.playback.project || (this.isOutOfDate() && !isLookingBack)) this.start();
    const goesOn = ["play", "to the end", "restart", "reseed"].includes(action);
    if (goesOn && this.results.shown === "debugger") this.results.show(null);
    this.playback.request(...request);
  }

  private start(): void {
    this.playback.open(this.work.project, this.work.hasUsersCode());
  }

  /** Have the settings or the code changed since the run on the screen was started? */
  isOutOfDate(): boolean {
    const inputs = (project: Project) => {
      const files = Object.entries(project.files).filter(([name]) => name !== project.lesson);
      return JSON.stringify([project.settings, project.model, files]);
    };
    const running = this.playback.project;
    return running !== null && inputs(running) !== inputs(this.work.project);
  }

  private showLesson(): void {
    const { title, lesson, files, opens_on_code: isAssignment } = this.work.project;
    document.title = byId("title").textContent = title;
    this.stage.levers.featured = showLesson(lesson ? files[lesson] : "");
    byId("app").classList.toggle("has-lesson", lesson !== null);
    byId("app").classList.toggle("is-assignment", isAssignment);
  }

  private onEdit(name: string): void {
    if (name === this.work.project.lesson) return this.showLesson();
    if (this.results.shown === "debugger") this.results.show(null);
    this.check.markOutOfDate();
    if (!this.isOutOfDate() || this.stage.view?.playing) return;
    this.stage.announce({
      status: "Changed",
      message: "The files have changed. Press Play to run them.",
    });
  }

  private onOpening(): void {
    this.wantsDebugger = false;
    this.results.clearOutput();
    this.files.editor.unmark();
    this.stage.manyRuns.forget();
    this.stage.announce({
      status: "Starting\u2026",
      message: this.stage.view?.shown === 0 ? undefined : "",
    });
  }

  private onView(view: ViewData): void {
    this.stage.show(view);
    if (!this.isOutOfDate()) this.work.change({ seed: view.seed, moves: view.moves });
    if (this.tab === "code" && !view.playing && !this.check.isRunning) prepareSpare();
    if (this.wantsDebugger && !this.playback.hasRequests()) {
      this.wantsDebugger = false;
      this.results.show("debugger");
      this.debugger.open(view);
    }
  }

  private onFailure(problem: Message): void {
    this.results.problem(problem);
    const where = this.tab === "code" ? "It is under the editor." : "The Code tab shows where.";
    const message = problem.place ? `There is an error. ${where}` : problem.text;
    this.stage.announce({ status: "Stopped by an error", message, isError: true });
    if (this.tab === "code") prepareSpare();
  }

  private noticeSlowRun(): void {
    const isSlow = this.playback.busySeconds() > SLOW_SECONDS;
    if (isSlow === this.isSlow) return;
    this.isSlow = isSlow;
    const message = "This is taking long. There may be a loop that never ends. You can press Stop.";
    if (isSlow) this.stage.announce({ status: "Busy", message, isError: true });
    else if (this.playback.project && byId("status-word").textContent === "Busy")
      this.stage.announce(null);
    this.showStopButtons();
  }

  private showStopButtons(): void {
    byId("stop-slow").hidden = !this.isSlow;
  }
}
