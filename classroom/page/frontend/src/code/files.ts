// The project's files, each behind a button above the editor.

import { button, byId } from "../dom";
import type { Place } from "../types";
import { download } from "../work/download";
import { importedBy } from "../work/open_file";
import type { Work } from "../work/work";
import { Editor, type LineMark } from "./editor";

const BUILT_IN = "model.py";

export class Files {
  readonly editor: Editor;
  private work!: Work;

  /** `builtInModel` is shown, but cannot be changed, if the project's model is built on it. */
  constructor(
    private readonly builtInModel: string,
    private readonly onChange: (name: string) => void,
    onRun: () => void,
  ) {
    const onEdit = (name: string, text: string) => {
      this.work.setFile(name, text);
      onChange(name);
    };
    this.editor = new Editor(byId("editor"), onEdit, onRun);
    byId("download-file").onclick = () =>
      download(this.editor.name, this.texts()[this.editor.name]);
    byId("use-file").onclick = () => this.useShownFile();
  }

  setWork(work: Work): void {
    this.work = work;
    this.editor.clear();
    this.show(work.project.model ?? work.project.settings);
  }

  show(name = this.editor.name): void {
    const texts = this.texts();
    const { files, model, settings, lesson } = this.work.project;
    if (!(name in texts)) name = model ?? settings;
    this.editor.show(name, texts[name], !(name in files));
    const hadFocus = byId("file-list").contains(document.activeElement);
    const names = [...new Set([model, settings, lesson, ...Object.keys(texts)])];
    const buttons = names.flatMap((each) => (each ? [this.fileButton(each, each === name)] : []));
    byId("file-list").replaceChildren(...buttons);
    if (hadFocus) byId("file-list").querySelector<HTMLElement>('[aria-pressed="true"]')!.focus();

    const inUse = [model, settings, ...importedBy(model ? files[model] : "")];
    const isSpare = name in files && /\.(py|ini)$/i.test(name) && !inUse.includes(name);
    const role = /\.py$/i.test(name)
      ? `The model is ${model}.`
      : `The settings are in ${settings}.`;
    byId("download-file").textContent = `Download ${name}`;
    byId("file-note").hidden = name in files && !isSpare;
    byId("file-note-text").textContent = isSpare
      ? role
      : "You can read this file, but not change it.";
    byId("use-file").hidden = !isSpare;
    byId("app").classList.toggle("editing-lesson", name === lesson);
  }

  showLine(place: Place, mark: LineMark): void {
    if (!(place.file in this.texts())) return;
    if (place.file !== this.editor.name) this.show(place.file);
    this.editor.mark(place.line, mark);
  }

  private texts(): Record<string, string> {
    const { files, model } = this.work.project;
    const isBuiltOnOurs = model !== null && importedBy(files[model]).includes(BUILT_IN);
    return isBuiltOnOurs && !(BUILT_IN in files)
      ? { ...files, [BUILT_IN]: this.builtInModel }
      : files;
  }

  private fileButton(name: string, isShown: boolean): HTMLElement {
    const made = button(name, () => this.show(name));
    made.setAttribute("aria-pressed", String(isShown));
    return made;
  }

  private useShownFile(): void {
    const name = this.editor.name;
    this.work.change(/\.py$/i.test(name) ? { model: name } : { settings: name });
    this.show();
    this.editor.focus();
    this.onChange(name);
  }
}
