// The Check button: the rules of --check, tried in workers of their own.

import { byId, element, setText } from "../dom";
import { asMessage, freshPython, prepareSpare, Python, Stopped } from "../python/python";
import { hasChangedSince, type Checking, type State, type Store } from "../state";
import type { Checked, Verdict } from "../types";
import type { Results } from "./results";

const REPLAY_SECONDS = 16; // as in replay_subprocess.py
const LABELS = {
  holds: "holds",
  remark: "remark",
  "not tried": "later",
  fails: "FAILS",
  waiting: "\u2026",
};

export class Check {
  private workers: Python[] = [];

  constructor(
    private readonly store: Store,
    private readonly results: Results,
  ) {}

  async start(): Promise<void> {
    this.endWorkers();
    const { store } = this;
    const { project } = store;
    const python = freshPython();
    const workers = (this.workers = [python]);
    store.dispatch({ type: "check", check: { project, checked: null, isRunning: true } });
    store.dispatch({ type: "results", part: "verdicts" });
    try {
      const named = { project: { ...project, first_view: null } };
      const checked = await python.call<Checked>("check", named);
      this.update({ checked });
      if (checked.to_replay) {
        const runs = [1, 2].map((hashSeed) => this.replay(checked.to_replay!, hashSeed));
        const digests = await Promise.all(runs);
        const last = await python.call<Checked>("check", { ...named, digests });
        this.update({ checked: { ...last, printed: checked.printed } });
      }
    } catch (error) {
      if (!(error instanceof Stopped))
        store.dispatch({ type: "problem", problem: asMessage(error) });
    }
    if (this.workers !== workers) return;
    this.stop();
    prepareSpare();
  }

  stop(): void {
    this.endWorkers();
    if (this.store.state.check?.isRunning) this.update({ isRunning: false });
  }

  private update(parts: Partial<Checking>): void {
    const { check } = this.store.state;
    if (check) this.store.dispatch({ type: "check", check: { ...check, ...parts } });
  }

  private endWorkers(): void {
    for (const worker of this.workers) worker.stop();
    this.workers = [];
  }

  /** The digest of a run in a new Python. It is null if the run did not end, and "" if it crashed. */
  private async replay(recipe: string, hashSeed: number): Promise<string | null> {
    const python = new Python(hashSeed);
    this.workers.push(python);
    const timer = setInterval(() => python.busySeconds() > REPLAY_SECONDS && python.stop(), 500);
    try {
      return await python.call<string>("digest", { recipe });
    } catch (error) {
      return error instanceof Stopped ? null : "";
    } finally {
      clearInterval(timer);
    }
  }

  draw(before: State): void {
    const { state } = this.store;
    const { check } = state;
    if (!check) return;
    const { checked, isRunning } = check;
    const isOld = hasChangedSince(state, check.project);
    const isWhole = checked !== null && !checked.to_replay;
    let summary = checked ? "Checking the last rule\u2026" : "Checking\u2026";
    if (isWhole) summary = checked.summary.join("\n");
    else if (!isRunning) summary = "The check was stopped.";
    setText(byId("check-summary"), summary);
    byId("check-summary").classList.toggle("all-hold", isWhole && checked.is_done && !isOld);
    byId("check-old").hidden = !isOld;
    if (check === before.check) return;
    const isShown = checked && (isWhole || isRunning);
    byId("check-list").replaceChildren(...(isShown ? this.lists(checked) : []));
    setText(byId("check-printed"), checked?.printed.join("\n") ?? "");
    byId("check-printed-part").hidden = !checked?.printed.length;
  }

  /** What needs work comes first. The rules that hold are folded away. */
  private lists({ verdicts }: Checked): HTMLElement[] {
    const having = (...sorts: Verdict["verdict"][]) => {
      const texts = new Set<string>(); // a text that several rules share is shown once
      const rows = sorts.flatMap((sort) => verdicts.filter((each) => each.verdict === sort));
      return element("ul", {}, ...rows.map((verdict) => this.row(verdict, texts)));
    };
    const holding = having("holds");
    const folded = element(
      "summary",
      {},
      `Rules that hold, with nothing to remark: ${holding.children.length}`,
    );
    return [
      having("fails", "not tried", "remark", "waiting"),
      element("details", {}, folded, holding),
    ];
  }

  private row({ name, verdict, lines }: Verdict, texts: Set<string>): HTMLElement {
    const key = JSON.stringify(lines);
    const details = texts.has(key) ? [] : lines.map((line) => this.results.paragraph(line));
    texts.add(key);
    const label = element("b", {}, LABELS[verdict]);
    const row = element("li", {}, label, element("div", {}, element("span", {}, name), ...details));
    row.dataset.verdict = verdict;
    return row;
  }
}
