// A Python in a web worker. Ending the worker is the only way to stop an endless loop.

import { fromBase64, gunzip, toBase64 } from "../base64";
import type { Message, Place } from "../types";
import type { Start } from "./worker";

/** A call has failed. `problem` says why, in words for the user. */
export class PythonError extends Error {
  constructor(readonly problem: Message) {
    super(problem.text);
  }
}

/** A call was given up, because its worker was ended. */
export class Stopped extends Error {}

export function asMessage(error: unknown): Message {
  if (error instanceof PythonError) return error.problem;
  return { text: error instanceof Error ? error.message : String(error), place: null, calls: [] };
}

interface FromWorker {
  value?: unknown;
  problem?: Message;
  started?: boolean;
  printed?: string;
  loop?: Place;
  fatal?: string;
}

const TOO_OLD =
  "Python could not start. This browser may be too old, or short of memory. " +
  "Try a recent Chrome, Edge, Firefox or Safari.";
const REFUSED =
  "This site's rules do not let the page start Python. Download the page and open that file, " +
  "or ask your teacher to put it at another address.";
const DAMAGED = "This page is damaged, or is not whole. Download it again.";
const NUMPY = 'script[data-file="numpy.zip"]';
const START_SECONDS = 180; // a slow phone needs about 30
const CRASHED = "Python crashed. The model may have used too much memory. Your work is safe.";

let hasBeenRefused = false; // by the content security policy of the site that serves the page
addEventListener("securitypolicyviolation", ({ disposition, blockedURI }) => {
  hasBeenRefused ||= disposition === "enforce" && /^(data|wasm-eval)/.test(blockedURI);
});

function whyNoStart(detail: string): string {
  if (hasBeenRefused || /content security|CSP|SecurityError/i.test(detail)) return REFUSED;
  return /magic (word|number)|out of bounds|past end|BadZip|ReadError/i.test(detail)
    ? DAMAGED
    : TOO_OLD;
}

export class Python {
  isAlive = true;
  /** The loop that the current call is in, once that call has been slow. */
  loop: Place | null = null;
  onPrint: (text: string) => void = () => {};
  private hasStarted = false;
  private failure: Error = new Stopped();
  private busySince = 0;
  private readonly worker: Promise<Worker>;
  private readonly waiting: { resolve(value: never): void; reject(error: Error): void }[] = [];

  /** `hashSeed` decides the order of sets of strings, as PYTHONHASHSEED does. */
  constructor(hashSeed?: number) {
    this.worker = embeddedFiles().then(({ files, workerUrl }) => {
      const worker = new Worker(workerUrl, { type: "module" });
      worker.onmessage = ({ data }) => this.receive(JSON.parse(data as string) as FromWorker);
      worker.onerror = () => setTimeout(() => this.fail(), 100); // after any event of the policy
      setTimeout(() => this.hasStarted || this.fail(), START_SECONDS * 1000);
      const numpy = document.querySelector(NUMPY)?.textContent;
      worker.postMessage({ files, numpy, hashSeed } satisfies Start);
      return worker;
    });
    this.worker.catch((error: Error) =>
      error.message === DAMAGED ? this.end(error) : this.fail(String(error)),
    );
  }

  /** Call a function of entry.py, with named arguments. */
  call<Result>(name: string, named: object = {}): Promise<Result> {
    if (!this.isAlive) return Promise.reject(this.failure);
    if (!this.waiting.length) this.busySince = performance.now();
    const message = [name, JSON.stringify(named)];
    this.worker.then((worker) => worker.postMessage(message)).catch(() => {});
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  /** For how many seconds the current call has run. Starting Python does not count. */
  busySeconds(): number {
    return this.hasStarted && this.waiting.length ? (performance.now() - this.busySince) / 1000 : 0;
  }

  stop(): void {
    this.end(new Stopped());
  }

  private receive(message: FromWorker): void {
    if (!this.isAlive) return;
    if (message.printed !== undefined) this.onPrint(message.printed);
    else if (message.loop) this.loop = message.loop;
    else if (message.fatal) this.fail(message.fatal);
    else {
      this.busySince = performance.now();
      this.loop = null;
      if (message.started) this.hasStarted = true;
      else if (message.problem) this.waiting.shift()?.reject(new PythonError(message.problem));
      else this.waiting.shift()?.resolve(message.value as never);
    }
  }

  private fail(detail = ""): void {
    if (!this.isAlive) return;
    console.error(detail);
    this.end(new Error(this.hasStarted ? CRASHED : whyNoStart(detail)));
  }

  private end(error: Error): void {
    this.isAlive = false;
    this.failure = error;
    this.worker.then((worker) => worker.terminate()).catch(() => {});
    for (const call of this.waiting.splice(0)) call.reject(error);
  }
}

const MOST_WORKERS = 3; // each takes about 100 MB
/** How many Pythons share the runs of "Was it luck?". */
export const WORKERS = Math.min(Math.max(navigator.hardwareConcurrency - 1, 2), MOST_WORKERS) || 1;

let spares: Python[] = [];

/** A Python that has run nothing yet. */
export function freshPython(): Python {
  spares = spares.filter((python) => python.isAlive);
  return spares.shift() ?? new Python();
}

/** Start a Python now, so that the next one is ready at once. */
export function prepareSpare(): void {
  if (!spares.length) spares.push(new Python());
}

/** Start the Pythons for "Was it luck?", and let each load NumPy. */
export function prepareForManyRuns(): void {
  while (spares.length < WORKERS) spares.push(new Python());
  for (const python of spares) python.call("prepare_trials").catch(() => {});
}

let unpacked: Promise<{ files: Start["files"]; workerUrl: string }> | undefined;

/** The files that build.py has put at the end of the page. */
function embeddedFiles() {
  return (unpacked ??= (async () => {
    if (document.readyState === "loading") {
      await new Promise((done) => document.addEventListener("DOMContentLoaded", done));
    }
    if (!document.getElementById("end-of-page")) throw new Error(DAMAGED);
    const files: Start["files"] = {};
    const scripts = [...document.querySelectorAll<HTMLElement>(`script[data-file]:not(${NUMPY})`)];
    await Promise.all(
      scripts.map(async (script) => {
        files[script.dataset.file!] = await gunzip(fromBase64(script.textContent));
      }),
    ).catch((error) => Promise.reject(new Error(DAMAGED, { cause: error })));
    // A worker from a data: URL also starts in a file:// page, and cannot reach the page's storage.
    const code = toBase64(new Uint8Array(files["worker.js"]));
    delete files["worker.js"];
    return { files, workerUrl: `data:text/javascript;base64,${code}` };
  })());
}
