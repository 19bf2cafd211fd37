// The ways in which work leaves the page: downloads, links and copies. And opening a link.

import type { App } from "./app";
import { ask } from "./dialogs";
import { byId, element } from "./dom";
import { NEW_LESSON } from "./lesson";
import type { Lessons } from "./lessons";
import { asMessage, Stopped } from "./python/python";
import { isOutOfDate, whyNoRows, type Store } from "./state";
import { snapshot } from "./watch/snapshot";
import { asFileName, copyFrom, copyOfPage, download, forExcel } from "./work/download";
import { withoutEnding } from "./work/download";
import { LONGEST_IN_MAIL, makeLink, takeLink } from "./work/link";
import { changed, changedFiles, fromSaved, hasOwnRun, isSame, projectOf } from "./work/work";
import { savedWork, withFile } from "./work/work";

export function setUpSharing(app: App): void {
  const { store } = app;
  const dialog = byId<HTMLDialogElement>("share");
  const stem = () => withoutEnding((store.state.run?.project ?? store.project).settings);
  const on = (id: string, action: () => unknown) => {
    byId(id).onclick = () => void orNotify(store, action);
  };
  on("share-button", () => showShareDialog(store, dialog));
  on("copy-link", async () => {
    const said = await copyFrom(byId("link"), "The link");
    byId("link-copied").textContent = said;
  });
  on("download-csv", () => downloadRows(app, stem(), false));
  on("download-first-csv", () => downloadRows(app, stem(), true));
  on("download-picture", async () => {
    if (!app.stage.view) throw new Error("There is no picture to save yet. Press Play first.");
    const picture = await snapshot(app.stage, store.project.title);
    if (picture) download(store, `${stem()}.png`, picture);
  });
  on("download-what-if", async () => {
    download(store, `${stem()}-what-if.ini`, await app.playback.call<string>("what_if_settings"));
  });
  on("save-copy", () => {
    dialog.close();
    saveCopy(app);
  });
  on("write-lesson", () => {
    dialog.close();
    writeLesson(app);
  });
}

/** Open the work in the page's address. Saved work is replaced only if the user agrees. */
export function openLink(app: App, lessons: Lessons): Promise<void> {
  return orNotify(app.store, async () => {
    const linked = await takeLink();
    const project = app.page.projects.find((each) => each.id === linked.project);
    if (!project && !Object.keys(linked.files).length) {
      throw new Error("This link is for a lesson that this page does not have.");
    }
    // If this page has no such project, the link's files are still opened, in the one on screen.
    const own = lessons.allWork.on(project ?? app.store.state.work.original);
    const isSameWork = isSame(savedWork(own), savedWork(changed(own, fromSaved(linked))));
    const theirs = isSameWork ? own : changed(own, { ...fromSaved(linked), linked: linked.moves });
    if (hasOwnRun(own) && !isSameWork) {
      const text =
        `You have your own seed, what-if or files on "${projectOf(own).title}". ` +
        "The link would replace them. Your answers would stay.";
      if (!(await ask("Open this link?", text, ["Keep mine", "Replace it"]))) return;
    }
    lessons.replaceWork(theirs);
  });
}

async function orNotify(store: Store, action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Stopped)) store.notify(asMessage(error).text);
  }
}

/** With two futures, the file's name and a notice say which one it is. */
async function downloadRows({ store, playback }: App, stem: string, ofFirstRun: boolean) {
  const problem = whyNoRows(store.state);
  if (problem) throw new Error(problem);
  const { id, view } = store.state.run!;
  const which = ofFirstRun ? view!.csv_runs[0] : view!.csv_runs.at(-1)!;
  const text = await playback.call<string>("csv", { which });
  if (store.state.run?.id !== id) return;
  const isOneOfTwo = view!.csv_runs.length > 1;
  const name = isOneOfTwo ? `${stem}-${asFileName(which)}.csv` : `${stem}.csv`;
  download(store, name, forExcel(text), isOneOfTwo ? `${name} has the rows of the ${which}.` : "");
}

async function showShareDialog(store: Store, dialog: HTMLDialogElement): Promise<void> {
  const { work, run } = store.state;
  const link = await makeLink(savedWork(work));
  const notes = link ? [] : ["No link can be made here. Use Save a copy."];
  if (link?.startsWith("file:")) {
    notes.push("This page is a file, so its link works only on this computer. Others need a copy.");
  }
  if (link && link.length > LONGEST_IN_MAIL) {
    notes.push("This link is too long for mail, which may break it. A copy is safer.");
  }
  const { seed, moves, what_ifs: whatIfs, color_by: colorBy } = work.changes;
  const sent = [`Seed ${seed}`, ...(moves.length && !whatIfs.length ? ["A what-if"] : whatIfs)];
  const lines = [
    ...sent,
    ...(colorBy ? [`Color by ${colorBy}`] : []),
    ...changedFiles(work.changes, work.original),
  ];
  byId("share-list").replaceChildren(...lines.map((line) => element("li", {}, line)));
  const names = Object.keys(store.project.files).join(", ");
  const aboutWhatIf = moves.length ? " Your what-if is already set in it. Undo takes it off." : "";
  byId("copy-files").textContent = `It has these files: ${names}.${aboutWhatIf}`;
  byId<HTMLInputElement>("link").value = link ?? "";
  byId("link-row").hidden = !link;
  byId("link-note").textContent = notes.join(" ") || "The link opens this page, with that work.";
  byId("link-copied").textContent = "";
  const hasWhatIf = run?.isLive && run.view?.moves.length && !isOutOfDate(store.state);
  byId("download-what-if").hidden = !hasWhatIf;
  byId("write-lesson").textContent = store.project.lesson ? "Edit the lesson" : "Write a lesson";
  dialog.showModal();
}

function saveCopy({ store, page }: App): void {
  const { run, work } = store.state;
  const project = { ...store.project };
  const isRunning = run?.isLive && run.project.seed === project.seed && !isOutOfDate(store.state);
  project.first_view = isRunning ? run.firstView : null;
  if (project.lesson !== work.original.lesson || project.lesson! in work.changes.files) {
    project.group = "Yours"; // it is no longer one of our lessons
  }
  download(store, `${asFileName(project.title) ?? "contagion"}.html`, copyOfPage(page, project));
}

function writeLesson(app: App): void {
  const { store } = app;
  const name = store.project.lesson ?? "lesson.md";
  const text = store.project.files[name] ?? NEW_LESSON;
  store.change({ ...withFile(store.state.work, name, text), lesson: name });
  app.showFile(name);
  app.files.editor.focus();
}
