// The project's files, each behind a button above the editor.

import { ask } from "../dialogs";
import { button, byId, setText } from "../dom";
import type { Store } from "../state";
import type { Place } from "../types";
import { download } from "../work/download";
import { canRemove, importedBy, isPython, isView, withFile, withoutFile } from "../work/work";
import { Editor, type LineMark } from "./editor";

const BUILT_IN = "model.py";

export class Files {
  readonly editor: Editor;

  /** `builtInModel` is shown, but cannot be changed, if the project's model is built on it. */
  constructor(
    private readonly store: Store,
    private readonly builtInModel: string,
    onRun: () => void,
  ) {
    const onEdit = (name: string, text: string) =>
      store.change(withFile(store.state.work, name, text));
    this.editor = new Editor(byId("editor"), onEdit, onRun);
    byId("download-file").onclick = () =>
      download(store, this.editor.name, this.texts()[this.editor.name]);
    byId("use-file").onclick = () => this.useShownFile();
    byId("put-back").onclick = () => void this.putBack(this.editor.name);
    byId("remove-file").onclick = () => void this.remove(this.editor.name);
  }

  /** Bring the editor up to date. For work that `isNew`, it begins again with the model. */
  draw(isNew: boolean): void {
    if (isNew) this.editor.clear();
    this.show(this.editor.name);
  }

  show(name: string): void {
    const texts = this.texts();
    const { files, model, view, settings, lesson } = this.store.project;
    if (!(name in texts)) name = view ?? model ?? settings;
    this.editor.show(name, texts[name], !(name in files));
    const hadFocus = byId("file-list").contains(document.activeElement);
    const names = [...new Set([model, view, settings, lesson, ...Object.keys(texts)])];
    const buttons = names.flatMap((each) => (each ? [this.fileButton(each, each === name)] : []));
    const removed = this.store.state.work.changes.removed.map((each) =>
      button(`Put back ${each}`, () => void this.putBack(each), "removed"),
    );
    byId("file-list").replaceChildren(...buttons, ...removed);
    if (hadFocus) byId("file-list").querySelector<HTMLElement>('[aria-pressed="true"]')!.focus();
    setText(byId("download-file"), `Download ${name}`);
    byId("app").classList.toggle("editing-lesson", name === lesson);
    this.drawNote(name);
  }

  /** The line above the editor, with what can be done with this file. */
  private drawNote(name: string): void {
    const { work } = this.store.state;
    const { files, model, view, settings } = this.store.project;
    const imported = [model, view].flatMap((each) => (each ? importedBy(files[each]) : []));
    const inUse = [model, view, settings, ...imported];
    const isSpare = name in files && /\.(py|ini)$/i.test(name) && !inUse.includes(name);
    const isChanged = name in work.changes.files && name in work.original.files;
    let text = "This file came with the lesson.";
    if (!(name in files)) text = "You can read this file, but not change it.";
    else if (isSpare) {
      text = isPython(name) ? `The model is ${model}.` : `The settings are in ${settings}.`;
      if (isView(files[name])) text = "This view is not in use.";
    } else if (isChanged) text = "You have changed this file.";
    else if (name in work.changes.files) text = "You have added this file.";
    setText(byId("file-note-text"), text);
    byId("use-file").hidden = !isSpare;
    byId("put-back").hidden = !isChanged;
    byId("remove-file").hidden = !canRemove(work, name);
  }

  private async putBack(name: string): Promise<void> {
    const text = `Your changes to ${name} would be deleted. Your other files would stay.`;
    const hasChanges = name in this.store.state.work.changes.files;
    if (hasChanges && !(await ask(`Put back ${name}?`, text, ["Keep mine", "Put it back"]))) return;
    const { work } = this.store.state;
    this.store.change(withFile(work, name, work.original.files[name]));
  }

  private async remove(name: string): Promise<void> {
    const text = `${name} would be deleted from this page, and left out of links and copies.`;
    const isOwn = name in this.store.state.work.changes.files;
    if (isOwn && !(await ask(`Remove ${name}?`, text, ["Keep it", "Remove it"]))) return;
    this.store.change(withoutFile(this.store.state.work, name));
  }

  showLine(place: Place, mark: LineMark): void {
    if (!(place.file in this.texts())) return;
    if (place.file !== this.editor.name) this.show(place.file);
    this.editor.mark(place.line, mark);
  }

  private texts(): Record<string, string> {
    const { files, model } = this.store.project;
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
    if (!isPython(name)) this.store.change({ settings: name });
    else this.store.change(isView(this.texts()[name]) ? { view: name } : { model: name });
    this.editor.focus();
  }
}
