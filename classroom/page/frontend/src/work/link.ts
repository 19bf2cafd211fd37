// A link holds saved work, compressed, after the # of the page's address. No server sees that part.

import { fromBase64, gunzip, gzip, toBase64 } from "../base64";
import { NewerFormat, parseWork, type SavedWork } from "./saved";

const START = "#work=";
const LONGEST = 200_000; // characters; this also limits what a link can unpack to
export const LONGEST_IN_MAIL = 2000;

/** A link to this page with that work, or null if there can be none. */
export async function makeLink(work: SavedWork): Promise<string | null> {
  const bytes = new Uint8Array(await gzip(new TextEncoder().encode(JSON.stringify(work))));
  const text = toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const hasAddress = ["http:", "https:", "file:"].includes(location.protocol);
  const address = location.href.split(/[?#]/)[0]; // a query can hold the user's own token
  return hasAddress && text.length < LONGEST ? address + START + text : null;
}

export function hasLink(): boolean {
  return location.hash.startsWith(START);
}

/** The work in the page's address. It is taken out of there, so that a reload does not repeat it. */
export async function takeLink(): Promise<SavedWork> {
  const text = location.hash.slice(START.length, LONGEST).replaceAll("-", "+").replaceAll("_", "/");
  try {
    history.replaceState(null, "", location.href.split("#")[0]);
  } catch {
    location.hash = ""; // a sandboxed frame may not change its history
  }
  try {
    return parseWork(new TextDecoder().decode(await gunzip(fromBase64(text))));
  } catch (error) {
    const isNewer = error instanceof NewerFormat;
    const why = isNewer ? "is from a newer version of this page" : "is damaged, or was cut short";
    throw new Error(`This link ${why}, so it was not opened.`, { cause: error });
  }
}
