// The one list of a user's work. It is what is handed in, downloaded, brought back and deleted.

import type { LessonWork } from "../hand_in/format";
import { fromHandIn, toHandIn, type Entry, type Questions } from "../hand_in/lesson_work";
import type { Project } from "../types";
import type { Keeper, Named } from "./keeper";
import { addressOf, PATH } from "./old_storage";
import { versionName, versionOf } from "./versions";
import { hasOwnMoves, isSame, isWorkedOn, projectOf } from "./work";
import type { Changes, Work } from "./work";

const NO_QUESTIONS: Questions = { predict: [], write: [] }; // another version's text is not kept

export class AllWork {
  /** `thisTabs` gives the work with the run that this tab has. `questionsOf` reads a lesson. */
  constructor(
    private readonly projects: Project[],
    private readonly keeper: Keeper,
    private readonly thisTabs: (project: Project) => Work,
    private readonly questionsOf: (lesson: string) => Questions,
  ) {}

  /** This tab's work. If only another tab has a what-if, or a seed, it is that tab's. */
  on(project: Project): Work {
    const tabs = [this.thisTabs(project), this.keeper.workOn(project)];
    const withWhatIf = tabs.find(({ changes }) => hasOwnMoves(changes, project));
    return withWhatIf ?? tabs.find(({ changes }) => changes.seed !== project.seed) ?? tabs[0];
  }

  /** The work on other versions of this lesson that is not part of that on this one, latest first. */
  onOtherVersions(project: Project, others = this.keeper.otherWork(this.projects)): Named[] {
    const { changes } = this.on(project);
    return others.filter((each) => isVersionOf(project, each) && !isPartOf(changes, each.changes));
  }

  /** The work on the lessons of this page, on any version. The lesson that is `shown` is listed. */
  onThisPage(shown: Project): LessonWork[] {
    const others = this.keeper.otherWork(this.projects);
    return this.projects.flatMap((project) => {
      const work = this.on(project);
      const earlier = this.onOtherVersions(project, others);
      const isListed = isWorkedOn(work.changes, project) || (project === shown && !earlier.length);
      const listed = isListed ? [this.asInAFile(work)] : [];
      for (const entry of earlier) {
        const number = listed.length > 1 ? ` ${listed.length}` : "";
        const title = listed.length ? `${entry.title} (earlier version${number})` : entry.title;
        listed.push(toHandIn(entry, title, NO_QUESTIONS));
      }
      return listed;
    });
  }

  /** The same, and the work on the other pages of this site. */
  everything(shown: Project): LessonWork[] {
    const isElsewhere = (each: Named) => !this.projects.some((one) => isVersionOf(one, each));
    const elsewhere = this.keeper.otherWork(this.projects).filter(isElsewhere);
    return [...this.onThisPage(shown), ...elsewhere.map((e) => toHandIn(e, e.title, NO_QUESTIONS))];
  }

  /** The titles of the lessons on which `restore` would replace other work. */
  replacedBy(lessons: LessonWork[]): string[] {
    const own = this.projects.map((project) => entryOf(this.on(project)));
    const kept = [...own, ...this.keeper.otherWork(this.projects)];
    const entries = entriesOf(lessons);
    const isReplaced = ({ name, changes, lesson }: Entry) =>
      isWorkedOn(changes, lesson) &&
      entries.some((each) => each.name === name && !isPartOf(each.changes, changes));
    return kept.filter(isReplaced).map(({ title }) => title);
  }

  /** Keep each lesson of a hand-in file as the user's own work, on the version that it was done on. */
  restore(lessons: LessonWork[]): Named[] {
    return entriesOf(lessons).map((entry) => this.keeper.restore(entry));
  }

  /** One lesson's work, with each question that the lesson asks. */
  asInAFile(work: Work): LessonWork {
    const { title, lesson, files } = projectOf(work);
    return toHandIn(entryOf(work), title, this.questionsOf(lesson ? files[lesson] : ""));
  }
}

function entryOf({ original, changes }: Work): Entry {
  const { id, title } = original;
  const [name, lesson] = [versionName(original), versionOf(original)];
  return { name, id, title, address: addressOf(PATH), lesson, changes };
}

function entriesOf(lessons: LessonWork[]): Entry[] {
  const entries = lessons.map((lesson) => fromHandIn(lesson, addressOf(PATH)));
  return entries.filter(({ changes, lesson }) => isWorkedOn(changes, lesson) || changes.outcome);
}

function isVersionOf(project: Project, { id, title, address }: Entry): boolean {
  return title === project.title || (id === project.id && address === addressOf(PATH));
}

/** Has the `whole` every answer, every file's text and the what-if that the `part` has? */
function isPartOf(whole: Changes, part: Changes): boolean {
  const texts = ({ predictions, answers, files }: Changes) =>
    [predictions, answers, files].flatMap((table) => Object.values(table).map((t) => t.trim()));
  const known = new Set(["", ...texts(whole)]);
  const hasItsMoves = !part.moves.length || isSame(part.moves, whole.moves);
  return hasItsMoves && texts(part).every((text) => known.has(text));
}
