// The run on the screen: it sends the user's requests to the player in Python, and gets views back.

import type { Message, Project, Reply, ViewData } from "../types";
import { asMessage, freshPython, Stopped, type Python } from "./python";

/** The name of one of Watching._methods in watching.py, and its arguments. */
export type Request = [name: string, ...values: (string | number | boolean)[]];

export interface PlaybackListener {
  view(id: number, view: ViewData): void;
  printed(text: string): void;
  note(note: Message): void;
  /** The run cannot go on. If it `isLive`, its earlier days can still be looked at. */
  failed(id: number, problem: Message, isLive: boolean): void;
}

export class Playback {
  private python: Python | null = null;
  private hasRunUsersCode = false;
  private requests: Request[] = [];
  private runNumber = 0; // an answer for an earlier run is dropped
  private wake = () => {};

  constructor(private readonly listener: PlaybackListener) {}

  /** Start a run, and give its id. A Python that has run the user's code is not used again. */
  open(project: Project, hasUsersCode: boolean): number {
    if (this.hasRunUsersCode || this.busySeconds() > 0.5) this.python?.stop();
    this.close();
    const python = this.readyPython();
    this.hasRunUsersCode = hasUsersCode;
    const runNumber = this.runNumber;
    this.play(python, project, runNumber).catch((error) => {
      if (runNumber !== this.runNumber || error instanceof Stopped) return;
      this.close();
      this.listener.failed(runNumber, asMessage(error), false);
    });
    return runNumber;
  }

  /** Leave the current run. */
  close(): void {
    this.runNumber++;
    this.requests = [];
    this.wake();
  }

  /** End Python, whatever it is doing. Gives the loop that it was in, if that is known. */
  stop(): Message["place"] {
    const loop = this.python?.loop ?? null;
    this.python?.stop();
    this.close();
    return loop;
  }

  request(...request: Request): void {
    const last = this.requests.at(-1);
    const isSameDrag = request[0] === "seek" || (request[0] === "move" && request[1] === last?.[1]);
    if (isSameDrag && last?.[0] === request[0]) this.requests.pop();
    this.requests.push(request);
    this.wake();
  }

  /** Is a view still to come that answers a request? */
  hasRequests(): boolean {
    return this.requests.length > 0;
  }

  /** Call another function in the Python that holds the run. */
  call<Result>(name: string, named: object = {}): Promise<Result> {
    return this.readyPython().call(name, named);
  }

  /** Start Python, if it is not running. */
  readyPython(): Python {
    if (!this.python?.isAlive) {
      this.python = freshPython();
      this.python.onPrint = (text) => this.listener.printed(text);
      this.hasRunUsersCode = false;
    }
    return this.python;
  }

  busySeconds(): number {
    return this.python?.busySeconds() ?? 0;
  }

  private async play(python: Python, project: Project, runNumber: number): Promise<void> {
    let reply = await python.call<Reply>("open", { project: { ...project, first_view: null } });
    while (runNumber === this.runNumber) {
      // At full speed, Python works on the next days while this view is drawn.
      const tick = () => python.call<Reply>("tick", { requests: this.requests.splice(0) });
      const next = reply.wait === 0 && !this.requests.length ? tick() : null;
      next?.catch(() => {});
      const due = performance.now() + 1000 * (reply.wait ?? 0);
      await Promise.resolve(); // lets that call be sent first
      if (runNumber === this.runNumber) this.show(runNumber, reply);
      if (!next && !this.requests.length) await this.sleep(reply.wait === null ? null : due);
      if (runNumber === this.runNumber) reply = await (next ?? tick());
    }
  }

  private show(id: number, { view, notes, problem }: Reply): void {
    for (const note of notes) this.listener.note(note);
    if (view) this.listener.view(id, view);
    if (problem) this.listener.failed(id, problem, true);
  }

  /** Wait until that time, or until there is a request. */
  private sleep(until: number | null): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      if (until !== null) setTimeout(resolve, Math.ceil(until - performance.now()));
    });
  }
}
