// "Was it luck?": other workers repeat the run on more seeds, and the player's Python sums them up.

import type { Playback } from "../python/playback";
import { asMessage, freshPython, Stopped, WORKERS, type Python } from "../python/python";
import type { Luck, Store } from "../state";
import type { Summary } from "../types";

export class ManyRuns {
  private workers: Python[] = [];
  private attempt = 0;

  constructor(
    private readonly store: Store,
    private readonly playback: Playback,
  ) {
    store.subscribe((state, before) => before.luck && !state.luck && this.giveUp());
  }

  async start(): Promise<void> {
    this.giveUp();
    const attempt = this.attempt;
    const summary = { heading: "Starting more runs\u2026", sentences: [], bands: [] };
    const luck = { summary, progress: 0, isRunning: true, isShown: true };
    this.store.dispatch({ type: "luck", luck });
    let problem = "";
    try {
      await this.runTrials(attempt);
    } catch (error) {
      if (!(error instanceof Stopped)) problem = `A run failed: ${asMessage(error).text}`;
    }
    if (attempt !== this.attempt) return;
    this.stop();
    const last = await this.add(null, true).catch(() => null);
    if (attempt !== this.attempt) return;
    if (problem) last?.sentences.push(problem);
    if (last) this.update({ summary: last, isRunning: false });
    else this.store.dispatch({ type: "luck", luck: null });
  }

  /** End the workers. The runs that have finished are still summed up. */
  stop(): void {
    for (const worker of this.workers.splice(0)) worker.stop();
  }

  /** End the workers, and drop what they still send. */
  private giveUp(): void {
    this.attempt++;
    this.stop();
  }

  private async runTrials(attempt: number): Promise<void> {
    this.workers = Array.from({ length: WORKERS }, freshPython);
    const { seeds, ...plan } = await this.playback.call<{ seeds: number[] }>("plan_many_runs");
    const total = seeds.length;
    let done = 0;
    const work = async (worker: Python) => {
      while (seeds.length && worker.isAlive) {
        const trial = await worker.call("trial", { ...plan, seed: seeds.shift() });
        const summary = await this.add(trial, false);
        if (attempt !== this.attempt) return;
        this.update({ summary, progress: ++done / total });
      }
    };
    if (attempt === this.attempt) await Promise.all(this.workers.map(work));
  }

  private add(trial: unknown, isLast: boolean): Promise<Summary> {
    return this.playback.call("add_trial", { trial, is_last: isLast });
  }

  private update(parts: Partial<Luck>): void {
    const { luck } = this.store.state;
    if (luck) this.store.dispatch({ type: "luck", luck: { ...luck, ...parts } });
  }
}
