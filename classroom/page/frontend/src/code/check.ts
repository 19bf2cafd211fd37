// The Check button: the rules of --check, tried in workers of their own.

import { byId, element } from "../dom";
import { asMessage, freshPython, prepareSpare, Python, Stopped } from "../python/python";
import { hasSameInputs } from "../state";
import type { Checked, Project, Verdict } from "../types";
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
  private isOutOfDate = false;
  private project: Project | null = null; // as it was when it was checked

  constructor(private readonly results: Results) {}

  get isRunning(): boolean {
    return this.workers.length > 0;
  }

  async start(project: Project): Promise<void> {
    this.stop();
    this.isOutOfDate = false;
    byId("check-old").hidden = true;
    const python = freshPython();
    const workers = (this.workers = [python]);
    this.say("Checking\u2026", []);
    this.results.show("verdicts");
    this.project = project;
    try {
      const named = { project: { ...project, first_view: null } };
      const checked = await python.call<Checked>("check", named);
      this.show(checked);
      if (checked.to_replay) {
        const runs = [1, 2].map((hashSeed) => this.replay(checked.to_replay!, hashSeed));
        const digests = await Promise.all(runs);
        if (python.isAlive) this.show(await python.call<Checked>("check", { ...named, digests }));
      }
    } catch (error) {
      if (!(error instanceof Stopped)) this.results.problem(asMessage(error));
    }
    if (this.workers !== workers) return;
    this.endWorkers();
    prepareSpare();
  }

  /** Say so if the files have changed, since the verdicts may then no longer be true. */
  markIfOutOfDate(project: Project): void {
    if (!this.project || hasSameInputs(project, this.project)) return;
    this.isOutOfDate = true;
    byId("check-old").hidden = false;
    byId("check-summary").classList.remove("all-hold");
  }

  stop(): void {
    if (this.isRunning) this.say("The check was stopped.", []);
    this.endWorkers();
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

  /** What needs work comes first. The rules that hold are folded away. */
  private show({ verdicts, summary }: Checked): void {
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
    this.say(summary.join("\n") || "Checking the last rule\u2026", [
      having("fails", "not tried", "remark", "waiting"),
      element("details", {}, folded, holding),
    ]);
    byId("check-summary").classList.toggle("all-hold", summary.length === 1 && !this.isOutOfDate);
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

  private say(summary: string, parts: HTMLElement[]): void {
    byId("check-summary").textContent = summary;
    byId("check-summary").classList.remove("all-hold");
    byId("check-list").replaceChildren(...parts);
  }
}
