// Go from lesson to lesson, and keep the user's work on each.

import type { App } from "./app";
import { ask, showMenu } from "./dialogs";
import { byId } from "./dom";
import type { HandIn } from "./hand_in/format";
import { questionsOf } from "./lesson_text";
import type { Project } from "./types";
import { AllWork } from "./work/all_work";
import type { Keeper } from "./work/keeper";
import { broughtOver, teachersChanges } from "./work/versions";
import { changed, fromSaved, hasChanges, isSame, newWork, savedWork } from "./work/work";
import type { Changes, Work } from "./work/work";

export class Lessons {
  /** The user's own work that was on the screen last, with the run that this tab had. */
  private own: Work | null = null;
  /** The hand-in file that is on the screen, and the name of the version that is shown of it. */
  private opened: { file: HandIn; name: string } | null = null;
  readonly allWork: AllWork;
  /** Each of these forgets what it has of the last person, when all work has been deleted. */
  readonly onStartAfresh: (() => void)[] = [];

  constructor(
    private readonly app: App,
    private readonly keeper: Keeper,
    private readonly opening: Project,
  ) {
    const { store } = app;
    this.allWork = new AllWork(app.page.projects, keeper, (each) => this.workOn(each), questionsOf);
    store.subscribe((state, before, event) => {
      if (state.pupil !== null || (state.work === before.work && event.type !== "opened")) return;
      this.own = state.work;
      const isOwnChange = event.type !== "opened" && event.type !== "changed in another tab";
      if (isOwnChange) keeper.keep(before.work, state.work);
    });
    keeper.onProblem = (problem) => store.dispatch({ type: "keeping", problem });
    keeper.onNews = (key, parts) => this.takeNews(key, parts);
    keeper.onLateAnswer = () => this.takeLateWork();
    addEventListener("beforeunload", (event) => keeper.hasUnkeptWork() && event.preventDefault());
    // A page that the browser has kept for the Back button has missed the news of other tabs.
    addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

    app.lesson.nextLesson = ({ original }) => {
      const lessons = app.page.projects.filter(({ group }) => group === "Lessons");
      const next = lessons.includes(original) ? lessons[lessons.indexOf(original) + 1] : undefined;
      return next ? { title: next.title, open: () => this.open(next) } : null;
    };
    byId("menu-button").onclick = () => {
      const { original } = store.state.work;
      byId("earlier-work").hidden = !this.allWork.onOtherVersions(original).length;
      showMenu(app.page, original.id, (project) => this.open(project));
    };
    this.onMenuButton("start-again", () => this.startAgain());
    this.onMenuButton("earlier-work", () => this.offerEarlierWork(store.state.work.original));
    byId("own-work").onclick = () => app.openWork(this.own ?? keeper.workOn(opening));
    byId("make-mine").onclick = () => void this.makeMine();
  }

  /** Open the lesson that the user had last. A page that has been replaced opens on what is new. */
  start(): void {
    const last = this.keeper.lastLesson(this.opening);
    this.open(this.app.page.projects.find(({ id }) => id === last) ?? this.opening);
    this.app.store.dispatch({ type: "keeping", problem: this.keeper.problem });
  }

  workOn(project: Project): Work {
    return this.own?.original === project ? this.own : this.keeper.workOn(project);
  }

  open(project: Project): void {
    const work = this.workOn(project);
    const isNewToUs = !this.keeper.knows(project);
    this.keeper.setLastLesson(this.opening, project.id);
    this.app.openWork(work);
    this.app.store.notify(this.keeper.warningOn(project));
    if (isNewToUs) void this.offerEarlierWork(project);
  }

  /** Put this in the place of the user's work on its lesson, and open it. */
  replaceWork(work: Work): void {
    this.keeper.keep(this.keeper.workOn(work.original), work);
    this.keeper.setLastLesson(this.opening, work.original.id);
    this.app.openWork(work);
  }

