// Decide what part each file plays, when the user has opened some together.

import {
  changed,
  hasModelClasses,
  isIni,
  isLessonText,
  importedBy,
  isPython,
  isView,
  projectOf,
  withFile,
  withoutFile,
} from "./work";
import type { Work } from "./work";

export interface Opened {
  work: Work;
  shown: string; // the file to put in the editor
  notes: string[];
}

export function withOpenedFiles(start: Work, texts: Record<string, string>): Opened {
  const names = Object.keys(texts);
  let work = names.reduce((each, name) => changed(each, withFile(each, name, texts[name])), start);
  const settings = names.findLast(isIni);
  const lesson = names.findLast(isLessonText);
  const model = chooseModel(start, texts);
  const view = names.findLast((name) => isPython(name) && isView(texts[name]));
  if (view) work = changed(work, { view });
  if (settings) work = changed(work, { settings, moves: [], what_ifs: [] });
  if (lesson) work = changed(work, { lesson });
  if (model) work = changed(work, { model });

  const notes = [];
  const replaced = projectOf(start).lesson;
  if (lesson && replaced && lesson !== replaced) {
    notes.push(`${lesson} is now the lesson. To have the other one back, remove this file.`);
  }
  const { original } = work;
  const project = projectOf(work);
  const isOurLesson = original.group === "Lessons" && !original.opens_on_code;
  const isUntouched =
    project.lesson === original.lesson && !(project.lesson! in work.changes.files);
  const isOtherRun = [settings, model].some((name) => name && !(name in original.files));
  if (isOurLesson && project.lesson && isUntouched && isOtherRun && !lesson) {
    work = changed(work, withoutFile(work, project.lesson));
    notes.push("The lesson was about other files, so it is hidden. You can put it back in Code.");
  }
  const code = Object.entries(project.files).filter(([name]) => /\.(py|ini)$/i.test(name));
  for (const table of names.filter((name) => /\.csv$/i.test(name))) {
    if (code.some(([, text]) => text.includes(table))) continue;
    notes.push(
      `${table} is not used yet. To draw it on the chart, add three lines to ${project.settings}: ` +
        `"[Data]", "File = ${table}", and "symptomatic = " with the name of its column.`,
    );
  }
  return { work, shown: model ?? view ?? names.at(-1)!, notes };
}

/** The Python file that no other imports. One that extends model.py comes before model.py. */
function chooseModel(work: Work, texts: Record<string, string>): string | undefined {
  const { model, view, files } = projectOf(work);
  const isOnlyAView = (name: string) => isView(texts[name]) && !hasModelClasses(texts[name]);
  const python = Object.keys(texts).filter((name) => isPython(name) && !isOnlyAView(name));
  const imported = python.flatMap((name) => importedBy(texts[name]).filter((n) => n !== name));
  // What a view imports is its helper, or else the model that it shows.
  const views = [...Object.values(texts).filter(isView), ...(view ? [files[view]] : [])];
  const isHelper = (name: string) => name in texts && !hasModelClasses(texts[name]);
  imported.push(...views.flatMap(importedBy).filter(isHelper));
  if (model !== null && !(model in texts)) {
    const isTheUsers = model in work.changes.files;
    imported.push(...importedBy(files[model]).filter((name) => name !== "model.py" || isTheUsers));
  }
  return python.findLast((name) => !imported.includes(name));
}
