// The work that release 1.2.0 kept in localStorage, under the path of each page.

import { NewerFormat, parseWork, type SavedWork } from "./saved";

const isInline = ["about:", "blob:", "data:"].includes(location.protocol); // it has no path
export const PATH = isInline ? document.title : location.pathname;
const START = "contagion ";

/** A path without the revision that Moodle raises whenever a teacher saves the resource. */
export function addressOf(path: string): string {
  return path.replace(/(\/mod_\w+\/content)\/\d+\//, "$1/");
}

/** What this page kept for a lesson. `saved` is null if it cannot be read. */
export function oldWork(id: string): { text: string; saved: SavedWork | null; isNewer: boolean }[] {
  const end = ` work ${id}`;
  const pathOf = (key: string) => key.slice(START.length, -end.length);
  const keys = ourKeys().filter((k) => k.endsWith(end) && addressOf(pathOf(k)) === addressOf(PATH));
  keys.sort((one, other) => other.localeCompare(one, "en", { numeric: true })); // the latest first
  return keys.map((key) => {
    const text = localStorage.getItem(key)!;
    try {
      return { text, saved: parseWork(text), isNewer: false };
    } catch (error) {
      return { text, saved: null, isNewer: error instanceof NewerFormat };
    }
  });
}

export function forgetOldWork(): void {
  for (const key of ourKeys()) localStorage.removeItem(key);
}

function ourKeys(): string[] {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(START));
  } catch {
    return []; // the browser refuses, as in a sandboxed frame
  }
}
