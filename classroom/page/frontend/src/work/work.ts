// A lesson together with what the user has changed in it. Nothing here alters its arguments.

import type { Move, Project } from "../types";
import { FORMAT_VERSION, type SavedWork } from "./saved";

export interface Changes extends Omit<SavedWork, "version" | "project"> {
  predictions: Record<string, string>; // by question
  answers: Record<string, string>; // by question
  what_ifs: string[]; // the moves, in words
  outcome: string; // what happened in the latest run, in words
  linked?: Move[]; // the moves that came with a link
}

export interface Work {
  original: Project;
  changes: Changes;
}

export function newWork(original: Project): Work {
  const { settings, model, lesson, seed, moves } = original;
  const written = { predictions: {}, answers: {}, what_ifs: [], outcome: "" };
  const changes = { files: {}, removed: [], settings, model, lesson, seed, moves, ...written };
  return { original, changes };
}

/** The work with these changes. It is the same object if none of them is new. */
export function changed(work: Work, parts: Partial<Changes>): Work {
  const news = differences(work.changes, parts);
  return Object.keys(news).length ? { ...work, changes: { ...work.changes, ...news } } : work;
}

/** Those of the parts that differ from what was there before. */
export function differences(before: Changes, parts: Partial<Changes>): Partial<Changes> {
  const isNew = ([key, value]: [string, unknown]) => !isSame(value, before[key as keyof Changes]);
  return Object.fromEntries(Object.entries(parts).filter(isNew));
}

/** What to store of one tab's change. Only a new seed or what-if replaces another tab's run. */
export function partsToKeep(kept: Changes, before: Changes, after: Changes): Partial<Changes> {
  const parts = differences(before, after);
  const { seed, moves, what_ifs, outcome } = after; // these four describe one run
  if ("seed" in parts || "moves" in parts) return { ...parts, seed, moves, what_ifs, outcome };
  if (kept.seed !== seed || !isSame(kept.moves, moves)) {
    delete parts.what_ifs;
    if (outcome) delete parts.outcome; // an empty one says that the files have changed
  }
  return parts;
}

export function isSame(one: unknown, other: unknown): boolean {
  return one === other || JSON.stringify(one) === JSON.stringify(other);
}

const projects = new WeakMap<Work, Project>();

/** The project as it is now. */
export function projectOf(work: Work): Project {
  if (!projects.has(work)) projects.set(work, withChanges(work));
  return projects.get(work)!;
}

function withChanges({ original, changes }: Work): Project {
  const files = { ...without(original.files, changes.removed), ...changes.files };
  const choose = (role: "settings" | "model" | "lesson" | "view") =>
    [changes[role], original[role]].find((name) => name && name in files) ?? null;
  const settings = choose("settings") ?? original.settings;
  files[settings] ??= original.files[settings];
  const [model, lesson, view] = [choose("model"), choose("lesson"), choose("view")];
  const heading = lesson && /^#[ \u00a0]+(.+)/m.exec(files[lesson])?.[1].trim();
  const hasLostLesson = original.lesson !== null && lesson === null;
  const ownName = model !== null && model !== original.model ? model : settings;
  const title = heading || (hasLostLesson ? ownName : original.title);
  const { seed, moves } = changes;
  const color_by = changes.color_by ?? original.color_by;
  return { ...original, settings, model, lesson, view, color_by, title, files, seed, moves };
}

/** The part of the work that a link carries. It has no predictions and no written answers. */
export function savedWork({
  original,
  changes,
}: {
  original: { id: string };
  changes: Changes;
}): SavedWork {
  const { files, removed, settings, model, lesson, view, color_by, seed, moves } = changes;
  const start = { version: FORMAT_VERSION, project: original.id };
  return { ...start, files, removed, settings, model, lesson, view, color_by, seed, moves };
}

/** The changes that make saved work. */
export function fromSaved(saved: SavedWork): Partial<Changes> {
  const { files, removed, settings, model, lesson, view, color_by, seed, moves } = saved;
  return {
    files,
    removed,
    settings,
    model,
    lesson,
    view,
    color_by,
    seed,
    moves,
    what_ifs: [],
    outcome: "",
  };
}

