// Give the user a file. "Save a copy" gives this whole page, opening on their work.

import { byId, element } from "../dom";
import type { PageData, Project } from "../types";

// The page as it was written, before any script has changed it. Its last elements come later.
const asWritten = document.documentElement.cloneNode(true) as HTMLElement;

export function download(name: string, contents: Blob | string): void {
  const url = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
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
