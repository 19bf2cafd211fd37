// Put a file from the user's computer into their work.

import { toBase64 } from "../base64";
import { ask } from "../dialogs";
import type { Playback } from "../python/playback";
import type { Work } from "./work";

const MOST_MEGABYTES = 5;

/** Gives the file's name in the project, or null if the user would rather keep what was there. */
export async function openFile(file: File, work: Work, playback: Playback): Promise<string | null> {
  const name = file.name;
  if (!/\.(py|ini|md|csv|txt)$/i.test(name)) {
    throw new Error(`${name} was not opened. The page takes .py, .ini, .md, .csv and .txt files.`);
  }
  if (file.size > MOST_MEGABYTES * 1e6) {
    throw new Error(`${name} was not opened, because it is over ${MOST_MEGABYTES} MB.`);
  }
  const text = await textOf(file, playback);
  const edited = work.saved.files[name];
  if (edited !== undefined && edited !== text) {
    const question = `You have your own ${name} here. The file that you chose would replace it.`;
    if (!(await ask(`Replace ${name}?`, question, ["Keep mine", "Replace it"]))) return null;
  }
  const { files, model } = work.project;
  work.setFile(name, text);
  if (/\.ini$/i.test(name)) work.change({ settings: name, moves: [] });
  if (/\.md$/i.test(name)) work.change({ lesson: name });
  const isHelper = model !== null && model !== name && importedBy(files[model]).includes(name);
  if (/\.py$/i.test(name) && (!isHelper || name === "model.py")) work.change({ model: name });
  return name;
}

/** Plain UTF-8 is read here at once. Python knows the other ways in which editors save a file. */
async function textOf(file: File, playback: Playback): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const text = new TextDecoder().decode(bytes);
  const isPlain = !["\0", "\x1a", "\r\r", "\ufffd", "\u200b", "{\\rtf"].some((s) =>
    text.includes(s),
  );
  if (isPlain) return text.replace(/\r\n?/g, "\n");
  if (playback.busySeconds() > 1) playback.stop();
  return playback.call<string>("decode", { name: file.name, data: toBase64(bytes) });
}

/** The files that this code would import, if they were there. */
export function importedBy(code: string): string[] {
  return [...code.matchAll(/^\s*(?:import|from)\s+(\w+)/gm)].map((match) => `${match[1]}.py`);
}
