// The page's state, and how each event changes it. The screen is drawn from this, and never read.

import type { Message, Project, Summary, ViewData } from "./types";
import { changed, hasUsersCode, isLessonText, isSame, projectOf } from "./work/work";
import type { Changes, Work } from "./work/work";

export type Tab = "watch" | "code";

/** One start of a project in Python. Its views and downloads belong to it, and go when it does. */
export interface Run {
  id: number;
  project: Project; // as it was when the run started
  firstView: ViewData | null;
  view: ViewData | null;
  isLive: boolean; // Python still has it
  isSlow: boolean;
  wasStopped: boolean;
  problem: Message | null;
}

/** "Was it luck?", as it was asked of the run on the screen. */
export interface Luck {
  summary: Summary;
  progress: number;
  isRunning: boolean;
  isShown: boolean;
}

export interface State {
  work: Work;
  /** The pupil whose work the teacher is looking at. Nothing is kept then. */
  pupil: string | null;
  tab: Tab;
  run: Run | null;
  luck: Luck | null;
  notice: string;
  /** Why work is not being kept. Unlike a notice, this stays when the lesson changes. */
  keepingProblem: string;
}

export type Event =
  | { type: "opened"; work: Work; pupil?: string }
  | { type: "changed"; parts: Partial<Changes> }
  | { type: "changed in another tab"; parts: Partial<Changes> }
  | { type: "run started"; id: number }
  | { type: "view"; id: number; view: ViewData }
  | { type: "failed"; id: number; problem: Message; isLive: boolean }
  | { type: "stopped"; id: number }
  | { type: "slow"; id: number; isSlow: boolean }
  | { type: "luck"; luck: Luck | null }
  | { type: "tab"; tab: Tab }
  | { type: "notice"; text: string }
  | { type: "keeping"; problem: string };

/** Something that the page itself has to say, in place of the player's status and line. */
export interface Announcement {
  status: string;
  message?: string;
  isError?: boolean;
}

const CHANGED = { status: "Changed", message: "The files have changed. Press Play to run them." };
const MOVES_LEFT_OUT = "Part of the what-if does not fit these files, so it was left out.";

export function firstState(work: Work): State {
  const tab = work.original.opens_on_code ? "code" : "watch";
  return { work, pupil: null, tab, run: null, luck: null, notice: "", keepingProblem: "" };
}

export function next(state: State, event: Event): State {
  switch (event.type) {
    case "opened": {
      const { keepingProblem } = state;
      return { ...firstState(event.work), pupil: event.pupil ?? null, keepingProblem };
    }
    case "changed":
      return withEdits(state, event.parts);
    case "changed in another tab": {
      const { seed, moves, what_ifs, outcome } = state.work.changes; // each tab has its own run
      return withEdits(state, { ...event.parts, seed, moves, what_ifs, outcome });
    }
    case "run started": {
      const start = { id: event.id, project: projectOf(state.work), firstView: null, view: null };
      const run = { ...start, isLive: true, isSlow: false, wasStopped: false, problem: null };
      return { ...state, run, luck: null };
    }
    case "luck":
      return { ...state, luck: event.luck };
    case "tab":
      return { ...state, tab: event.tab };
    case "notice":
      return { ...state, notice: event.text };
    case "keeping":
      return { ...state, keepingProblem: event.problem };
    default:
      return state.run?.id === event.id ? nextOfRun(state, state.run, event) : state;
  }
}

function nextOfRun(state: State, run: Run, event: Event): State {
  if (event.type === "view") return withView(state, run, event.view);
  if (event.type === "slow") return { ...state, run: { ...run, isSlow: event.isSlow } };
  if (event.type === "failed") {
    const { problem, isLive } = event;
    const view = isLive ? run.view : null; // otherwise what was drawn is not one whole run
    return { ...state, luck: null, run: { ...run, problem, isLive, view, isSlow: false } };
  }
  return { ...state, luck: null, run: { ...run, wasStopped: true, isLive: false, isSlow: false } };
}

/** What happened in a run is no longer true of files that have changed. */
function withEdits(state: State, parts: Partial<Changes>): State {
  const work = changed(state.work, parts);
  if (work === state.work) return state;
  const isSameRun = hasSameInputs(projectOf(work), projectOf(state.work));
  return { ...state, work: isSameRun ? work : changed(work, { outcome: "" }) };
}

