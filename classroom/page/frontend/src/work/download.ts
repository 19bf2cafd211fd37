// Give the user a file. "Save a copy" gives this whole page, opening on their work.

import { byId, element } from "../dom";
import type { Store } from "../state";
import type { PageData, Project } from "../types";

// The page as it was written, before any script has changed it. Its last elements come later.
const asWritten = document.documentElement.cloneNode(true) as HTMLElement;

/** A browser does not tell us if it blocks a download, so warn where that often happens. */
export function download(store: Store, name: string, contents: Blob | string, about = ""): void {
  const mayBeBlocked = window.self !== window.top || name.endsWith(".html");
  const advice =
    `If you did not get ${name}, downloads are blocked here. ` +
    "Open this page in a tab of its own, or use a link, or Copy in Hand in.";
  if (about || mayBeBlocked) store.notify(`${about} ${mayBeBlocked ? advice : ""}`.trim());
  const url = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** The words of a title or a name, as part of a file's name. */
export function asFileName(text: string): string | undefined {
  return text
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu)
    ?.slice(0, 8)
    .join("-")
    .slice(0, 60);
}

/** The text of a CSV file. Excel needs a mark at its start, to read accents. */
export function forExcel(csv: string): string {
  return /[^\n -~]/.test(csv) ? `\ufeff${csv}` : csv;
}

/** Copy the text of a box. Gives a sentence that says what happened. */
export async function copyFrom(box: HTMLInputElement | HTMLTextAreaElement, what: string) {
  box.select();
  try {
    await navigator.clipboard.writeText(box.value);
    return `${what} is copied.`;
  } catch {
    return `${what} is selected. Copy it with Ctrl+C, or with Cmd+C.`;
  }
}

export function withoutEnding(name: string): string {
  return name.replace(/\.[^.]*$/, "");
}

/** The text of a new page that opens on this project. */
export function copyOfPage(page: PageData, project: Project): string {
  const copy = asWritten.cloneNode(true) as HTMLElement;
  const projects = page.projects.map((each) => (each.id === project.id ? project : each));
  const data: PageData = { ...page, opening: project.id, projects };
  copy.querySelector("title")!.textContent = project.title;
  copy.querySelector("#page-data")!.textContent = JSON.stringify(data).replaceAll("<", "\\u003c");
  const last = [...document.querySelectorAll("script[data-file]"), byId("end-of-page")];
  copy.querySelector("body")!.append(...last.map((each) => each.cloneNode(true)));
  return `<!doctype html>\n${copy.outerHTML}\n`;
}
