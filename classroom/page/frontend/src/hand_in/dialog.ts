// The Hand in button, and starting afresh on a shared computer.

import type { App } from "../app";
import { ask } from "../dialogs";
import { byId } from "../dom";
import { questionsOf } from "../lesson";
import type { Lessons } from "../lessons";
import type { Project } from "../types";
import { asFileName, copyFrom, download } from "../work/download";
import type { Keeper } from "../work/keeper";
import { versionName } from "../work/versions";
import { changedFiles, hasChanges, hasOwnMoves, hasWriting } from "../work/work";
import { projectOf, savedWork, type Work } from "../work/work";
import { handInText, type LessonWork } from "./format";

export function setUpHandIn(app: App, lessons: Lessons, keeper: Keeper): void {
  const nameBox = byId<HTMLInputElement>("pupil-name");
  const preview = byId<HTMLTextAreaElement>("hand-in-text");
  const say = (text: string) => (byId("hand-in-note").textContent = text);

  /** This tab's work. If only another tab has a what-if, it is that tab's. */
  const workOn = (project: Project) => {
    const tabs = [lessons.workOn(project), keeper.workOn(project)];
    return tabs.find(({ changes }) => hasOwnMoves(changes, project)) ?? tabs[0];
  };
  /** The lesson on the screen, and each other one that has been worked on. */
  const allWork = () =>
    app.page.projects.map(workOn).filter((work) => {
      const { original, changes } = work;
      const isShown = original === app.store.state.work.original;
      return isShown || hasWriting(changes) || hasChanges(changes, original);
    });
  const text = (name: string) =>
    handInText({ name, time: now(), lessons: allWork().map(lessonWork) });
  const save = (name: string, contents: string) => {
    const file = `answers-${asFileName(name) ?? "pupil"}.txt`;
    download(app.store, file, `\ufeff${contents}`); // without the mark, previews garble accents
    return file;
  };
  const refresh = async () => (preview.value = await text(nameBox.value.trim()));
  const withName = (action: (name: string) => Promise<string> | string) => async () => {
    const name = nameBox.value.trim();
    if (!name) nameBox.focus();
    await refresh();
    say(name ? await action(name) : "Type your name first.");
  };

  byId("hand-in-button").onclick = async () => {
    const open = allWork()
      .map(lessonWork)
      .flatMap((each) => [...Object.values(each.predictions), ...Object.values(each.answers)]);
    const missing = open.filter((answer) => !answer).length;
    say(missing ? `Questions that you have not answered yet: ${missing}.` : "");
    await refresh();
    byId<HTMLDialogElement>("hand-in").showModal();
    nameBox.focus();
  };
  nameBox.oninput = () => void refresh();
  byId("save-answers").onclick = withName(
    (name) =>
      `Give ${save(name, preview.value)} to your teacher. ` +
      "If you got no file, downloads are blocked here, so use Copy.",
  );
  byId("copy-answers").onclick = withName(() => copyFrom(preview, "The text"));

  byId("start-afresh").onclick = async () => {
    byId<HTMLDialogElement>("menu").close();
    const warning =
      "This deletes all work and answers that this browser has for Contagion on this site, " +
      "also on other pages. A download holds your work on this page. Open can bring it back.";
    const answers = ["Keep it all", "Download my work first", "Delete it all"];
    let choice;
    while ((choice = await ask("Start afresh?", warning, answers)) === 1) {
      const name = nameBox.value.trim() || "My work";
      save(name, await text(name));
    }
    if (choice !== 2) return;
    nameBox.value = preview.value = "";
    await keeper.deleteEverything();
  };
}

function lessonWork(work: Work): LessonWork {
  const { original, changes } = work;
  const { title, lesson, files } = projectOf(work);
  const { predict, write } = questionsOf(lesson ? files[lesson] : "");
  // Every question is there, in order. An answer to one that the teacher has reworded is kept too.
  const filled = (questions: string[], given: Record<string, string>) => {
    const texts = Object.entries(given).map(([question, text]) => [question, text.trim()]);
    const blanks = questions.map((question) => [question, ""]);
    return Object.fromEntries([...blanks, ...texts.filter(([, text]) => text)]) as typeof given;
  };
  const seed = changes.seed === original.seed ? [] : [`seed ${changes.seed}`];
  const whatIfs = hasOwnMoves(changes, original) ? changes.what_ifs : []; // not the teacher's
  return {
    title,
    version_name: versionName(original),
    predictions: filled([...predict.keys()], changes.predictions),
    answers: filled(write, changes.answers),
    changed: [...whatIfs, ...changedFiles(work), ...seed],
    outcome: changes.outcome,
    work: savedWork(work),
  };
}

function now(): string {
  const local = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 16).replace("T", " ");
}
