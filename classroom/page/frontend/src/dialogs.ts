// The menu, the notice at the top, and questions. confirm() is not used: a sandboxed frame blocks it.

import { button, byId, element } from "./dom";
import type { PageData, Project } from "./types";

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

/** Show a line under the header, until the user closes it. */
export function notify(text: string): void {
  byId("notice-text").textContent = text;
  byId("notice").hidden = !text;
}

export function setUpDialogs(): void {
  byId("notice-close").onclick = () => notify("");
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
    return element("li", {}, choose);
  };
  const groups = [...new Set(page.projects.map((project) => project.group))].flatMap((group) => [
    element("h3", {}, group),
    element(
      "ul",
      { className: group.toLowerCase() },
      ...page.projects.filter((project) => project.group === group).map(item),
    ),
  ]);
  byId("menu-list").replaceChildren(...groups);
  byId("desktop-only").replaceChildren(...page.desktop_only.map((text) => element("li", {}, text)));
  menu.showModal();
}