function withView(state: State, run: Run, latest: ViewData): State {
  const { seed, moves, what_ifs } = latest;
  // While a what-if replays the past, the old picture stays.
  const isReplaying = latest.replay_progress !== null && run.view !== null;
  const view = isReplaying ? { ...run.view!, status: latest.status, moves, csv_runs: [] } : latest;
  const shown = { ...run, view, firstView: run.firstView ?? latest, problem: null };
  if (isOutOfDate(state)) return { ...state, run: shown };

  const before = state.work.changes;
  const isSameRun = seed === before.seed && isSame(moves, before.moves);
  const outcome = latest.outcome || (isSameRun ? before.outcome : "");
  const color_by = latest.color_by === state.work.original.color_by ? undefined : latest.color_by;
  return {
    ...state,
    run: shown,
    work: changed(state.work, { seed, moves, what_ifs, outcome, color_by }),
    luck: isSameRun ? state.luck : null,
    notice: !run.firstView && moves.length < before.moves.length ? MOVES_LEFT_OUT : state.notice,
  };
}

/** Would the two give the same run from the same seed? The text of a lesson makes no difference. */
export function hasSameInputs(one: Project, other: Project): boolean {
  if (one === other) return true;
  const inputs = ({ files }: Project) => Object.keys(files).filter((name) => !isLessonText(name));
  const names = [...inputs(one), ...inputs(other)];
  const hasSameFiles = names.every((name) => one.files[name] === other.files[name]);
  const roles = ["settings", "model", "view"] as const;
  return hasSameFiles && roles.every((role) => one[role] === other[role]);
}

// What the screen needs to know.

/** Have the settings or the code changed since the run on the screen was started? */
export function isOutOfDate({ run, work }: State): boolean {
  return Boolean(run?.isLive && !hasSameInputs(run.project, projectOf(work)));
}

/** The view to draw. Until Python has sent one, it is the day 0 that came with the page, if any. */
export function shownView({ run, work }: State): ViewData | null {
  if (run && (run.view || !run.isLive)) return run.view;
  const project = projectOf(work);
  const isAsBuilt = project.seed === work.original.seed && hasSameInputs(project, work.original);
  return isAsBuilt ? work.original.first_view : null;
}

export function announcement(state: State): Announcement | null {
  const { run, tab } = state;
  if (!run) {
    const message = "The code has been changed, so it waits for you. Press Play to run it.";
    return hasUsersCode(state.work) ? { status: "Waiting", message } : null;
  }
  if (run.problem && !hasSameInputs(run.project, projectOf(state.work))) return CHANGED;
  if (run.problem) {
    const where = tab === "code" ? "It is under the editor." : "The Code tab shows where.";
    let message = run.problem.place ? `There is an error. ${where}` : run.problem.text;
    if (state.work.changes.moves.length && !run.isLive) {
      message += " If your what-if has caused it, press Restart, which takes that back.";
    }
    return { status: "Stopped by an error", message, isError: true };
  }
  if (run.wasStopped) return { status: "Stopped", message: "The model was stopped." };
  if (run.isSlow) {
    const isError = hasUsersCode(state.work);
    const why = isError ? "There may be a loop that never ends." : "A large world needs time.";
    return { status: "Busy", message: `This is taking long. ${why} You can press Stop.`, isError };
  }
  if (!run.view) return { status: "Starting\u2026" };
  return isOutOfDate(state) && !run.view.playing ? CHANGED : null;
}

/** Why there are no rows to download now, or nothing if there are. */
export function whyNoRows(state: State): string {
  const view = state.run?.isLive ? state.run.view : null;
  if (!view) return "There is no run to download yet. Press Play first.";
  if (isOutOfDate(state)) return "The files have changed since this run. Press Play first.";
  return view.csv_runs.length ? "" : "This what-if has not been played yet. Press Play first.";
}

/** Holds the state, and tells each listener after a change. */
export class Store {
  private readonly listeners: ((state: State, before: State, event: Event) => void)[] = [];

  constructor(public state: State) {}

  dispatch(event: Event): void {
    const before = this.state;
    const after = (this.state = next(before, event));
    if (after !== before) for (const listener of this.listeners) listener(after, before, event);
  }

  subscribe(listener: (state: State, before: State, event: Event) => void): void {
    this.listeners.push(listener);
  }

  notify(text: string): void {
    this.dispatch({ type: "notice", text });
  }

  change(parts: Partial<Changes>): void {
    this.dispatch({ type: "changed", parts });
  }

  /** The project as the user has it now. */
  get project(): Project {
    return projectOf(this.state.work);
  }
}
