// Keep work in the browser. It is in IndexedDB, because Moodle clears localStorage at each login.

import { clear, createStore, entries, set, type UseStore } from "idb-keyval";
import type { Project } from "../types";
import { addressOf, forgetOldWork, oldWork, PATH } from "./old_storage";
import { checkedTexts, checkedWork, FORMAT_VERSION, NewerFormat } from "./saved";
import { broughtOver, digest, versionName, versionOf, type Version } from "./versions";
import { fromSaved, isWorkedOn, newWork, partsToKeep } from "./work";
import type { Changes, Work } from "./work";

/** Version 1 was in localStorage, and had no Version, no predictions and no answers. */
const RECORD_VERSION = 2;
const PATIENCE = 4000; // milliseconds; then the page opens without waiting any longer
const ADVICE = "Use Hand in or Download before you leave.";
const PROBLEMS = {
  refused: `Your work is not being kept, because this browser does not allow it here. ${ADVICE}`,
  slow: `Your saved work is still being read. Until that is done, nothing is kept. ${ADVICE}`,
  full: `Your work is not being kept, because this browser's storage is full. ${ADVICE}`,
  newer: "Your saved work is from a newer version of this page, and is left as it is.",
  damaged: "Your saved work on this lesson could not be read, and is left as it is.",
};

export interface Kept {
  version: number;
  id: string; // of the lesson
  title: string;
  address: string; // of the page on which it was last changed
  time: number;
  lesson: Version | null; // null if it is from version 1, until a page takes it up
  changes: Changes;
}

/** A record with the name of its version. That is its key, without "work ". */
export interface Named extends Kept {
  name: string;
}

/** What one tab tells the others. With no key, everything has been deleted. */
interface News {
  key?: string;
  record?: unknown;
  parts?: Partial<Changes>;
}

export class Keeper {
  /** Why work is not being kept, or nothing if it is. */
  problem = "";
  onProblem: (problem: string) => void = () => {};
  /** Another tab has changed the work on this version of a lesson, or has deleted all work. */
  onNews: (key?: string, parts?: Partial<Changes>) => void = () => {};
  /** The storage has answered after the page had opened, so there may be more work now. */
  onLateAnswer: () => void = () => {};
  private readonly projects = new Map<string, Project>(); // those that were worked on, by key
  private isDeletionDue = false; // it was asked for before the storage had answered
  private records = new Map<string, unknown>(); // so that none is lost if storage is refused
  private readonly unreadable = new Map<string, string>(); // with the problem of each
  private readonly failed = new Set<string>(); // the keys whose last change was not stored
  private database?: UseStore;
  private channel?: BroadcastChannel;

  /** Read all that is kept. Until that has worked, nothing is written, so none is written over. */
  async open(): Promise<void> {
    let isLate = false;
    const reading = this.readAll().then((problem) => {
      this.problem = problem;
      if (!isLate) return;
      this.onProblem(problem);
      if (!problem) this.onLateAnswer();
    });
    this.problem = PROBLEMS.slow;
    await Promise.race([reading, new Promise((done) => setTimeout(done, PATIENCE))]);
    isLate = true;
  }

  /** Gives the problem, if there is one. What the user has done meanwhile is added to their work. */
  private async readAll(): Promise<string> {
    const meanwhile = this.records;
    try {
      const database = createStore("contagion", "work");
      let stored = await entries<string>(database);
      if (this.isDeletionDue) stored = await clear(database).then(() => []);
      [this.records, this.database] = [new Map(stored), database];
      this.channel = new BroadcastChannel("contagion");
      this.channel.onmessage = ({ data }) => this.receive(data as News);
    } catch {
      if (!this.database) return PROBLEMS.refused;
    }
    for (const [key, value] of meanwhile) {
      const [kept, original] = [this.read(key), this.projects.get(key)];
      if (this.unreadable.has(key)) continue;
      if (!kept || !original) {
        this.store(key, value);
        continue;
      }
      const newer = { original, changes: (value as Kept).changes };
      const { changes } = broughtOver(kept.changes, kept.lesson, newer).work;
      this.store(key, { ...(value as Kept), changes });
    }
    return "";
  }

  keyOf(project: Project): string {
    return `work ${versionName(project)}`;
  }

  /** Has this version of the lesson been worked on, or has its earlier work been offered? */
  knows(project: Project): boolean {
    return this.records.has(this.keyOf(project));
  }

  /** The work on this version of a lesson. What release 1.2.0 kept for this page is taken up. */
  workOn(project: Project): Work {
    const key = this.keyOf(project);
    const old = this.knows(project) ? undefined : this.oldRecords(project).find((r) => r.isNew);
    if (old) {
      this.store(key, { ...old.record, lesson: versionOf(project) });
      this.store(old.key, true);
    }
    const changes = this.read(key)?.changes;
    return changes ? { original: project, changes } : newWork(project);
  }

  /** What to tell the user about their work on this lesson, if it could not be read. */
  warningOn(project: Project): string {
    const own = this.unreadable.get(this.keyOf(project));
    if (own) return `${own} So what you do now is not being kept.`;
    const unread = oldWork(project.id).find((each) => !each.saved);
    return unread ? PROBLEMS[unread.isNewer ? "newer" : "damaged"] : "";
  }

