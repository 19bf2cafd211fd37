// Step through one person's day, forwards and backwards, from a recording that Python has made.

import { fromBase64 } from "../base64";
import { button, byId, capitalized, element } from "../dom";
import type { Playback } from "../python/playback";
import { asMessage, Stopped } from "../python/python";
import type { Debugging, State, Store } from "../state";
import type { Cell, Recording, ViewData } from "../types";
import type { Stage } from "../watch/stage";
import type { Files } from "./files";

const RECORDING = "Recording\u2026";

export class Debugger {
  private readonly row = byId<HTMLInputElement>("debug-row");
  private readonly col = byId<HTMLInputElement>("debug-col");
  private readonly day = byId<HTMLInputElement>("debug-day");
  private readonly position = byId<HTMLInputElement>("debug-position");

  constructor(
    private readonly store: Store,
    private readonly playback: Playback,
    private readonly stage: Stage,
    private readonly files: Files,
  ) {
    for (const input of [this.row, this.col, this.day]) input.onchange = () => this.recordAsTyped();
    this.position.oninput = () => this.moveTo(this.position.valueAsNumber);
    byId("debug-back").onclick = () => this.moveTo(this.position.valueAsNumber - 1);
    byId("debug-next").onclick = () => this.moveTo(this.position.valueAsNumber + 1);
    stage.onSelect = (cell) => {
      const { debugging } = store.state;
      if (debugging) void this.record(cell, debugging.day);
    };
  }

  /**
   * Keep to the day on the screen. The picture shows a morning, so the day after it is recorded,
   * or at the end of a run its last day. It is of the selected person, or of someone who is ill.
   */
  follow(view: ViewData, before: ViewData | null): void {
    const { results, debugging } = this.store.state;
    if (results !== "debugger" || view.is_busy || this.playback.hasRequests()) return;
    const day = view.is_finished ? Math.max(view.shown, 1) : view.shown + 1;
    if (!debugging) void this.record(view.selected ?? someoneIll(view), day);
    else if (view.shown !== before?.shown && day !== debugging.day) {
      void this.record(debugging.cell, day);
    }
  }

  private recordAsTyped(): void {
    const [row, col, day] = [this.row, this.col, this.day].map((input) =>
      Math.round(input.valueAsNumber || 0),
    );
    void this.record([row, col], day);
  }

  private async record(cell: Cell, day: number): Promise<void> {
    const asked: Debugging = { cell, day, recording: null, note: RECORDING, position: 0 };
    this.store.dispatch({ type: "debugging", debugging: asked });
    const [row, col] = cell;
    const inFirstRun = this.stage.view?.selected_in_first_run ?? false;
    let answer: Partial<Debugging>;
    try {
      const named = { row, col, day, in_first_run: inFirstRun };
      const recording = await this.playback.call<Recording>("record", named);
      const { note, moments } = recording;
      answer = moments.length ? { recording, cell: recording.cell } : { note };
    } catch (error) {
      if (error instanceof Stopped) return;
      answer = { note: `${capitalized(asMessage(error).text)}.` };
    }
    if (this.store.state.debugging !== asked) return;
    this.store.dispatch({ type: "debugging", debugging: { ...asked, ...answer } });
    // During a day, everyone still has the state in which they ended the day before.
    if (answer.recording) this.playback.request("run to", day - 1);
  }

  private moveTo(wanted: number): void {
    const { debugging } = this.store.state;
    if (!debugging?.recording) return;
    const position = Math.min(Math.max(wanted, 0), debugging.recording.moments.length - 1);
    this.store.dispatch({ type: "debugging", debugging: { ...debugging, position } });
  }

  draw(before: State): void {
    const { debugging, results } = this.store.state;
    if (debugging === before.debugging && results === before.results) return;
    if (before.debugging?.recording && !debugging?.recording) this.files.editor.unmark();
    if (debugging && debugging.recording !== before.debugging?.recording) {
      [this.row.valueAsNumber, this.col.valueAsNumber] = debugging.cell;
      this.day.valueAsNumber = debugging.day;
    }
    if (debugging?.recording) return this.drawMoment(debugging.recording, debugging.position);
    byId("debug-event").textContent = debugging?.note ?? RECORDING;
    for (const id of ["debug-calls", "debug-variables", "debug-attributes"])
      byId(id).replaceChildren();
  }

  private drawMoment({ moments, title, note }: Recording, place: number): void {
    this.position.max = String(moments.length - 1);
    const { calls, event, variables, attributes } = moments[place];
    const before = moments[place - 1];
    const call = calls.at(-1)!;
    this.position.valueAsNumber = place;
    const start = place === 0 ? note : "";
    const end = place === moments.length - 1 ? note || "That is the end of their day." : "";
    const next = `Line ${call.place.line} runs next.`;
    byId("debug-event").textContent = `${title}. ${event || next} ${start || end}`;
    this.files.showLine(call.place, "current-line");

    const items = calls.map((each) => {
      const show = () => this.files.showLine(each.place, "current-line");
      const link = button(`${each.function}, line ${each.place.line}`, show, "link");
      return element("li", {}, link, element("span", { className: "quiet" }, each.owner));
    });
    byId("debug-calls").replaceChildren(...items.reverse());
    const isSameCall = before?.calls.length === calls.length;
    const isSameOwner = before?.calls.at(-1)!.owner === call.owner;
    showValues("debug-variables", variables, isSameCall ? before.variables : variables, "");
    showValues(
      "debug-attributes",
      attributes,
      isSameOwner ? before.attributes : attributes,
      "self.",
    );
  }
}

/** A table of names and values. Those that the last line has changed are marked. */
function showValues(id: string, now: string[][], before: string[][], prefix: string): void {
  const old = new Map(before.map(([name, value]) => [name, value]));
  const rows = now.map(([name, value]) =>
    element(
      "div",
      { className: old.get(name) === value ? "" : "changed" },
      element("dt", {}, prefix + name),
      element("dd", {}, value),
    ),
  );
  byId(id).replaceChildren(...rows);
}

/** The first cell that has the second or third color, which are those of an illness. */
function someoneIll(view: ViewData): Cell {
  for (const [row, line] of view.run.picture.entries()) {
    const col = fromBase64(line).findIndex((code) => code === 1 || code === 2);
    if (col >= 0) return [row, col];
  }
  return [0, 0];
}