  /** Put the work on one lesson of a hand-in file on the screen. Nothing is kept of it. */
  showFromFile(work: Work, file: HandIn, versionName: string): void {
    this.opened = { file, name: versionName };
    this.app.openWork(work, file.name);
  }

  /** The earlier work stays as it is, whatever the user chooses. */
  private async offerEarlierWork(project: Project): Promise<void> {
    const [earlier] = this.allWork.onOtherVersions(project);
    if (!earlier) return;
    const news = earlier.lesson ? teachersChanges(earlier.lesson, project) : [];
    const text =
      `You have work on another version, "${earlier.title}". ` +
      (news.length ? `Different now: ${news.join(", ")}. ` : "") +
      "If you leave that work, it is still handed in, and you can bring it here from Lessons.";
    const answers = ["Bring my work here", "Use the new lesson only"];
    const leavesIt = await ask("This lesson has changed", text, answers);
    const now = this.workOn(project);
    if (leavesIt) return this.keeper.keep(now, now); // so that it is not asked again
    const { work, renamed } = broughtOver(earlier.changes, earlier.lesson, now);
    this.replaceWork(work);
    this.keeper.markAsBrought(earlier);
    if (!renamed.length) return;
    this.app.store.notify(
      `Where a file had changed too, the new one is in use. Yours is in Code: ${renamed.join(", ")}.`,
    );
  }

  private async startAgain(): Promise<void> {
    const own = this.workOn(this.app.store.state.work.original);
    const text =
      "Your changes to all of this one's files, and your what-ifs, would be deleted. " +
      "To put back only one file, choose it in Code.";
    const hasWork = hasChanges(own.changes, own.original);
    if (hasWork && !(await ask("Start again?", text, ["Keep my work", "Delete it"]))) return;
    this.replaceWork(changed(own, fromSaved(savedWork(newWork(own.original)))));
  }

  /** Take up all the work of the hand-in file on the screen, as a pupil does on another computer. */
  async makeMine(): Promise<boolean> {
    const { work } = this.app.store.state;
    const { file, name } = this.opened!;
    const onScreen = this.allWork.asInAFile(work); // it may be on a newer version than the file's
    const titles = this.allWork.replacedBy([...file.lessons, onScreen]);
    const text = `This would replace your own work and answers on: ${titles.join("; ")}`;
    if (titles.length && !(await ask("Go on with this work?", text, ["Keep mine", "Replace it"]))) {
      return false;
    }
    const shown = this.allWork.restore(file.lessons).find((each) => each.name === name);
    if (shown && name !== onScreen.version_name) this.keeper.markAsBrought(shown);
    if (file.pupil_id) this.keeper.setPupilId(file.pupil_id);
    this.replaceWork(work);
    const others = file.lessons.length - 1;
    if (others) this.app.store.notify(`Other lessons that came back from the file: ${others}.`);
    return true;
  }

  /** Show the saved work that has only now been read, with what the user has done meanwhile. */
  private takeLateWork(): void {
    const { store } = this.app;
    const { work, pupil } = store.state;
    this.own = null;
    if (pupil !== null) return;
    const whole = this.keeper.workOn(work.original);
    if (isSame(savedWork(whole), savedWork(work))) {
      store.dispatch({ type: "changed in another tab", parts: whole.changes });
    } else this.app.openWork(whole);
  }

  private takeNews(key?: string, parts?: Partial<Changes>): void {
    const { store } = this.app;
    if (!key || !parts) {
      this.own = this.opened = null;
      for (const forget of this.onStartAfresh) forget();
      const { id } = store.state.work.original; // a pupil's copy of a lesson may be on the screen
      return this.app.openWork(newWork(this.app.page.projects.find((each) => each.id === id)!));
    }
    if (!this.own || key !== this.keeper.keyOf(this.own.original)) return;
    if (store.state.pupil === null) store.dispatch({ type: "changed in another tab", parts });
    else this.own = null;
  }

  private onMenuButton(id: string, action: () => Promise<void>): void {
    byId(id).onclick = () => {
      byId<HTMLDialogElement>("menu").close();
      void action();
    };
  }
}
