// The teacher's view of a class: a row for each pupil, the predictions, and the written answers.

import type { App } from "../app";
import { button, byId, element } from "../dom";
import type { Lessons } from "../lessons";
import type { Project } from "../types";
import { download, forExcel } from "../work/download";
import { versionName } from "../work/versions";
import { changed, newWork, projectOf } from "../work/work";
import { withFiles, type ClassFiles, type Pupil } from "./class_files";
import { answerTo, classCsv, counted, lessonTitles, questions, workOn } from "./class_table";
import type { LessonWork } from "./format";
import { fromHandIn } from "./lesson_work";
import { byPupil, type Row } from "./pupils";

const NONE = "(none)";

export class ClassView {
  private files: ClassFiles = { pupils: [], unread: [] };
  private rows: Row[] = [];
  private title = ""; // of the lesson that is shown
  private readonly dialog = byId<HTMLDialogElement>("class");

  constructor(
    private readonly app: App,
    private readonly lessons: Lessons,
  ) {
    for (const id of ["class-button", "back-to-class"]) byId(id).onclick = () => this.show();
    const chooser = byId<HTMLSelectElement>("class-lesson");
    chooser.onchange = () => {
      this.title = chooser.value;
      this.draw();
    };
    byId("download-class").onclick = () =>
      download(app.store, "class.csv", forExcel(classCsv(this.rows)));
    byId("forget-class").onclick = () => this.forget();
    lessons.onStartAfresh.push(() => this.forget());
  }

  async add(files: File[]): Promise<void> {
    this.files = await withFiles(this.files, files);
    byId("class-button").hidden = false;
    this.show();
  }

  private forget(): void {
    this.files = { pupils: [], unread: [] };
    byId("class-button").hidden = true;
    this.dialog.close();
    this.draw();
  }

  private show(): void {
    this.draw();
    if (!this.dialog.open) this.dialog.showModal();
  }

  private draw(): void {
    const { unread } = this.files;
    const pupils = (this.rows = byPupil(this.files.pupils));
    const titles = lessonTitles(pupils);
    if (!titles.includes(this.title)) this.title = titles[0] ?? "";
    const options = titles.map((title) => new Option(title, title, false, title === this.title));
    byId("class-lesson").replaceChildren(...options);
    const files = `Files read: ${this.files.pupils.length}. Not read: ${unread.length}.`;
    byId("class-count").textContent = `Pupils: ${pupils.length}. ${files}`;
    byId("class-unread").replaceChildren(
      ...unread.map(({ file, why }) => element("li", {}, element("b", {}, file), `: ${why}`)),
    );
    byId("class-predictions").replaceChildren(...this.predictions());
    byId("class-rows").replaceChildren(...pupils.map((pupil) => this.row(pupil)));
    byId("class-answers").replaceChildren(...this.answers());
  }

  /** The pupils who have worked on the lesson, each with their answer to this question. */
  private given(sort: "predictions" | "answers", question: string): [Pupil, string][] {
    return this.rows.flatMap((pupil): [Pupil, string][] => {
      const work = workOn(pupil, this.title);
      return work ? [[pupil, answerTo(work[sort], question) || NONE]] : [];
    });
  }

  private predictions(): HTMLElement[] {
    return questions(this.rows, this.title, "predictions").flatMap((question) => {
      const choices = this.given("predictions", question).map(([, choice]) => choice);
      const items = [...counted(choices)]
        .sort((one, other) => other[1] - one[1])
        .map(([choice, count]) => {
          const bar = element("meter", { max: choices.length, value: count, ariaHidden: "true" });
          return element(
            "li",
            {},
            element("b", {}, String(count)),
            bar,
            element("span", {}, choice),
          );
        });
      return [element("h3", {}, `Predicted: ${question}`), element("ul", {}, ...items)];
    });
  }

  private answers(): HTMLElement[] {
    return questions(this.rows, this.title, "answers").flatMap((question) => {
      const items = this.given("answers", question).map(([pupil, answer]) =>
        element("li", {}, element("b", {}, pupil.name), element("span", {}, answer)),
      );
      return [element("h3", {}, `Written: ${question}`), element("ul", {}, ...items)];
    });
  }

  private row(pupil: Row): HTMLElement {
    const work = workOn(pupil, this.title);
    const name = work ? button(pupil.name, () => this.open(pupil, work), "link") : pupil.name;
    const lines = [`${pupil.file}, ${pupil.time}`, ...pupil.notes];
    const source = lines.map((line) => element("div", { className: "quiet" }, line));
    const texts = work
      ? [Object.values(work.predictions).join("\n"), work.changed.join("\n"), work.outcome]
      : ["", "", "They have no work on this lesson."];
    const cells = texts.map((text) => element("td", {}, text));
    return element("tr", {}, element("th", { scope: "row" }, name, ...source), ...cells);
  }

  /** Put a pupil's work on the screen. Their code waits for a click, as that of a link does. */
  private open(pupil: Pupil, lesson: LessonWork): void {
    const { store } = this.app;
    const project = this.projectFor(lesson);
    this.dialog.close();
    if (!project) {
      return store.notify(`This page does not have "${lesson.title}". Use the page that does.`);
    }
    const isSameVersion = versionName(project) === lesson.version_name;
    const outcome = isSameVersion ? lesson.outcome : "";
    const parts = { ...fromHandIn(lesson, "").changes, outcome };
    this.lessons.showFromFile(changed(newWork(project), parts), pupil, lesson.version_name);
    if (isSameVersion) return;
    store.notify(`${pupil.name} worked on another version of this lesson, so the run may differ.`);
  }

  /** The lesson that a pupil had. In the page where the teacher wrote it, that is their own work. */
  private projectFor({ work, version_name, title }: LessonWork): Project | undefined {
    const built = this.app.page.projects.find(({ id }) => id === work.project);
    if (!built) return undefined;
    const both = [built, { ...projectOf(this.lessons.workOn(built)), first_view: null }];
    const sameVersion = both.find((each) => versionName(each) === version_name);
    return sameVersion ?? both.find((each) => each.title === title) ?? built;
  }
}
