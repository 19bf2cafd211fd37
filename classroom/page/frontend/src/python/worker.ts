// The web worker: it starts Pyodide, and passes each call on to classroom/page/worker/entry.py.

import { loadPyodide, type PyodideConfig } from "pyodide";
// @ts-expect-error This file of Pyodide's has no types.
import createPyodideModule from "pyodide/pyodide.asm.mjs";
import { info } from "pyodide/pyodide-lock.json";

export interface Start {
  files: Record<string, ArrayBuffer>;
  /** NumPy as it is in the page, if the page has it. Python unpacks it only when it is imported. */
  numpy?: string;
  hashSeed?: number;
}

type Call = (name: string, json: string) => string;

const FOLDER = "https://page.invalid/"; // Pyodide wants a URL for its files; none is fetched
const START = `
import gc, sys
gc.set_threshold(50_000)  # a model makes many objects, and little garbage
sys.dont_write_bytecode = True
sys.path.insert(0, "/contagion")
from classroom.page.worker.entry import Entry
from classroom.page.worker.numpy_finder import NumpyFinder

def start(send, has_numpy, packed_numpy):
    if has_numpy:
        NumpyFinder(packed_numpy, "/numpy").install()
    return Entry("/project", send).call

start
`;

async function start({ files, numpy, hashSeed }: Start): Promise<Call> {
  globalThis.fetch = (url) => {
    const name = (url instanceof Request ? url.url : url.toString()).replace(FOLDER, "");
    if (!(name in files)) return Promise.reject(new Error("The page makes no network request."));
    const headers = { "Content-Type": "application/wasm" };
    return Promise.resolve(new Response(files[name], { headers }));
  };
  // Pyodide only logs a failure to start its WebAssembly, and then waits for ever.
  const instantiate = WebAssembly.instantiateStreaming.bind(WebAssembly);
  WebAssembly.instantiateStreaming = (source, imports) => {
    const result = instantiate(source, imports);
    result.catch(fail);
    return result;
  };
  const pyodide = await loadPyodide({
    indexURL: FOLDER,
    lockFileContents: JSON.stringify({ info, packages: {} }),
    createPyodideModule: createPyodideModule as PyodideConfig["createPyodideModule"],
    env: hashSeed ? { PYTHONHASHSEED: String(hashSeed) } : {},
    jsglobals: {},
  });
  pyodide.unpackArchive(files["contagion.zip"], "zip", { extractDir: "/contagion" });
  const makeEntry = pyodide.runPython(START) as (...values: unknown[]) => Call;
  const send = (json: string) => postMessage(json);
  return makeEntry(send, Boolean(numpy), () => numpy);
}

let started: Promise<Call> | undefined;

// The first message has the files. Each later one is a call, and gets one answer, in order.
onmessage = ({ data }: MessageEvent<unknown>) => {
  const work = started
    ? started.then((call) => postMessage(call(...(data as [string, string]))))
    : (started = start(data as Start)).then(() => postMessage('{"started": true}'));
  work.catch(fail);
};

function fail(error: unknown): void {
  postMessage(JSON.stringify({ fatal: String(error) }));
}
