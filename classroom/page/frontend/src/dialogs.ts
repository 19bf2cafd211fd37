// The menu, and questions. confirm() is not used: a sandboxed frame blocks it.

import { fromBase64 } from "./base64";
import { button, byId, element } from "./dom";
import type { PageData, Project } from "./types";
import { paintCells } from "./watch/picture";

/** Ask a question. Gives the place of the chosen answer; Esc gives 0, which must be harmless. */
export function ask(title: string, text: string, answers: string[]): Promise<number> {
  const dialog = element("dialog", { ariaLabel: title, className: "question" });
  const buttons = answers.map((answer, place) =>
    button(answer, () => dialog.close(String(place)), place ? "" : "primary"),
  );
  const row = element("div", { className: "buttons" }, ...buttons);
  dialog.append(element("h2", {}, title), element("p", {}, text), row);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      resolve(Number(dialog.returnValue));
      dialog.remove();
    };
  });
}

export function setUpDialogs(): void {
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.querySelector<HTMLElement>(".close")!.onclick = () => dialog.close();
    dialog.onmousedown = (event) => {
      if (event.target === dialog) dialog.close(); // its backdrop
    };
  }
}

export function showMenu(page: PageData, current: string, onChoose: (project: Project) => void) {
  const menu = byId<HTMLDialogElement>("menu");
  const item = (project: Project) => {
    const choose = button(project.title, () => {
      menu.close();
      onChoose(project);
    });
    if (project.id === current) choose.setAttribute("aria-current", "true");
    if (project.thumbnail) {
      const canvas = element("canvas", { ariaHidden: "true" });
      paintCells(canvas, project.thumbnail.picture.map(fromBase64), project.thumbnail.palette);
      choose.append(canvas);
    }
    return element("li", {}, choose);
  };
  const groups = [...new Set(page.projects.map((project) => project.group))].flatMap((group) => [
    element("h3", {}, group),
    element(
      "ul",
      { className: group.toLowerCase().split(":")[0] },
      ...page.projects.filter((project) => project.group === group).map(item),
    ),
  ]);
  byId("menu-list").replaceChildren(...groups);
  byId("desktop-only").replaceChildren(...page.desktop_only.map((text) => element("li", {}, text)));
  byId("left-out").hidden = !page.desktop_only.length;
  menu.showModal();
}
