// The what-if panel: a real slider or checkbox for each lever.

import { button, byId, element, setText } from "../dom";
import type { Request } from "../python/playback";
import type { LeverData, ViewData } from "../types";

const HEADINGS = ["Your settings, from the start", "From the day that is shown", "From the start"];

function headingOf(lever: LeverData): string {
  return HEADINGS[lever.is_own ? 0 : lever.is_from_the_start ? 2 : 1];
}

export class Levers {
  /** The names that the lesson mentions. If there are any, the other levers are folded away. */
  featured: string[] = [];
  private key = "";
  private rows = new Map<
    string,
    { input: HTMLInputElement; label: HTMLElement; again: HTMLElement }
  >();

  constructor(private readonly request: (...request: Request) => void) {}

  /** `isSettled` is false while the user is ahead of this view, which must not move a slider back. */
  show(view: ViewData, isSettled: boolean): void {
    const key = JSON.stringify([
      view.levers.map((each) => [each.name, each.labels]),
      this.featured,
    ]);
    if (key !== this.key) this.build(view.levers);
    this.key = key;
    for (const lever of isSettled ? view.levers : []) this.setValue(lever, lever.value);
  }

  private build(levers: LeverData[]): void {
    this.rows.clear();
    const isFeatured = (lever: LeverData) => this.featured.includes(lever.words.toLowerCase());
    const featured = levers.filter(isFeatured);
    const others = this.groups(levers.filter((lever) => !isFeatured(lever)));
    const more = element("details", {}, element("summary", {}, "More to change"), ...others);
    const parts = featured.length
      ? [element("div", { className: "featured" }, ...this.groups(featured)), more]
      : [...more.children].slice(1);
    byId("lever-list").replaceChildren(...parts);
  }

  /** The student's own settings, the measures, and the sliders that start the run again. */
  private groups(levers: LeverData[]): HTMLElement[] {
    return HEADINGS.flatMap((heading) => {
      const rows = levers.filter((lever) => headingOf(lever) === heading).map((l) => this.row(l));
      return rows.length ? [element("div", {}, element("h3", {}, heading), ...rows)] : [];
    });
  }

  private row(lever: LeverData): HTMLElement {
    const isSlider = lever.sort === "slider";
    const input = element("input", { type: isSlider ? "range" : "checkbox" });
    input.setAttribute("aria-label", lever.words);
    if (isSlider) input.max = String(lever.values.length - 1);
    input.oninput = () => {
      const value = lever.values[isSlider ? input.valueAsNumber : Number(input.checked)];
      if (lever.sort !== "button") this.setValue(lever, value);
      if (lever.sort === "button" && !value) this.request("take back", lever.name);
      else this.request("move", lever.name, value);
    };
    const label = element("b");
    const again = button("Again", () => this.request("move", lever.name, 1), "small");
    again.setAttribute("aria-label", `${lever.words} again`);
    this.rows.set(lever.name, { input, label, again });
    this.setValue(lever, lever.value);
    const name = element("span", {}, lever.words);
    if (isSlider) return element("label", { className: "slider" }, name, input, label);
    const row = element("label", { className: "switch" }, input, name);
    return lever.sort === "button"
      ? element("div", { className: "action" }, row, label, again)
      : row;
  }

  /** A button, such as Vaccinate, stays ticked after its step, and says when it was pressed. */
  private setValue(lever: LeverData, value: number): void {
    const { input, label, again } = this.rows.get(lever.name)!;
    const place = lever.values.indexOf(value);
    if (lever.sort === "slider") {
      input.value = String(place);
      input.setAttribute("aria-valuetext", lever.labels[place]);
    } else input.checked = value > 0 || Boolean(lever.pressed);
    setText(label, lever.sort === "button" ? lever.pressed : lever.labels[place]);
    label.className = value === lever.start ? "unchanged" : "";
    again.hidden = !lever.can_be_pressed_again;
  }
}