/** Is there Python in it that did not come with the page? */
export function hasUsersCode(work: Work): boolean {
  return Object.keys(work.changes.files).some(isPython);
}

/** Has it changed files, or a what-if that the lesson did not come with? */
export function hasChanges(changes: Changes, original: Pick<Project, "moves">): boolean {
  const hasOwnFiles = Object.keys(changes.files).length > 0 || changes.removed.length > 0;
  return hasOwnFiles || hasOwnMoves(changes, original);
}

export function hasOwnMoves({ moves }: Changes, original: Pick<Project, "moves">): boolean {
  return moves.length > 0 && !isSame(inOrder(moves), inOrder(original.moves));
}

/** The moves in the order of the player's `what_ifs`, which has a line for each. */
export function inOrder(moves: Move[]): Move[] {
  return [...moves].sort((a, b) => a.step - b.step || (a.lever < b.lever ? -1 : 1));
}

/** Has the user changed anything that a link would replace? */
export function hasOwnRun({ original, changes }: Work): boolean {
  return hasChanges(changes, original) || changes.seed !== original.seed;
}

/** Is there anything to hand in, or to lose? */
export function isWorkedOn(changes: Changes, original: Pick<Project, "moves"> | null): boolean {
  return hasWriting(changes) || hasChanges(changes, original ?? { moves: [] });
}

export function hasWriting({ predictions, answers }: Changes): boolean {
  return [...Object.values(predictions), ...Object.values(answers)].some((text) => text.trim());
}

/** The changes that give a file this text. */
export function withFile({ original, changes }: Work, name: string, text: string) {
  const files = { ...changes.files, [name]: text };
  if (text === original.files[name]) delete files[name];
  return { files, removed: changes.removed.filter((each) => each !== name) };
}

/** Can the project still run if this file is taken out? */
export function canRemove(work: Work, name: string): boolean {
  const { settings, model, files } = projectOf(work);
  const role = name === settings ? "settings" : name === model ? "model" : null;
  if (role === null) return name in files;
  const usual = work.original[role];
  return usual !== name && (usual === null || usual in files);
}

/** The changes that take a file out. The lesson's own file takes its place, if it had one. */
export function withoutFile({ original, changes }: Work, name: string): Partial<Changes> {
  const parts: Partial<Changes> = { files: without(changes.files, [name]) };
  if (name in original.files) parts.removed = [...changes.removed, name];
  if (changes.settings === name) parts.settings = original.settings;
  if (changes.model === name) parts.model = original.model;
  if (changes.lesson === name) parts.lesson = original.lesson;
  if (changes.view === name) parts.view = null;
  return parts;
}

/** A line for each file that differs from the lesson's. */
export function changedFiles(changes: Changes, original: Pick<Project, "files">): string[] {
  const names = Object.keys(changes.files);
  const lines = names.map((name) => `${name} (${name in original.files ? "changed" : "added"})`);
  return [...lines, ...changes.removed.map((name) => `${name} (removed)`)];
}

export function isLessonText(name: string): boolean {
  return /\.md$/i.test(name);
}

export function isIni(name: string): boolean {
  return /\.ini$/i.test(name);
}

export function isPython(name: string): boolean {
  return /\.py$/i.test(name);
}

/** Is this code a view? It then has a function attach, or one that was meant to be. */
export function isView(code: string): boolean {
  return /^def\s+(attach\b|\w+\(population, *grid\))/m.test(code);
}

/** Does this code have a kind of person or a Population, as a model does? */
export function hasModelClasses(code: string): boolean {
  return /^class\s+(Population\b|\w+\s*\([^)]*\b(Individual|Typical|AtRisk|Wanderer)\b)/m.test(
    code,
  );
}

/** The files that this code would import, if they were there. */
export function importedBy(code: string): string[] {
  const lines = code.matchAll(/^\s*(?:from\s+(\w+)|import\s+([\w ,.]+))/gm);
  const names = [...lines].flatMap((line) => line[1] ?? line[2].split(","));
  return names.map((name) => `${name.trim().split(/\W/)[0]}.py`);
}

function without(files: Record<string, string>, names: string[]): Record<string, string> {
  return Object.fromEntries(Object.entries(files).filter(([name]) => !names.includes(name)));
}
