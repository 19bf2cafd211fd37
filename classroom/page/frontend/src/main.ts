// The start of the page: connect the buttons, and open the first project.

import "./work/download"; // first, since it keeps the page as it was written
import { App } from "./app";
import { setUpDialogs } from "./dialogs";
import { byId } from "./dom";
import { ClassView } from "./hand_in/class_view";
import { setUpHandIn } from "./hand_in/dialog";
import { Lessons } from "./lessons";
import { setUpOpening } from "./opening";
import { prepareSpare } from "./python/python";
import { openLink, setUpSharing } from "./sharing";
import { firstState, Store } from "./state";
import type { PageData } from "./types";
import { Keeper } from "./work/keeper";
import { hasLink } from "./work/link";
import { newWork } from "./work/work";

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
  byId("notice-close").onclick = () => {
    app.store.notify("");
    app.store.dispatch({ type: "keeping", problem: "" });
  };
  for (const tab of ["watch", "code"] as const) {
    byId(`${tab}-tab`).onclick = () => app.showTab(tab);
    byId(`${tab}-tab`).onkeydown = ({ key }) => {
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      const other = byId(tab === "watch" ? "code-tab" : "watch-tab");
      other.focus();
      other.click();
    };
  }
  byId("show-printed").onclick = () => {
    app.showTab("code");
    app.store.dispatch({ type: "results", part: "output" });
  };
  byId("run").onclick = () => app.run();
  byId("check").onclick = () => app.startCheck();
  byId("step-through").onclick = () => app.stepThrough();
  for (const id of ["stop", "stop-slow"]) byId(id).onclick = () => app.stop();
  addEventListener("keydown", (event) => {
    const isOnNoControl = [document.body, ...document.querySelectorAll("canvas")].includes(
      event.target as HTMLElement,
    );
    if (event.key === " " && isOnNoControl) {
      event.preventDefault();
      byId("play").click();
    } else if (event.key === "Escape" && isOnNoControl && app.stage.panel() === "card") {
      byId("card-close").click();
    }
  });
}

async function start(): Promise<void> {
  const page = JSON.parse(byId("page-data").textContent) as PageData;
  for (const { files } of page.projects) {
    for (const name of Object.keys(files)) files[name] ??= page.model_py; // it is stored only once
  }
  byId("too-old").remove();
  prepareSpare();
  const keeper = new Keeper();
  await keeper.open();

  byId("app").hidden = false;
  byId("version").textContent = page.version;
  const opening = page.projects.find((project) => project.id === page.opening)!;
  const app = new App(page, new Store(firstState(newWork(opening))));
  const lessons = new Lessons(app, keeper, opening);
  setUpDialogs();
  connectButtons(app);
  setUpSharing(app);
  setUpOpening(app, new ClassView(app, lessons));
  setUpHandIn(app, lessons, keeper);
  lessons.start();
  if (hasLink()) void openLink(app, lessons);
  addEventListener("hashchange", () => hasLink() && void openLink(app, lessons));
}

if (isNewEnough()) void start();
