// The Open button: files for the project, and a class's hand-in files.

import type { App } from "./app";
import { toBase64 } from "./base64";
import { ask } from "./dialogs";
import { byId } from "./dom";
import { isForTheClass } from "./hand_in/class_files";
import type { ClassView } from "./hand_in/class_view";
import { asMessage } from "./python/python";
import type { Decoded } from "./types";
import { withOpenedFiles } from "./work/opened_files";
import { isIni, type Changes } from "./work/work";

const MOST_MEGABYTES = 5;

export function setUpOpening(app: App, classView: ClassView): void {
  const input = byId<HTMLInputElement>("open");
  input.onchange = async () => {
    const files = [...input.files!];
    input.value = ""; // so that the same file can be opened again
    const sorts = await Promise.all(files.map(isForTheClass));
    // Among hand-in files, a file that cannot be read is some pupil's, and is listed with them.
    if (sorts.includes(true)) await classView.add(files);
    else await openInProject(app, files);
  };
}

/** A file that cannot be opened is named in the notice, and does not stop the others. */
async function openInProject(app: App, files: File[]): Promise<void> {
  const { store } = app;
  const texts: Record<string, string> = {};
  const notes = [];
  for (const file of files) {
    try {
      const { text, warning } = await read(app, file);
      if (await mayOpen(store.state.work.changes, file.name, text)) {
        texts[file.name] = text;
        notes.push(warning);
      }
    } catch (error) {
      notes.push(asMessage(error).text.replace(/[^.]$/, "$&."));
    }
  }
  if (Object.keys(texts).length) {
    const opened = withOpenedFiles(store.state.work, texts);
    store.change(opened.work.changes);
    app.showFile(opened.shown);
    notes.push(...opened.notes);
  }
  store.notify(notes.filter(Boolean).join("\n"));
}

/** Ask first, if opening the file would delete some of the user's work. */
async function mayOpen({ files, moves }: Changes, name: string, text: string): Promise<boolean> {
  const losesWhatIf = isIni(name) && moves.length > 0;
  const whatIf = "New settings start a new run, so your what-if would be deleted.";
  if (name in files && files[name] !== text) {
    const own = `You have your own ${name} here. The file that you chose would replace it.`;
    const question = losesWhatIf ? `${own} ${whatIf}` : own;
    return Boolean(await ask(`Replace ${name}?`, question, ["Keep mine", "Replace it"]));
  }
  if (!losesWhatIf) return true;
  return Boolean(await ask(`Open ${name}?`, whatIf, ["Keep my what-if", "Open it"]));
}

/** Plain UTF-8 is read here at once. Python knows the other ways in which editors save a file. */
async function read({ playback, store }: App, file: File): Promise<Decoded> {
  const { name } = file;
  if (!/\.(py|ini|md|csv|txt)$/i.test(name)) {
    throw new Error(`${name} was not opened. The page takes .py, .ini, .md, .csv and .txt files.`);
  }
  if (file.size > MOST_MEGABYTES * 1e6) {
    throw new Error(`${name} was not opened, because it is over ${MOST_MEGABYTES} MB.`);
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const text = new TextDecoder().decode(bytes);
  const signs = ["\0", "\x1a", "\r\r", "\ufffd", "\u200b", "{\\rtf"];
  if (!signs.some((sign) => text.includes(sign))) {
    return { text: text.replace(/\r\n?/g, "\n"), warning: "" };
  }
  const { run } = store.state;
  if (run?.isLive && playback.busySeconds() > 1) {
    playback.stop();
    store.dispatch({ type: "stopped", id: run.id });
  }
  return playback.call<Decoded>("decode", { name, data: toBase64(bytes) });
}
