// Versions of a lesson. Work belongs to one version, and the user can bring it to a newer one.

import type { Project } from "../types";
import { changed, isLessonText, isSame, newWork, type Changes, type Work } from "./work";

/** What a lesson was like. `files` has a digest of each file. */
export type Version = Pick<Project, "files" | "settings" | "model" | "lesson" | "seed" | "moves">;

const versions = new WeakMap<Project, Version>();

export function versionOf(project: Project): Version {
  if (!versions.has(project)) {
    const { settings, model, lesson, seed, moves } = project;
    const names = Object.keys(project.files).sort();
    const files = Object.fromEntries(names.map((name) => [name, digest(project.files[name])]));
    versions.set(project, { files, settings, model, lesson, seed, moves });
  }
  return versions.get(project)!;
}

/** A name that two projects share only if they are the same version of the same lesson. */
export function versionName(project: Project): string {
  return `${project.id} ${digest(JSON.stringify(versionOf(project)))}`;
}

/** The FNV-1a hash from two starts. The browser's own hashes are missing on plain http. */
export function digest(text: string): string {
  let [first, second] = [0x811c9dc5, text.length];
  for (let place = 0; place < text.length; place++) {
    first = Math.imul(first ^ text.charCodeAt(place), 0x01000193);
    second = Math.imul(second ^ text.charCodeAt(text.length - 1 - place), 0x01000193);
  }
  return [first, second].map((half) => (half >>> 0).toString(36)).join("-");
}

/** What the teacher has changed since that version, by name. */
export function teachersChanges(old: Version, project: Project): string[] {
  const now = versionOf(project);
  const files = Object.keys(now.files).filter((name) => now.files[name] !== old.files[name]);
  const seed = old.seed === now.seed ? [] : ["the seed"];
  return [...files, ...seed, ...(isSame(old.moves, now.moves) ? [] : ["the what-if"])];
}

/**
 * Work on an older version, brought into the work on this one. Where both the teacher and the user
 * have changed something, the teacher's counts. The user's file then gets another name.
 */
export function broughtOver(
  earlier: Changes,
  old: Version | null,
  into: Work,
): { work: Work; renamed: string[] } {
  const now = versionOf(into.original);
  const before = old ?? now;
  const files = { ...into.changes.files };
  const renamed = [];
  for (const [name, text] of Object.entries(earlier.files)) {
    if (text === (files[name] ?? into.original.files[name])) continue;
    const isFree = !(name in files) && before.files[name] === now.files[name];
    const newName = isFree ? name : freeName(name, { ...now.files, ...files });
    files[newName] = text;
    if (!isFree) renamed.push(newName);
  }
  const parts: Partial<Changes> = {
    files,
    predictions: { ...earlier.predictions, ...into.changes.predictions },
    answers: bothAnswers(earlier.answers, into.changes.answers),
  };
  const untouched = newWork(into.original).changes;
  for (const key of ["settings", "model", "lesson", "seed", "moves"] as const) {
    const isLeftAlone = isSame(before[key], now[key]) && isSame(into.changes[key], untouched[key]);
    if (isLeftAlone) Object.assign(parts, { [key]: earlier[key] });
  }
  if (earlier.view && !into.changes.view) parts.view = earlier.view;
  if (earlier.color_by && !into.changes.color_by) parts.color_by = earlier.color_by;
  if ("moves" in parts)
    Object.assign(parts, { what_ifs: earlier.what_ifs, linked: earlier.linked });
  const work = changed(into, parts);
  const isSameRun = isSame(inputs(earlier, before), inputs(work.changes, now));
  return { work: isSameRun ? changed(work, { outcome: earlier.outcome }) : work, renamed };
}

/** Where a question has two answers, it gets both, so that the user can choose. */
function bothAnswers(earlier: Record<string, string>, later: Record<string, string>) {
  const both = new Map(Object.entries(earlier));
  for (const [question, text] of Object.entries(later)) {
    const old = both.get(question)?.trim() ?? "";
    both.set(question, text.includes(old) ? text : `${old}\n\n${text}`.trim());
  }
  return Object.fromEntries(both);
}

/** All that a run depends on, for these changes to this version. A lesson's text is left out. */
function inputs({ files, removed, settings, model, seed, moves }: Changes, version: Version) {
  const digests = { ...version.files };
  for (const name of removed) delete digests[name];
  for (const name of Object.keys(files)) digests[name] = digest(files[name]);
  const used = Object.entries(digests).filter(([name]) => !isLessonText(name));
  return [used.sort(), settings, model, seed, moves];
}

function freeName(name: string, taken: Record<string, string>): string {
  for (let number = 1; ; number++) {
    const other = name.replace(/(\.[^.]*)?$/, `_mine${number > 1 ? number : ""}$1`);
    if (!(other in taken)) return other;
  }
}
