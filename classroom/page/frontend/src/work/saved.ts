// The format of a user's changes to a lesson, in a link and in a hand-in file.

import type { Move } from "../types";

/** Raise this only together with code that reads the older versions. */
export const FORMAT_VERSION = 1;

export interface SavedWork {
  version: number;
  project: string; // the id of the project that it was made from
  files: Record<string, string>; // the whole text of each file that is new or changed
  removed: string[]; // the lesson's own files that were taken out; older work does not have this
  settings: string; // this and the next two are names of files
  model: string | null;
  lesson: string | null;
  view?: string | null; // a file's name too; work with no view of its own does not have this
  color_by?: string; // work that has the lesson's own choice does not have this
  seed: number;
  moves: Move[];
}

export class NewerFormat extends Error {}

/** Read the JSON of saved work. Throws if it is not that. */
export function parseWork(json: string): SavedWork {
  return checkedWork(JSON.parse(json) as SavedWork);
}

/** A copy with only the fields of saved work. Throws if one is missing or wrong. */
export function checkedWork(work: SavedWork): SavedWork {
  const removed = work.removed ?? [];
  if (work.version > FORMAT_VERSION) throw new NewerFormat();
  const isText = (value: unknown) => typeof value === "string";
  const isRight =
    work.version === FORMAT_VERSION &&
    [work.project, work.settings].every(isText) &&
    [work.model, work.lesson, work.view, work.color_by].every((name) => isText(name ?? "")) &&
    Object.entries(work.files).every(([name, text]) => isFileName(name) && isText(text)) &&
    removed.every(isText) &&
    Number.isSafeInteger(work.seed) &&
    work.seed >= 0;
  if (!isRight) throw new Error("This is not saved work.");
  const { version, project, files, settings, model, lesson, view, color_by, seed } = work;
  const moves = checkedMoves(work.moves);
  return { version, project, files, removed, settings, model, lesson, view, color_by, seed, moves };
}

/** A copy of a list of moves. Throws if it is not one. */
export function checkedMoves(moves: Move[]): Move[] {
  return moves.map(({ step, lever, value }) => {
    const isMove = Number.isInteger(step) && typeof lever === "string" && Number.isFinite(value);
    if (!isMove) throw new Error("This is not a move.");
    return { step, lever, value };
  });
}

/** A copy of a table of texts, such as the answer to each question. Throws if it is not one. */
export function checkedTexts(texts: Record<string, string>): Record<string, string> {
  if (Object.values(texts).some((text) => typeof text !== "string")) throw new Error("Not text.");
  return Object.fromEntries(Object.entries(texts));
}

function isFileName(name: string): boolean {
  return /^[^/]+$/.test(name) && !(name in Object.prototype);
}
