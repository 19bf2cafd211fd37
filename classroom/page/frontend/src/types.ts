// The data that comes from Python. Each type has the name and the fields of a class there.

export type Cell = [row: number, col: number];

export interface Move {
  step: number;
  lever: string;
  value: number;
}

export interface Project {
  id: string;
  title: string;
  group: string;
  settings: string;
  model: string | null;
  view: string | null;
  color_by: string;
  lesson: string | null;
  files: Record<string, string>;
  seed: number;
  days: number | null;
  opens_on_code: boolean;
  rules: Record<string, string>;
  moves: Move[];
  first_view: ViewData | null;
  thumbnail: Thumbnail | null;
}

export interface Thumbnail {
  picture: string[]; // for each row, its color codes in base 64
  palette: string[];
}

/** What build.py writes into the page. */
export interface PageData {
  version: string;
  opening: string;
  projects: Project[];
  desktop_only: string[];
  model_py: string;
}

export interface Place {
  file: string;
  line: number;
}

export interface Message {
  text: string;
  place: Place | null;
  calls: [name: string, place: Place][];
}

export interface Mark {
  sort: string;
  points: [row: number, col: number][];
  color: string;
  size: number;
  text: string;
}

export interface LegendEntry {
  name: string;
  words: string;
  symbol: string | Mark; // "" if no one color stands for it
  people: number | null;
  bar: number | null; // its length in a histogram, from 0 to 1
}

export interface Curve {
  column: string;
  words: string;
  color: string;
  values: (number | null)[];
  dots: [step: number, value: number][];
  limit: number | null;
  now: number | null;
  is_on_the_right: boolean; // it has an axis of its own
}

export interface ChartData {
  title: string;
  steps: number[];
  curves: Curve[];
  span: number;
  top: number;
  measures: Record<string, [first: number, last: number][]>;
  shift: number; // the step that is drawn at 0
  hollow_after: number | null; // later dots are held back from a fit
}

export interface RunData {
  step: number;
  picture: string[]; // for each row, its color codes in base 64
  palette: string[];
  kinds: string[][] | null;
  marks: Mark[];
  legend: LegendEntry[];
  facts: string[];
  chart: ChartData;
  extra_chart: ChartData | null;
  second_chart: ChartData | null;
  dots: number[]; // the places of the cells that have a dot in the middle
}

export interface Table {
  header: string[];
  rows: string[][];
  footnote: string;
}

export interface Frame {
  caption: string;
  tallest_cell: number;
  row_labels: Record<string, string>;
  col_labels: Record<string, string>;
  label_room: number;
}

export interface Card {
  title: string;
  lines: string[];
  neighbors: Cell[];
  chain: Cell[];
  neighbors_are: string;
  own: string[];
  settings: { words: string; key: string }[];
}

export interface SelectedPerson {
  card: Card;
  state: string;
  state_in_words: string;
  color: string;
}

export interface LeverData {
  name: string;
  words: string;
  sort: "slider" | "switch" | "button";
  is_from_the_start: boolean;
  is_own: boolean;
  values: number[];
  labels: string[];
  start: number;
  value: number;
  pressed: string; // when a button has been pressed, up to the step shown
  can_be_pressed_again: boolean;
}

export interface ViewData {
  unit: string;
  frame: Frame;
  hint: string;
  seed: number;
  shown: number;
  latest: number;
  playing: boolean;
  speed: string;
  status: string;
  message: string;
  counts_in_words: string;
  replay_progress: [done: number, needed: number] | null;
  run: RunData;
  first_run: RunData | null;
  has_states_chart: boolean;
  shows_all_states: boolean;
  selected: Cell | null;
  selected_in_first_run: boolean;
  person: SelectedPerson | null;
  levers: LeverData[];
  moves: Move[];
  what_ifs: string[];
  outcome: string;
  csv_runs: string[];
  table: Table | null;
  color_by: string;
  color_choices: string[];
  is_finished: boolean;
  is_busy: boolean; // a request is still being carried out
}

export interface Decoded {
  text: string;
  warning: string;
}

export interface Reply {
  view: ViewData | null;
  wait: number | null;
  notes: Message[];
  problem: Message | null;
}

export interface Band {
  low: number[];
  high: number[];
}

export interface Summary {
  heading: string;
  sentences: string[];
  bands: Band[];
}

export interface Verdict {
  name: string;
  group: string;
  verdict: "holds" | "remark" | "not tried" | "fails" | "waiting";
  lines: Message[];
}

export interface Checked {
  verdicts: Verdict[];
  summary: string[];
  to_replay: string | null;
  is_done: boolean; // every rule holds, and nothing is left to do
  printed: string[];
}

export interface Moment {
  calls: { function: string; place: Place; owner: string }[];
  event: string;
  variables: [name: string, value: string][];
  attributes: [name: string, value: string][];
  other: Cell | null;
}

export interface Recording {
  cell: Cell;
  title: string;
  moments: Moment[];
  note: string;
}
