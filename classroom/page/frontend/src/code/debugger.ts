// Step through one person's day, forwards and backwards, from a recording that Python has made.

import { fromBase64 } from "../base64";
import { button, byId, capitalized, element } from "../dom";
import type { Playback } from "../python/playback";
import { asMessage, Stopped } from "../python/python";
import type { Store } from "../state";
import type { Cell, Recording, ViewData } from "../types";
import type { Stage } from "../watch/stage";
import type { Files } from "./files";

export class Debugger {
  private recording: Recording | null = null;
  private isOpen = false;
  private attempt = 0;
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
    for (const input of [this.row, this.col, this.day]) input.onchange = () => void this.record();
    this.position.oninput = () => this.show(this.position.valueAsNumber);
    byId("debug-back").onclick = () => this.show(this.position.valueAsNumber - 1);
    byId("debug-next").onclick = () => this.show(this.position.valueAsNumber + 1);
    stage.onSelect = (cell) => this.isOpen && this.choose(cell);
  }

  /** Record the day after the one on the screen, for the selected person or someone who is ill. */
  open(view: ViewData): void {
    this.isOpen = true;
    const hasEnded = view.status === "Finished";
    this.day.valueAsNumber = hasEnded ? 1 : view.shown + 1;
    const firstView = this.store.state.run?.firstView ?? view;
    this.choose(view.selected ?? someoneIll(hasEnded ? firstView : view));
  }

  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.attempt++;
    this.recording = this.stage.meeting = null;
    this.files.editor.unmark();
    this.stage.draw();
  }

  private choose([row, col]: Cell): void {
    [this.row.valueAsNumber, this.col.valueAsNumber] = [row, col];
    void this.record();
  }

  private async record(): Promise<void> {
    const [row, col, day] = [this.row, this.col, this.day].map((input) =>
      Math.round(input.valueAsNumber || 0),
    );
    const attempt = ++this.attempt;
    const inFirstRun = this.stage.view?.selected_in_first_run ?? false;
    this.clear("Recording\u2026");
    try {
      const named = { row, col, day, in_first_run: inFirstRun };
      const recording = await this.playback.call<Recording>("record", named);
      if (attempt !== this.attempt) return;
      this.clear(recording.note);
      if (!recording.moments.length) return;
      this.recording = recording;
      [this.row.valueAsNumber, this.col.valueAsNumber] = recording.cell;
      this.stage.meeting = { person: recording.cell, other: null };
      this.showMorningOf(day);
      this.position.max = String(recording.moments.length - 1);
      this.show(0);
    } catch (error) {
      if (attempt === this.attempt && !(error instanceof Stopped)) {
        this.clear(`${capitalized(asMessage(error).text)}.`);
      }
    }
  }

  /** During a day, everyone still has the state in which they ended the day before. */
  private showMorningOf(day: number): void {
    this.playback.request("seek", day - 1);
    for (let step = this.stage.view?.latest ?? 0; step < day - 1; step++) {
      this.playback.request("act", "forward");
    }
  }

  private clear(note: string): void {
    this.recording = null;
    byId("debug-event").textContent = note;
    for (const id of ["debug-calls", "debug-variables", "debug-attributes"])
      byId(id).replaceChildren();
  }

  private show(wanted: number): void {
    if (!this.recording) return;
    const { moments, title, note } = this.recording;
    const place = Math.min(Math.max(wanted, 0), moments.length - 1);
    const { calls, event, variables, attributes, other } = moments[place];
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
    this.stage.meeting!.other = other;
    this.stage.draw();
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
