// The Hand in button, and starting afresh on a shared computer.

import type { App } from "../app";
import { ask } from "../dialogs";
import { byId } from "../dom";
import type { Lessons } from "../lessons";
import { asFileName, copyFrom, download } from "../work/download";
import type { Keeper } from "../work/keeper";
import { handInText, type LessonWork } from "./format";

export function setUpHandIn(app: App, lessons: Lessons, keeper: Keeper): void {
  const nameBox = byId<HTMLInputElement>("pupil-name");
  const preview = byId<HTMLTextAreaElement>("hand-in-text");
  const say = (text: string) => (byId("hand-in-note").textContent = text);

  const toHandIn = () => lessons.allWork.onThisPage(app.store.state.work.original);
  const text = (name: string, work: LessonWork[] = toHandIn()) => {
    const who = { name, pupil_id: keeper.pupilId() };
    return handInText({ ...who, time: now(), moment: Date.now(), lessons: work });
  };
  const save = (name: string, contents: string) => {
    const file = `answers-${asFileName(name) ?? "pupil"}.txt`;
    download(app.store, file, `\ufeff${contents}`); // without the mark, previews garble accents
    return file;
  };
  const refresh = async () => (preview.value = await text(nameBox.value.trim()));
  const withName = (action: (name: string) => Promise<string> | string) => async () => {
    const name = nameBox.value.trim();
    if (!name) nameBox.focus();
    await refresh();
    say(name ? await action(name) : "Type your name first.");
  };

  byId("hand-in-button").onclick = async () => {
    const { pupil } = app.store.state;
    if (pupil !== null) {
      const question = `The work on the screen is from the file of ${pupil}. It is not yours yet.`;
      const answers = ["Cancel", "Make it mine, and hand it in", "Hand in my own work"];
      const choice = await ask("Which work?", question, answers);
      if (!choice || (choice === 1 && !(await lessons.makeMine()))) return;
      if (choice === 2) byId("own-work").click();
    }
    const open = toHandIn().flatMap(({ predictions, answers }) =>
      [predictions, answers].flatMap((each) => Object.values(each)),
    );
    const missing = open.filter((answer) => !answer).length;
    say(missing ? `Questions that you have not answered yet: ${missing}.` : "");
    await refresh();
    byId<HTMLDialogElement>("hand-in").showModal();
    nameBox.focus();
  };
  nameBox.oninput = () => void refresh();
  byId("save-answers").onclick = withName(
    (name) =>
      `Give ${save(name, preview.value)} to your teacher. ` +
      "If you got no file, downloads are blocked here, so use Copy.",
  );
  byId("copy-answers").onclick = withName(() => copyFrom(preview, "The text"));

  byId("start-afresh").onclick = async () => {
    byId<HTMLDialogElement>("menu").close();
    const warning =
      "This deletes all work and answers that this browser has for Contagion on this site, " +
      "also on other pages. A download holds that work, and Open can bring it back.";
    const answers = ["Keep it all", "Download my work first", "Delete it all"];
    let choice;
    while ((choice = await ask("Start afresh?", warning, answers)) === 1) {
      const name = nameBox.value.trim() || "My work";
      save(name, await text(name, lessons.allWork.everything(app.store.state.work.original)));
    }
    if (choice === 2) await keeper.deleteEverything();
  };
  lessons.onStartAfresh.push(() => {
    nameBox.value = preview.value = "";
    byId<HTMLDialogElement>("hand-in").close();
  });
}

function now(): string {
  const local = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 16).replace("T", " ");
}
