// "Was it luck?": other workers repeat the run on more seeds, and the player's Python sums them up.

import type { Playback } from "../python/playback";
import { asMessage, freshPython, Stopped, type Python } from "../python/python";
import type { Summary } from "../types";

const MOST_WORKERS = 3; // each takes about 100 MB

export class ManyRuns {
  /** What there is to show, or null if the question has not been asked of this run. */
  summary: Summary | null = null;
  progress = 0;
  isRunning = false;
  private workers: Python[] = [];
  private attempt = 0;

  constructor(
    private readonly playback: Playback,
    private readonly onChange: () => void,
  ) {}

  async start(): Promise<void> {
    this.forget();
    const attempt = this.attempt;
    this.isRunning = true;
    this.progress = 0;
    this.update({ heading: "Starting more runs\u2026", sentences: [], bands: [] });
    let problem = "";
    try {
      await this.runTrials(attempt);
    } catch (error) {
      if (!(error instanceof Stopped)) problem = `A run failed: ${asMessage(error).text}`;
    }
    if (attempt !== this.attempt) return;
    this.stop();
    const summary = await this.add(null, true).catch(() => null);
    if (attempt !== this.attempt) return;
    this.isRunning = false;
    if (problem) summary?.sentences.push(problem);
    this.update(summary);
  }

  /** End the workers. The runs that have finished are still summed up. */
  stop(): void {
    for (const worker of this.workers.splice(0)) worker.stop();
  }

  /** Drop the answer, because the run that it was about has changed. */
  forget(): void {
    this.attempt++;
    this.stop();
    this.isRunning = false;
    this.summary = null;
  }

  private async runTrials(attempt: number): Promise<void> {
    const count = Math.min(Math.max(navigator.hardwareConcurrency - 1, 2), MOST_WORKERS) || 1;
    this.workers = Array.from({ length: count }, freshPython);
    const { recipes, seeds } = await this.playback.call<{ recipes: string; seeds: number[] }>(
      "plan_many_runs",
    );
    const total = seeds.length;
    const work = async (worker: Python) => {
      while (seeds.length && worker.isAlive) {
        const trial = await worker.call("trial", { recipes, seed: seeds.shift() });
        const summary = await this.add(trial, false);
        if (attempt !== this.attempt) return;
        this.progress += 1 / total;
        this.update(summary);
      }
    };
    if (attempt === this.attempt) await Promise.all(this.workers.map(work));
  }

  private add(trial: unknown, isLast: boolean): Promise<Summary> {
    return this.playback.call("add_trial", { trial, is_last: isLast });
  }

  private update(summary: Summary | null): void {
    this.summary = summary;
    this.onChange();
  }
}
