// The page's state, and how each event changes it. The screen is drawn from this, and never read.

import type { Cell, Checked, Message, Project, Recording, Summary, ViewData } from "./types";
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

/** What the model has printed, and what the page has to say about it. */
export interface Output {
  printed: string;
  notes: Message[];
  problem: Message | null;
  project: Project | null; // as it was when it had that problem
}

/** The latest press of Check. */
export interface Checking {
  project: Project; // as it was then
  checked: Checked | null;
  isRunning: boolean;
}

/** The day that is being stepped through. */
export interface Debugging {
  cell: Cell;
  day: number;
  recording: Recording | null;
  note: string; // what to say while there is no recording
  position: number;
}

/** The area under the editor shows one of these at a time. */
export type ResultsPart = "output" | "verdicts" | "debugger";

export interface State {
  work: Work;
  /** The pupil whose work the teacher is looking at. Nothing is kept then. */
  pupil: string | null;
  tab: Tab;
  run: Run | null;
  luck: Luck | null;
  results: ResultsPart | null;
  output: Output;
  check: Checking | null;
  /** It is null until the run stands at its day, and whenever the debugger is not shown. */
  debugging: Debugging | null;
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
  | { type: "stopped"; id: number; problem?: Message }
  | { type: "results"; part: ResultsPart | null }
  | { type: "printed"; text: string }
  | { type: "note"; note: Message }
  | { type: "problem"; problem: Message }
  | { type: "output cleared" }
  | { type: "check"; check: Checking }
  | { type: "debugging"; debugging: Debugging }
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
const LUCK = "Was it luck? "; // in an outcome, this begins the part about many runs
const NO_OUTPUT: Output = { printed: "", notes: [], problem: null, project: null };
const MOVES_LEFT_OUT = "Part of the what-if does not fit these files, so it was left out.";

export function firstState(work: Work): State {
  const tab = work.original.opens_on_code ? "code" : "watch";
  const underTheEditor = { results: null, output: NO_OUTPUT, check: null, debugging: null };
  const words = { notice: "", keepingProblem: "" };
  return { work, pupil: null, tab, run: null, luck: null, ...underTheEditor, ...words };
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
      return { ...withNoOutput(withoutDebugger(state)), run, luck: null };
    }
    case "luck":
      return withLuck(state, event.luck);
    case "tab":
      return { ...(event.tab === "watch" ? withoutDebugger(state) : state), tab: event.tab };
    case "results":
      return { ...state, results: event.part, debugging: null };
    case "printed":
      return withOutput(state, { printed: state.output.printed + event.text });
    case "note":
      return withOutput(state, { notes: [...state.output.notes, event.note] });
    case "problem":
      return withProblem(state, event.problem, projectOf(state.work));
    case "output cleared":
      return withNoOutput(state);
    case "check":
      return { ...state, check: event.check };
    case "debugging":
      return state.results === "debugger" ? { ...state, debugging: event.debugging } : state;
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
    const failed = { ...run, problem, isLive, view, isSlow: false };
    return { ...withProblem(state, problem, run.project), luck: null, run: failed };
  }
  const problem = event.type === "stopped" && event.problem;
  const stopped = { ...run, wasStopped: true, isLive: false, isSlow: false };
  const told = problem ? withProblem(state, problem, run.project) : withoutDebugger(state);
  return { ...told, luck: null, run: stopped };
}

function withOutput(state: State, parts: Partial<Output>): State {
  return { ...state, output: { ...state.output, ...parts }, results: state.results ?? "output" };
}

function withProblem(state: State, problem: Message, project: Project): State {
  return { ...withOutput(state, { problem, project }), results: "output", debugging: null };
}

function withNoOutput(state: State): State {
  const results = state.results === "output" ? null : state.results;
  return { ...state, output: NO_OUTPUT, results };
}

function withoutDebugger(state: State): State {
  return state.results === "debugger" ? { ...state, results: null, debugging: null } : state;
}

/** What happened in a run is no longer true of files that have changed. */
function withEdits(state: State, parts: Partial<Changes>): State {
  const work = changed(state.work, parts);
  if (work === state.work) return state;
  const isSameRun = hasSameInputs(projectOf(work), projectOf(state.work));
  if (isSameRun) return { ...state, work };
  return { ...withoutDebugger(state), work: changed(work, { outcome: "" }) };
}

/** The answer to "Was it luck?" is handed in too, once all of its runs have finished. */
function withLuck(state: State, luck: Luck | null): State {
  if (!luck || luck.isRunning || luck.progress < 1 || isOutOfDate(state)) return { ...state, luck };
  const [ofTheRun] = state.work.changes.outcome.split(LUCK);
  const { heading, sentences } = luck.summary;
  const outcome = outcomeOf(ofTheRun, [`${heading}.`, ...sentences].join(" "));
  return { ...state, luck, work: changed(state.work, { outcome }) };
}

function outcomeOf(ofTheRun: string, ofLuck?: string): string {
  return ofLuck ? `${ofTheRun.trim()} ${LUCK}${ofLuck}`.trim() : ofTheRun;
}

function withView(state: State, run: Run, latest: ViewData): State {
  const { seed, moves, what_ifs } = latest;
  // While a what-if replays the past, the old picture stays.
  const isReplaying = latest.replay_progress !== null && run.view !== null;
  const { status, is_busy, is_finished } = latest;
  const news = { status, is_busy, is_finished, moves, csv_runs: [] };
  const view = isReplaying ? { ...run.view!, ...news } : latest;
  const shown = { ...run, view, firstView: run.firstView ?? latest, problem: null };
  if (isOutOfDate(state)) return { ...state, run: shown };

  const before = state.work.changes;
  const isSameRun = seed === before.seed && isSame(moves, before.moves);
  const [ofTheRun, ofLuck] = isSameRun ? before.outcome.split(LUCK) : [""];
  const outcome = outcomeOf(latest.outcome || ofTheRun, ofLuck);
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

/** Have the files changed since they were like this? Then what was said of them may be untrue. */
export function hasChangedSince({ work }: State, project: Project | null): boolean {
  return project !== null && !hasSameInputs(project, projectOf(work));
}

/** The two people of the line that is being stepped through. */
export function meeting({ debugging }: State): { person: Cell; other: Cell | null } | null {
  if (!debugging?.recording) return null;
  const { cell, moments } = debugging.recording;
  return { person: cell, other: moments[debugging.position].other };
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
  if ((run.problem || run.wasStopped) && hasChangedSince(state, run.project)) return CHANGED;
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
