// Read a class's hand-in files, loose or in a course site's zip.

import { unzipSync } from "fflate";
import { asciiOf, looksLikeHandIn, readHandIn, type HandIn } from "./format";

export const MOST_FILES = 500;
const MOST_MEGABYTES = 10; // of one file
const MOST_ZIP_MEGABYTES = 200; // packed, and also unpacked
const DEEPEST = 3; // zips inside zips
const TEXT = /\.(txt|html?|eml)$/i; // a site saves pasted text as HTML
const CLUTTER = /(^|\/)(__MACOSX\/|\.|Thumbs\.db$|desktop\.ini$)|\/$/i;

export interface Pupil extends HandIn {
  file: string;
}

export interface ClassFiles {
  pupils: Pupil[]; // one for each file
  unread: { file: string; why: string }[];
}

/** Is this a hand-in file, or a zip? */
export async function isForTheClass(file: File): Promise<boolean> {
  if (/\.zip$/i.test(file.name)) return true;
  if (!TEXT.test(file.name) || file.size > MOST_MEGABYTES * 1e6) return false;
  const bytes = await file.arrayBuffer().catch(() => new ArrayBuffer(0));
  const text = asciiOf(new Uint8Array(bytes));
  return looksLikeHandIn(text) && !text.includes('id="page-data"'); // and not a copy of this page
}

/** The class with these files too. A file that it has already is not added again. */
export async function withFiles(before: ClassFiles, files: File[]): Promise<ClassFiles> {
  const reader = new Reader(before);
  for (const file of files) {
    await reader.attempt(file.name, async () => {
      if (file.size > MOST_ZIP_MEGABYTES * 1e6) throw new Error(overTheLimit(MOST_ZIP_MEGABYTES));
      await reader.add(file.name, new Uint8Array(await file.arrayBuffer()), 0);
    });
  }
  reader.pupils.sort((one, other) => one.name.localeCompare(other.name));
  return {
    pupils: reader.pupils,
    unread: [...reader.unread].map(([file, why]) => ({ file, why })),
  };
}

function overTheLimit(megabytes: number): string {
  return `It is over the limit of ${megabytes} MB.`;
}

class Reader {
  readonly pupils: Pupil[];
  readonly unread: Map<string, string>;
  private readonly known: Set<string>;
  private bytesLeft = MOST_ZIP_MEGABYTES * 1e6;

  constructor({ pupils, unread }: ClassFiles) {
    this.pupils = [...pupils];
    this.unread = new Map(unread.map(({ file, why }) => [file, why]));
    this.known = new Set(pupils.map((pupil) => JSON.stringify(pupil)));
  }

  async attempt(file: string, read: () => Promise<void>): Promise<void> {
    this.unread.delete(file);
    await read().catch((error: Error) => this.unread.set(file, error.message));
  }

  async add(file: string, bytes: Uint8Array, depth: number): Promise<void> {
    if (/\.zip$/i.test(file) && depth < DEEPEST) return this.addZip(file, bytes, depth);
    if (!TEXT.test(file)) throw new Error("It is not a hand-in file.");
    if (bytes.length > MOST_MEGABYTES * 1e6) throw new Error(overTheLimit(MOST_MEGABYTES));
    if (this.pupils.length >= MOST_FILES) throw new Error(`The limit is ${MOST_FILES} files.`);
    const pupil = { ...(await readHandIn(asciiOf(bytes))), file };
    if (!this.known.has(JSON.stringify(pupil))) this.pupils.push(pupil);
    this.known.add(JSON.stringify(pupil));
  }

  private async addZip(zip: string, bytes: Uint8Array, depth: number): Promise<void> {
    const filter = ({ name, originalSize }: { name: string; originalSize: number }) => {
      if (CLUTTER.test(name)) return false;
      let why = TEXT.test(name) || /\.zip$/i.test(name) ? "" : "It is not a hand-in file.";
      if (!why && originalSize > this.bytesLeft) why = overTheLimit(MOST_ZIP_MEGABYTES);
      if (why) this.unread.set(name, why);
      else this.bytesLeft -= originalSize;
      return !why;
    };
    let members;
    try {
      members = Object.entries(unzipSync(bytes, { filter }));
    } catch (error) {
      throw new Error("It is not a zip that can be read. Unpack it first.", { cause: error });
    }
    if (!members.length) throw new Error("It has no hand-in file.");
    for (const [name, contents] of members) {
      const file = depth ? `${zip}/${name}` : name;
      await this.attempt(file, () => this.add(file, contents, depth + 1));
    }
  }
}
