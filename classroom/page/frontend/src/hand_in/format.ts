// The hand-in file. A person can read its text, and its last lines let the page replay the work.
// classroom/marking/hand_in.py reads those lines too.

import { fromBase64, gunzip, gzip, toBase64 } from "../base64";
import type { Move } from "../types";
import {
  checkedMoves,
  checkedTexts,
  checkedWork,
  NewerFormat,
  type SavedWork,
} from "../work/saved";
import type { Version } from "../work/versions";

/** Raise this only together with code that reads the older versions. */
export const HAND_IN_VERSION = 1;
export const TITLE = "Answers from Contagion";
const BEGIN = /BEGIN\W+CONTAGION\W+WORK\W+VERSION\W+(\d+)/g;
const END = /END\W+CONTAGION\W+WORK/;
const MOST_BYTES = 30e6; // once it is unpacked

export interface LessonWork {
  title: string;
  version_name: string; // of the lesson
  predictions: Record<string, string>;
  answers: Record<string, string>;
  changed: string[];
  outcome: string;
  work: SavedWork;
  source?: Source; // a file from release 1.3.0 does not have this
}

/** What else the page needs, to keep this work again as it was. */
export interface Source {
  title: string; // of the lesson, as the teacher had it
  address: string;
  version: Version | null;
  what_ifs: string[];
  linked: Move[];
}

export interface HandIn {
  name: string;
  time: string; // on the pupil's own clock, as "2026-03-01 14:05"
  lessons: LessonWork[];
  pupil_id?: string; // this and the next are not in a file from release 1.3.0
  moment?: number; // milliseconds since 1970
}

export async function handInText(handIn: HandIn): Promise<string> {
  const lines = [TITLE, `Name: ${handIn.name}`, `Saved: ${handIn.time}`];
  for (const lesson of handIn.lessons) {
    lines.push("", "", `Lesson: ${lesson.title}`);
    for (const [question, choice] of Object.entries(lesson.predictions)) {
      lines.push("", question, `Prediction: ${choice || "(none)"}`);
    }
    for (const [question, answer] of Object.entries(lesson.answers)) {
      lines.push("", question, `Answer: ${answer || "(none)"}`);
    }
    lines.push("", `Changed: ${lesson.changed.join("; ") || "nothing"}`);
    lines.push(`What happened: ${lesson.outcome || "It has not been run."}`);
  }
  const packed = new Uint8Array(await gzip(new TextEncoder().encode(JSON.stringify(handIn))));
  const letters = toBase64(packed)
    .replaceAll("=", "")
    .match(/.{1,64}/g)!;
  lines.push(
    "",
    "",
    "The rest is for the page, which uses it to replay the work. Do not change it.",
  );
  lines.push(`BEGIN CONTAGION WORK VERSION ${HAND_IN_VERSION}`, ...letters, "END CONTAGION WORK");
  return `${lines.join("\n")}\n`;
}

/** The text of a file in any usual encoding, as far as it is ASCII. That is all that is needed. */
export function asciiOf(bytes: Uint8Array): string {
  return new TextDecoder("latin1").decode(bytes.filter((byte) => byte > 0 && byte < 128));
}

export function looksLikeHandIn(text: string): boolean {
  return text.search(BEGIN) >= 0 || text.slice(0, 200).includes(TITLE);
}

/** Read a hand-in file. Its lines may have been wrapped, quoted with > or turned into HTML. */
export async function readHandIn(text: string): Promise<HandIn> {
  const plain = text.replace(/<\/?[a-z][^<>]*>|&#?\w+;|=[0-9A-F]{2}/gi, " ");
  const begin = [...plain.matchAll(BEGIN)].at(-1); // an answer could hold the same words
  if (!begin) throw new Error("It is not a hand-in file, or its last lines are missing.");
  const [block] = plain.slice(begin.index + begin[0].length).split(END);
  try {
    if (Number(begin[1]) > HAND_IN_VERSION) throw new NewerFormat();
    const bytes = await gunzip(fromBase64(block.replace(/[^A-Za-z0-9+/]/g, "")), MOST_BYTES);
    return checked(JSON.parse(new TextDecoder().decode(bytes)) as HandIn);
  } catch (error) {
    const isNewer = error instanceof NewerFormat;
    const why = isNewer ? "is from a newer version of this page" : "is damaged, or was cut short";
    throw new Error(`It ${why}.`, { cause: error });
  }
}

function checked({ name, time, lessons, pupil_id, moment }: HandIn): HandIn {
  checkedTexts({ name, time });
  const checkedLesson = (lesson: LessonWork): LessonWork => {
    const { title, version_name, outcome } = lesson;
    checkedTexts({ title, version_name, outcome });
    const changed = lesson.changed.map(String);
    const [predictions, answers] = [lesson.predictions, lesson.answers].map(checkedTexts);
    const work = checkedWork(lesson.work);
    const source = lesson.source && { source: checkedSource(lesson.source) };
    return { title, version_name, outcome, changed, predictions, answers, work, ...source };
  };
  const newer = pupil_id && { pupil_id: String(pupil_id), moment: Number(moment) };
  return { name, time, lessons: lessons.map(checkedLesson), ...newer };
}

function checkedSource({ title, address, version, what_ifs, linked }: Source): Source {
  checkedTexts({ title, address, ...version?.files });
  if (version) checkedMoves(version.moves);
  return { title, address, version, what_ifs: what_ifs.map(String), linked: checkedMoves(linked) };
}
