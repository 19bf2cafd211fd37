// The work on one lesson, from the form in which it is kept to that of a hand-in file, and back.

import type { Move } from "../types";
import type { Named } from "../work/keeper";
import { changedFiles, fromSaved, inOrder, isSame, savedWork, type Changes } from "../work/work";
import type { LessonWork } from "./format";

export type Entry = Omit<Named, "version" | "time">;

export interface Questions {
  predict: string[];
  write: string[];
}

/** `title` is the heading that it gets in the file. */
export function toHandIn(entry: Entry, title: string, questions: Questions): LessonWork {
  const { id, name, address, lesson, changes } = entry;
  // Every question is there, in order. An answer to one that the teacher has reworded is kept too.
  const filled = (asked: string[], given: Record<string, string>) => {
    const texts = Object.entries(given).map(([question, text]) => [question, text.trim()]);
    const blanks = asked.map((question) => [question, ""]);
    return Object.fromEntries([...blanks, ...texts.filter(([, text]) => text)]) as typeof given;
  };
  const seed = !lesson || changes.seed === lesson.seed ? [] : [`seed ${changes.seed}`];
  const files = changedFiles(changes, lesson ?? { files: {} });
  const { what_ifs, linked = [] } = changes;
  return {
    title,
    version_name: name,
    predictions: filled(questions.predict, changes.predictions),
    answers: filled(questions.write, changes.answers),
    changed: [...ownWhatIfs(changes, lesson?.moves ?? []), ...files, ...seed],
    outcome: changes.outcome,
    work: savedWork({ original: { id }, changes }),
    source: { title: entry.title, address, version: lesson, what_ifs, linked },
  };
}

/** A line for each move that the lesson did not come with. */
function ownWhatIfs({ moves, what_ifs, linked = [] }: Changes, teachers: Move[]): string[] {
  const isIn = (others: Move[], move: Move) => others.some((other) => isSame(other, move));
  const lines = inOrder(moves).flatMap((move, place) => {
    const words = what_ifs[place] ?? `${move.lever}: ${move.value}`;
    return isIn(teachers, move) ? [] : [isIn(linked, move) ? `${words} (from a link)` : words];
  });
  const undone = teachers.filter((move) => !moves.some(({ lever }) => lever === move.lever));
  return [...lines, ...undone.map(({ lever }) => `took off the lesson's ${lever}`)];
}

/** `address` is for a file that does not say which page it is from. */
export function fromHandIn(lesson: LessonWork, address: string): Entry {
  const { title, version_name, work, predictions, answers, outcome, source } = lesson;
  const run = { outcome, what_ifs: source?.what_ifs ?? [], linked: source?.linked };
  return {
    name: version_name,
    id: work.project,
    title: source?.title ?? title,
    address: source?.address ?? address,
    lesson: source?.version ?? null,
    changes: { ...fromSaved(work), ...run, predictions, answers } as Changes,
  };
}
