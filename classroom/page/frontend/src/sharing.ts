// The ways in which work comes into the page and leaves it: files, links and copies.

import type { App } from "./app";
import { ask, notify } from "./dialogs";
import { byId } from "./dom";
import { NEW_LESSON } from "./lesson";
import { asMessage, Stopped } from "./python/python";
import { snapshot } from "./watch/snapshot";
import { copyOfPage, download, withoutEnding } from "./work/download";
import { makeLink, takeLink } from "./work/link";
import { openFile } from "./work/open_file";

export function setUpSharing(app: App): void {
  const dialog = byId<HTMLDialogElement>("share");
  const stem = () => withoutEnding(app.work.project.settings);
  const on = (id: string, action: () => unknown) => {
    byId(id).onclick = () => void orNotify(action);
  };
  on("share-button", () => showShareDialog(app, dialog));
  on("copy-link", copyLink);
  on("download-csv", async () => {
    const text = await app.playback.call<string>("csv");
    const mark = /[^\n -~]/.test(text) ? "\ufeff" : ""; // Excel needs it, to read accents
    download(`${stem()}.csv`, mark + text);
  });
  on("download-picture", async () => {
    const picture = app.stage.view && (await snapshot(app.stage, app.work.project.title));
    if (picture) download(`${stem()}.png`, picture);
  });
  on("download-what-if", async () => {
    download(`${stem()}-what-if.ini`, await app.playback.call<string>("what_if_settings"));
  });
  on("save-copy", () => saveCopy(app));
  on("write-lesson", () => {
    dialog.close();
    writeLesson(app);
  });
  on("start-again", () => {
    byId<HTMLDialogElement>("menu").close();
    return startAgain(app);
  });
  const input = byId<HTMLInputElement>("open");
  input.onchange = () => {
    const files = [...input.files!];
    input.value = ""; // so that the same file can be opened again
    void orNotify(() => openFiles(app, files));
  };
}

/** Open the work in the page's address. Saved work is replaced only if the user agrees. */
export function openLink(app: App): Promise<void> {
  return orNotify(async () => {
    const linked = await takeLink();
    const project = app.page.projects.find((each) => each.id === linked.project);
    // If this page has no such project, the link's files are still opened, in the first one.
    const work = app.workOf(project ?? app.work.original);
    const saved = { ...linked, project: work.original.id };
    if (!project && !Object.keys(saved.files).length) {
      throw new Error("This link is for a lesson that this page does not have.");
    }
    if (work.hasChanges() && JSON.stringify(work.saved) !== JSON.stringify(saved)) {
      const text = `You have your own work on "${work.project.title}". The link would replace it.`;
      if (!(await ask("Open this link?", text, ["Keep mine", "Replace it"]))) return;
    }
    work.change(saved);
    app.openWork(work);
  });
}

async function orNotify(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Stopped)) notify(asMessage(error).text);
  }
}

async function showShareDialog(app: App, dialog: HTMLDialogElement): Promise<void> {
  const link = await makeLink(app.work.saved);
  let note = "The link holds your settings, your what-ifs and your changes to the code.";
  if (!link) note = "No link can be made here. Use Save a copy.";
  else if (link.startsWith("file:")) {
    note = "This page is a file, so its link works only on this computer. Others need a copy.";
  }
  byId<HTMLInputElement>("link").value = link ?? "";
  byId("link-row").hidden = !link;
  byId("link-note").textContent = note;
  byId("download-what-if").hidden = !app.playback.project || !app.work.saved.moves.length;
  byId("write-lesson").textContent = app.work.project.lesson ? "Edit the lesson" : "Write a lesson";
  dialog.showModal();
}

async function copyLink(): Promise<void> {
  const input = byId<HTMLInputElement>("link");
  input.select();
  try {
    await navigator.clipboard.writeText(input.value);
    byId("link-note").textContent = "The link is copied.";
  } catch {
    byId("link-note").textContent = "The link is selected. Copy it with Ctrl+C, or with Cmd+C.";
  }
}

function saveCopy(app: App): void {
  const { playback, work } = app;
  const project = work.project;
  const isRunning = playback.project?.seed === project.seed && !app.isOutOfDate();
  project.first_view = isRunning ? playback.firstView : null;
  const name = project.title
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu)
    ?.slice(0, 8)
    .join("-");
  download(`${name ?? "contagion"}.html`, copyOfPage(app.page, project));
}

function writeLesson(app: App): void {
  const name = app.work.project.lesson ?? "lesson.md";
  if (!(name in app.work.project.files)) app.work.setFile(name, NEW_LESSON);
  app.work.change({ lesson: name });
  app.showTab("code");
  app.showFile(name);
  app.files.editor.focus();
}

async function startAgain(app: App): Promise<void> {
  const text = "Your changes to this one's files, and your what-ifs, would be deleted.";
  const answers = ["Keep my work", "Delete it"];
  if (app.work.hasChanges() && !(await ask("Start again?", text, answers))) return;
  app.work.change(app.work.unchanged());
  app.openWork(app.work);
}

async function openFiles(app: App, files: File[]): Promise<void> {
  for (const file of files) {
    const name = await openFile(file, app.work, app.playback);
    if (!name) continue;
    app.showTab("code");
    app.showFile(name);
  }
}