  /** The work that is not on these versions of their lessons, and has not been brought to them. */
  otherWork(onThisPage: Project[]): Named[] {
    const ours = new Set(onThisPage.map((each) => this.keyOf(each)));
    const keys = [...this.records.keys()].filter((key) => /^work /.test(key) && !ours.has(key));
    const kept = keys.flatMap((key) => {
      const record = this.read(key);
      return record ? [{ ...record, name: key.slice("work ".length) }] : [];
    });
    const old = onThisPage
      .flatMap((project) => this.oldRecords(project))
      .flatMap(({ key, record, isNew }) => (isNew ? [{ ...record, name: key }] : []));
    return [...kept, ...old]
      .filter(({ changes, lesson }) => isWorkedOn(changes, lesson))
      .filter(({ name, time }) => this.records.get(`brought ${name}`) !== time)
      .sort((one, other) => other.time - one.time);
  }

  /** Note that this work is now part of that on another version. It stays as it is. */
  markAsBrought({ name, time }: Named): void {
    this.storeForAllTabs(`brought ${name}`, time);
  }

  /** Store work that has come from a hand-in file, in the place of any on the same version. */
  restore({ name, ...parts }: Omit<Named, "version" | "time">): Named {
    const record = { ...parts, version: RECORD_VERSION, time: Date.now() };
    if (!this.unreadable.has(`work ${name}`))
      this.storeForAllTabs(`work ${name}`, record, record.changes);
    return { ...record, name };
  }

  /** A random name for whoever works here. It tells a second hand-in from a namesake's. */
  pupilId(): string {
    const known = this.records.get("pupil");
    return typeof known === "string" ? known : this.setPupilId(Math.random().toString(36).slice(2));
  }

  setPupilId(id: string): string {
    this.storeForAllTabs("pupil", id);
    return id;
  }

  /** Store what has changed, and only that, so that one tab does not undo another's what-if. */
  keep(before: Work, after: Work): void {
    const project = after.original;
    const key = this.keyOf(project);
    const kept = this.read(key)?.changes ?? after.changes;
    const parts = partsToKeep(kept, before.changes, after.changes);
    const changes = { ...kept, ...parts };
    const { id, title } = project;
    const where = { address: addressOf(PATH), time: Date.now(), lesson: versionOf(project) };
    const record = { version: RECORD_VERSION, id, title, ...where, changes };
    if (this.unreadable.has(key)) return void this.failed.add(key);
    this.projects.set(key, project);
    this.storeForAllTabs(key, record, parts);
  }

  hasUnkeptWork(): boolean {
    return [...this.failed].some((key) => {
      const record = this.read(key);
      if (!record) return this.unreadable.has(key);
      return isWorkedOn(record.changes, record.lesson);
    });
  }

  /** The lesson that was last open on a page that opens with this one. */
  lastLesson(opening: Project): unknown {
    return this.records.get(`last ${versionName(opening)}`);
  }

  setLastLesson(opening: Project, id: string): void {
    this.store(`last ${versionName(opening)}`, id);
  }

  /** Delete the work on every lesson of this site. */
  async deleteEverything(): Promise<void> {
    if (this.database) await clear(this.database);
    else this.isDeletionDue = true;
    forgetOldWork();
    this.channel?.postMessage({} satisfies News);
    this.receive({});
  }

  private receive({ key, record, parts }: News): void {
    if (key) this.records.set(key, record);
    else for (const each of [this.records, this.unreadable, this.failed]) each.clear();
    if (!key || parts) this.onNews(key, parts);
  }

  private storeForAllTabs(key: string, record: unknown, parts?: Partial<Changes>): void {
    this.store(key, record);
    this.channel?.postMessage({ key, record, parts } satisfies News);
  }

  private store(key: string, value: unknown): void {
    this.records.set(key, value);
    if (!this.database) return void this.failed.add(key);
    set(key, value, this.database).then(
      () => this.noteResult(key, ""),
      (error: Error | null) =>
        this.noteResult(key, PROBLEMS[error?.name === "QuotaExceededError" ? "full" : "refused"]),
    );
  }

  private noteResult(key: string, problem: string): void {
    if (problem) this.failed.add(key);
    else this.failed.delete(key);
    const now = problem || (this.failed.size ? this.problem : "");
    if (now !== this.problem) this.onProblem((this.problem = now));
  }

  /** A record, once it has been checked. One that cannot be read is never written over. */
  private read(key: string): Kept | undefined {
    const record = this.records.get(key) as Kept | undefined;
    if (!record || !key.startsWith("work ")) return undefined;
    try {
      if (record.version > RECORD_VERSION) throw new NewerFormat();
      checkedWork({ ...record.changes, version: FORMAT_VERSION, project: record.id });
      checkedTexts({ ...record.changes.predictions, ...record.changes.answers });
      return record;
    } catch (error) {
      this.unreadable.set(key, PROBLEMS[error instanceof NewerFormat ? "newer" : "damaged"]);
    }
  }

  /** This page's work of version 1. It `isNew` until it has been taken up once. */
  private oldRecords(project: Project) {
    return oldWork(project.id).flatMap(({ saved, text }) => {
      if (!saved) return [];
      const key = `taken ${digest(addressOf(PATH) + text)}`;
      const changes = { ...newWork(project).changes, ...fromSaved(saved) };
      const about = { id: project.id, title: project.title, address: addressOf(PATH), time: 0 };
      const record: Kept = { version: RECORD_VERSION, ...about, lesson: null, changes };
      return [{ key, record, isNew: !this.records.has(key) }];
    });
  }
}
