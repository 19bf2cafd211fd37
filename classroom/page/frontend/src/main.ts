// The start of the page: connect the buttons, and open the first project.

import "./work/download"; // first, since it keeps the page as it was written
import { App } from "./app";
import { setUpDialogs, showMenu } from "./dialogs";
import { byId } from "./dom";
import { openLink, setUpSharing } from "./sharing";
import type { PageData } from "./types";
import { hasLink } from "./work/link";
import * as storage from "./work/storage";

/** If this is false, or if this script cannot even be read, page.html says that in plain words. */
function isNewEnough(): boolean {
  const needed = ["WebAssembly", "Worker", "DecompressionStream", "HTMLDialogElement"];
  return (
    needed.every((name) => name in window) &&
    "roundRect" in CanvasRenderingContext2D.prototype &&
    CSS.supports("container-type", "inline-size")
  );
}

function connectButtons(app: App): void {
  byId("menu-button").onclick = () =>
    showMenu(app.page, app.work.original.id, (project) => app.openWork(app.workOf(project)));
  for (const tab of ["watch", "code"] as const) {
    byId(`${tab}-tab`).onclick = () => app.showTab(tab);
    byId(`${tab}-tab`).onkeydown = ({ key }) => {
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      const other = byId(tab === "watch" ? "code-tab" : "watch-tab");
      other.focus();
      other.click();
    };
  }
  byId("run").onclick = () => app.run();
  byId("check").onclick = () => app.startCheck();
  byId("step-through").onclick = () => app.stepThrough();
  for (const id of ["stop", "stop-slow", "stop-luck"]) byId(id).onclick = () => app.stop();
  addEventListener("keydown", (event) => {
    const isOnNoControl = [document.body, ...document.querySelectorAll("canvas")].includes(
      event.target as HTMLElement,
    );
    if (event.key === " " && isOnNoControl) {
      event.preventDefault();
      byId("play").click();
    } else if (event.key === "Escape" && isOnNoControl && !byId("card").hidden) {
      byId("card-close").click();
    }
  });
}

function start(): void {
  const page = JSON.parse(byId("page-data").textContent) as PageData;
  byId("too-old").remove();
  byId("app").hidden = false;
  byId("version").textContent = page.version;
  const app = new App(page);
  setUpDialogs();
  connectButtons(app);
  setUpSharing(app);

  const withId = (id: string | null) => page.projects.find((project) => project.id === id);
  // A page that is replaced by a new one, such as next week's, opens on what is new.
  const isSamePage = storage.read("opening") === page.opening;
  storage.write("opening", page.opening);
  const last = isSamePage ? withId(storage.read("last project")) : undefined;
  app.openWork(app.workOf(last ?? withId(page.opening)!));

  if (hasLink()) void openLink(app);
  addEventListener("hashchange", () => hasLink() && void openLink(app));
  storage.onWriteElsewhere((name) => app.reloadWork(name));
  addEventListener("beforeunload", (event) => app.hasUnkeptWork() && event.preventDefault());
}

if (isNewEnough()) start();
