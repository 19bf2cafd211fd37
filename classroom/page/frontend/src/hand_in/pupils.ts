// Tell which hand-in files are from the same pupil.

import type { Pupil } from "./class_files";
import type { LessonWork } from "./format";

/** One pupil's hand-ins together. Of each lesson, the newest counts. */
export interface Row extends Pupil {
  notes: string[]; // about their other files, and about namesakes
}

/** A row for each pupil. Two files are one pupil's only if more than the name says so. */
export function byPupil(files: Pupil[]): Row[] {
  const groups: Pupil[][] = [];
  for (const file of [...files].sort(newestFirst)) {
    const group = groups.find((each) => each.some((other) => isSamePupil(file, other)));
    if (group) group.push(file);
    else groups.push([file]);
  }
  const rows = groups.map(([newest, ...others]): Row => {
    const lessons = newestWork([newest, ...others].flatMap(withDistinctTitles));
    const notes = others.map((other) =>
      isSameFile(other, newest)
        ? `The same file again: ${other.file}`
        : `An older hand-in: ${other.file}, ${other.time}`,
    );
    return { ...newest, lessons, notes };
  });
  for (const row of rows) {
    const namesakes = rows.filter((other) => hasSameName(row, other));
    const age = namesakes[0] === row ? "the newest" : "an older one";
    if (namesakes[1]) row.notes.push(`${namesakes.length} rows have this name. This is ${age}.`);
  }
  return rows.sort((one, other) => one.name.localeCompare(other.name));
}

/** A page can have two lessons with one title. If a file has work on both, the second is numbered. */
function withDistinctTitles({ lessons }: Pupil): LessonWork[] {
  return lessons.map((lesson, place) => {
    const isATwin = (other: LessonWork) => other.title === lesson.title && !isBlank(other);
    const twins = isBlank(lesson) ? 0 : lessons.slice(0, place).filter(isATwin).length;
    return twins ? { ...lesson, title: `${lesson.title} (${twins + 1})` } : lesson;
  });
}

/** The first of each title that has work in it. A lesson that was only opened hides no other. */
function newestWork(lessons: LessonWork[]): LessonWork[] {
  const byTitle = new Map<string, LessonWork>();
  for (const lesson of lessons) {
    const known = byTitle.get(lesson.title);
    if (!known || (isBlank(known) && !isBlank(lesson))) byTitle.set(lesson.title, lesson);
  }
  return [...byTitle.values()];
}

function isBlank({ predictions, answers, changed }: LessonWork): boolean {
  return (
    !changed.length && ![...Object.values(predictions), ...Object.values(answers)].some(Boolean)
  );
}

function newestFirst(one: Pupil, other: Pupil): number {
  return (other.moment ?? NaN) - (one.moment ?? NaN) || other.time.localeCompare(one.time);
}

/** Their browser has an id of its own, and Moodle gives each pupil a folder. */
function isSamePupil(one: Pupil, other: Pupil): boolean {
  const hasSameId = Boolean(one.pupil_id) && one.pupil_id === other.pupil_id;
  const folder = ({ file }: Pupil) => /.*_assignsubmission_\w+\//.exec(file)?.[0];
  const hasSameFolder = Boolean(folder(one)) && folder(one) === folder(other);
  return hasSameName(one, other) && (hasSameId || hasSameFolder || isSameFile(one, other));
}

function hasSameName(one: Pupil, other: Pupil): boolean {
  return one.name.localeCompare(other.name, undefined, { sensitivity: "accent" }) === 0;
}

function isSameFile(one: Pupil, other: Pupil): boolean {
  return JSON.stringify({ ...one, file: "" }) === JSON.stringify({ ...other, file: "" });
}
