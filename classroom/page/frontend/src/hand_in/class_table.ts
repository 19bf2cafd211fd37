// A class's answers as rows of text, for the screen and for a CSV file.

import type { Pupil } from "./class_files";
import type { LessonWork } from "./format";

/** The titles of the lessons, with the one that most pupils have worked on first. */
export function lessonTitles(pupils: Pupil[]): string[] {
  const titles = pupils.flatMap((pupil) => pupil.lessons.map((lesson) => lesson.title));
  return [...counted(titles)].sort((one, other) => other[1] - one[1]).map(([title]) => title);
}

export function counted(texts: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return counts;
}

export function workOn(pupil: Pupil, title: string): LessonWork | undefined {
  return pupil.lessons.find((lesson) => lesson.title === title);
}

/** Every question of this sort that some pupil's copy of the lesson has. */
export function questions(pupils: Pupil[], title: string, sort: "predictions" | "answers") {
  return [...new Set(pupils.flatMap((pupil) => Object.keys(workOn(pupil, title)?.[sort] ?? {})))];
}

export function answerTo(texts: Record<string, string> | undefined, question: string): string {
  return texts && Object.hasOwn(texts, question) ? texts[question] : "";
}

/** One row for each pupil, with columns for each lesson. */
export function classCsv(pupils: Pupil[]): string {
  const header = ["name", "file", "saved"];
  const rows = pupils.map(({ name, file, time }) => [name, file, time]);
  const titles = lessonTitles(pupils);
  for (const title of titles) {
    const add = (heading: string, textOf: (work?: LessonWork) => string | undefined) => {
      header.push(titles.length > 1 ? `${title} | ${heading}` : heading);
      pupils.forEach((pupil, place) => rows[place].push(textOf(workOn(pupil, title)) ?? ""));
    };
    for (const sort of ["predictions", "answers"] as const) {
      for (const each of questions(pupils, title, sort))
        add(each, (w) => answerTo(w?.[sort], each));
    }
    add("changed", (work) => work?.changed.join("; "));
    add("what happened", (work) => work?.outcome);
  }
  return [header, ...rows].map((row) => `${row.map(asCell).join(",")}\n`).join("");
}

/** Quote a cell, and keep a spreadsheet from running a pupil's text as a formula. */
function asCell(text: string): string {
  const safe = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
