// The text editor. Each file keeps its own cursor and undo history.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import * as language from "@codemirror/language";
import { properties } from "@codemirror/legacy-modes/mode/properties";
import { searchKeymap } from "@codemirror/search";
import { EditorState, StateEffect, StateField, type Extension } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers, type DecorationSet } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { isIni, isPython } from "../work/work";

/** Why a line is marked. These are also classes in code.css. */
export type LineMark = "error-line" | "current-line";

const COLORS = language.HighlightStyle.define([
  { tag: tags.keyword, color: "#7A1FA2" },
  { tag: [tags.string, tags.quote], color: "#1B6B37" },
  { tag: [tags.number, tags.bool, tags.null], color: "#9C3D00" },
  { tag: tags.comment, color: "#566170", fontStyle: "italic" },
  { tag: [tags.definition(tags.className), tags.heading], color: "#005A8D", fontWeight: "bold" },
  { tag: tags.function(tags.definition(tags.variableName)), color: "#005A8D" },
]);

const setMark = StateEffect.define<DecorationSet>();
const markedLine = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, change) =>
    change.effects.find((effect) => effect.is(setMark))?.value ??
    (change.docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  name = "";
  private readonly view: EditorView;
  private readonly states = new Map<string, EditorState>();

  constructor(
    parent: HTMLElement,
    private readonly onEdit: (name: string, text: string) => void,
    private readonly onRun: () => void,
  ) {
    this.view = new EditorView({ parent });
  }

  /** Forget every file, for another project. */
  clear(): void {
    this.states.clear();
    this.name = "";
  }

  show(name: string, text: string, isReadOnly: boolean): void {
    if (this.name) this.states.set(this.name, this.view.state);
    const kept = this.states.get(name);
    const isCurrent = kept?.doc.toString() === text && kept.readOnly === isReadOnly;
    if (isCurrent && name === this.name) return;
    this.name = name;
    const extensions = this.extensions(name, isReadOnly);
    this.view.setState(isCurrent ? kept : EditorState.create({ doc: text, extensions }));
    const firstTask = isCurrent ? -1 : text.indexOf("TODO");
    const anchor = firstTask < 0 ? this.view.state.selection.main.anchor : firstTask;
    this.view.dispatch({
      selection: { anchor },
      effects: [setMark.of(Decoration.none), EditorView.scrollIntoView(anchor, { y: "center" })],
    });
  }

  /** Color a line of the file that is shown, and bring it into sight. */
  mark(lineNumber: number, sort: LineMark): void {
    const { doc } = this.view.state;
    const line = doc.line(Math.min(Math.max(lineNumber, 1), doc.lines));
    const marks = Decoration.set(Decoration.line({ class: sort }).range(line.from));
    const scroll = sort === "error-line" ? { y: "center" as const } : { yMargin: 70 };
    this.view.dispatch({
      selection: { anchor: line.from + Math.max(line.text.search(/\S/), 0) },
      effects: [setMark.of(marks), EditorView.scrollIntoView(line.from, scroll)],
    });
  }

  unmark(): void {
    if (this.name) this.view.dispatch({ effects: setMark.of(Decoration.none) });
  }

  focus(): void {
    this.view.focus();
  }

  private extensions(name: string, isReadOnly: boolean): Extension[] {
    const run = () => {
      this.onRun();
      return true;
    };
    const keys = [...defaultKeymap, ...historyKeymap, ...searchKeymap, indentWithTab];
    return [
      lineNumbers(),
      history(),
      markedLine,
      keymap.of([{ key: "Mod-Enter", run }, ...keys]),
      language.indentUnit.of("    "),
      language.indentOnInput(),
      language.bracketMatching(),
      language.syntaxHighlighting(COLORS),
      isPython(name) ? pythonLanguage : [],
      isIni(name) ? language.StreamLanguage.define(properties) : [],
      EditorView.lineWrapping,
      EditorState.readOnly.of(isReadOnly),
      EditorView.contentAttributes.of({
        "aria-label": `${name}. To leave the editor, press Escape and then Tab.`,
        tabindex: "0",
      }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) this.onEdit(name, update.state.doc.toString());
      }),
    ];
  }
}
