// Tell which hand-in files are from the same pupil.

import type { Pupil } from "./class_files";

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
    const lessons = [...newest.lessons];
    for (const older of others.flatMap((each) => each.lessons)) {
      if (!lessons.some(({ title }) => title === older.title)) lessons.push(older);
    }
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
