// Small helpers for elements. Text always goes in as text, and never as HTML.

/** The element of page.html that has this id. */
export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** A new element with these properties and children. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(text: string, onClick: () => void, className = ""): HTMLButtonElement {
  return element("button", { type: "button", onclick: onClick, className }, text);
}

/** Change an element's text only if it differs, so that a screen reader does not repeat it. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * Change the screen. If that takes away the control that has the keyboard's focus, give the focus
 * to the one that is named by data-focus on the nearest element round it.
 */
export function keepingFocus(change: () => void): void {
  const focused = document.activeElement;
  const heirs = focused?.closest<HTMLElement>("[data-focus]")?.dataset.focus?.split(" ") ?? [];
  change();
  const isUsable = (each: Element) => each.getClientRects().length && !each.matches(":disabled");
  const hasMoved = ![focused, document.body].includes(document.activeElement);
  if (!heirs.length || hasMoved || isUsable(focused!)) return;
  heirs
    .map((id) => byId(id))
    .find(isUsable)
    ?.focus({ preventScroll: true });
}

export function withCommas(number: number): string {
  return number.toLocaleString("en-US");
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The size of ordinary text in pixels. It grows with the window, for a projector. */
export function textSize(): number {
  return parseFloat(getComputedStyle(document.documentElement).fontSize);
}

/** A canvas that fills its parent element, and stays sharp on any screen. */
export class Surface {
  readonly pen: CanvasRenderingContext2D;
  width = 0;
  height = 0;
  textSize = 16;

  constructor(
    readonly canvas: HTMLCanvasElement,
    onResize: () => void,
  ) {
    this.pen = canvas.getContext("2d")!;
    new ResizeObserver(([{ contentRect }]) => {
      this.width = Math.floor(contentRect.width);
      this.height = Math.floor(contentRect.height);
      this.textSize = textSize();
      canvas.width = Math.round(this.width * devicePixelRatio);
      canvas.height = Math.round(this.height * devicePixelRatio);
      canvas.style.width = `${this.width}px`;
      canvas.style.height = `${this.height}px`;
      onResize();
    }).observe(canvas.parentElement!);
  }

  /** Wipe the canvas. False if it is not on the screen. */
  clear(): boolean {
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.clearRect(0, 0, this.width, this.height);
    return this.width > 20 && this.height > 20;
  }
}

export const FONT = "system-ui, sans-serif";
export const INK = "#1F2933";
export const FAINT_INK = "#566170";
export const RULE = "#E1E5EA";
export const BLUE = "#0072B2";
