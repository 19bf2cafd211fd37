// A project together with what the user has changed in it. Each change is stored at once.

import { notify } from "../dialogs";
import { lessonTitle } from "../lesson";
import type { Project } from "../types";
import { FORMAT_VERSION, NewerFormat, parseWork, type SavedWork } from "./saved";
import * as storage from "./storage";

export const NOT_KEPT =
  "Your work is not being kept, because this browser does not allow it here. " +
  "Download it or copy it before you leave.";
const NEWER = "Your saved work is from a newer version of this page. It is left as it is, so what you do now is not being kept."; // prettier-ignore

export class Work {
  saved: SavedWork;
  isKept = true;
  readonly storageName: string;
  private mayWrite = true;

  constructor(readonly original: Project) {
    this.storageName = `work ${original.id}`;
    this.saved = this.unchanged();
    this.load();
  }

  /** The project as it is now. */
  get project(): Project {
    const { original, saved } = this;
    const files = { ...original.files, ...saved.files };
    const choose = (role: "settings" | "model" | "lesson") =>
      saved[role] && saved[role] in files ? saved[role] : original[role];
    const lesson = choose("lesson");
    const title = (lesson && lessonTitle(files[lesson])) ?? original.title;
    const names = { settings: choose("settings")!, model: choose("model"), lesson };
    return { ...original, ...names, title, files, seed: saved.seed, moves: saved.moves };
  }

  /** Is there Python in it that did not come with the page? */
  hasUsersCode(): boolean {
    return Object.keys(this.saved.files).some((name) => /\.py$/i.test(name));
  }

  /** Would anything but a seed be lost if this were replaced? */
  hasChanges(): boolean {
    const { files, moves } = this.saved;
    const hasOwnMoves =
      moves.length && JSON.stringify(moves) !== JSON.stringify(this.original.moves);
    return Boolean(Object.keys(files).length || hasOwnMoves);
  }

  unchanged(): SavedWork {
    const { id, settings, model, lesson, seed, moves } = this.original;
    return {
      version: FORMAT_VERSION,
      project: id,
      files: {},
      settings,
      model,
      lesson,
      seed,
      moves,
    };
  }

  setFile(name: string, text: string): void {
    const files = { ...this.saved.files, [name]: text };
    if (text === this.original.files[name]) delete files[name];
    this.change({ files });
  }

  change(parts: Partial<SavedWork>): void {
    const isSame = ([key, value]: [string, unknown]) =>
      JSON.stringify(value) === JSON.stringify(this.saved[key as keyof SavedWork]);
    if (Object.entries(parts).every(isSame)) return;
    this.saved = { ...this.saved, ...parts };
    const wasKept = this.isKept;
    this.isKept = this.mayWrite && storage.write(this.storageName, JSON.stringify(this.saved));
    if (wasKept && !this.isKept) notify(this.mayWrite ? NOT_KEPT : NEWER);
  }

  /** Take what is in storage. What cannot be read is never written over. */
  load(): void {
    const json = storage.read(this.storageName);
    try {
      if (json) this.saved = parseWork(json);
    } catch (error) {
      if (error instanceof NewerFormat) {
        this.mayWrite = false;
        notify(NEWER);
      } else {
        storage.write(`damaged ${this.storageName}`, json!);
        notify("Your saved work could not be read, so this starts from the beginning.");
      }
    }
  }
}
