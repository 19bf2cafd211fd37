// Turn a lesson's Markdown into elements, with choices and boxes for answers. HTML in it stays text.

import markdownIt from "markdown-it";
import { element } from "./dom";

const markdown = markdownIt({ html: false });
const PREDICTION = /^predict/i;
const WRITING = /^write\b/i;
const LONGEST_ANSWER = 5000; // characters
const EXPLANATION = /^explanation\b/i;
const HIDDEN_PART = /^(explanation|hints?|answers?)\b/i;

export interface Lesson {
  opening: Element[];
  sections: HTMLElement[];
  bold: string[]; // in small letters
  warnings: string[]; // for its author
}

export function parseLesson(text: string): Lesson {
  const page = rendered(text);
  const bold = [...page.querySelectorAll("strong")].map((each) => each.textContent.toLowerCase());
  const [opening, ...parts] = splitAtHeadings([...page.children]);
  const warnings = [...headingWarnings(text), ...parts.flatMap(listWarning)];
  const sections = parts.map(section);
  for (const sort of ['[role="radiogroup"]', ".write label"]) {
    numberRepeats(sections.flatMap((each) => [...each.querySelectorAll(sort)]));
  }
  return { opening, sections, bold, warnings };
}

/** An answer is kept under its question's words. So the second "Why?" is named "Why? (2)". */
function numberRepeats(questions: Element[]): void {
  const taken = new Set<string>();
  for (const question of questions) {
    const controls = [...question.querySelectorAll<HTMLInputElement>("input, textarea")];
    let name = controls[0].name;
    for (let number = 2; taken.has(name); number++) name = `${controls[0].name} (${number})`;
    taken.add(name);
    for (const control of controls) control.name = name;
  }
}

function headingWarnings(text: string): string[] {
  const lines = text.replace(/^```[^]*?^```/gm, (code) => code.replace(/.+/g, "")).split("\n");
  return lines.flatMap((line, place) => {
    const [, marks, gap, words] = /^(#{1,6})(\s?)(\p{L}.*)/u.exec(line) ?? [];
    if (!marks) return [];
    const start = `Line ${place + 1} of the lesson`;
    const hasMeaning = [PREDICTION, WRITING, HIDDEN_PART].some((name) => name.test(words));
    if (gap !== " " && gap !== "\t") {
      const seen = gap ? "a no-break space" : "no space";
      const advice = "Type an ordinary space there.";
      return [`${start} has ${seen} after ${marks}, so it is not a heading. ${advice}`];
    }
    const isWrongLevel = hasMeaning && marks.length > 2 && !words.trim().includes(" ");
    return isWrongLevel ? [`${start} begins with ${marks}. To make it work, use ##.`] : [];
  });
}

function listWarning([heading, ...body]: Element[]): string[] {
  const name = heading.textContent;
  const has = (tags: string) => body.some((each) => each.matches(tags));
  if (PREDICTION.test(name) && !has("ul")) {
    const seen = has("ol") ? "has a numbered list" : "has no list";
    return [`"${name}" ${seen}, so it has no choices to tick. Begin each choice's line with "- ".`];
  }
  if (WRITING.test(name) && !has("ul, ol")) {
    return [`"${name}" has no list, so it has no box to write in. Begin each question with "- ".`];
  }
  return [];
}

/** The questions of a lesson that ask for a prediction, and those that ask for writing. */
export function questionsOf(text: string): { predict: string[]; write: string[] } {
  const sections = element("div", {}, ...parseLesson(text).sections);
  const names = (tag: "input" | "textarea") => [
    ...new Set([...sections.querySelectorAll(tag)].map(({ name }) => name)),
  ];
  return { predict: names("input"), write: names("textarea") };
}

function rendered(text: string): DocumentFragment {
  const template = element("template", { innerHTML: markdown.render(text) });
  const page = template.content;
  page.querySelector("h1")?.remove();
  for (const link of page.querySelectorAll("a")) {
    Object.assign(link, { target: "_blank", rel: "noopener noreferrer" });
  }
  for (const image of page.querySelectorAll('img:not([src^="data:"])')) {
    image.replaceWith(image.getAttribute("alt") ?? ""); // the page fetches nothing
  }
  return page;
}

/** The elements before the first second-level heading, and then those of each such part. */
function splitAtHeadings(elements: Element[]): Element[][] {
  const parts: Element[][] = [[]];
  for (const each of elements) {
    if (each.tagName === "H2") parts.push([]);
    parts.at(-1)!.push(each);
  }
  return parts;
}

function section([heading, ...body]: Element[]): HTMLElement {
  const name = heading.textContent;
  if (HIDDEN_PART.test(name)) {
    const summary = element("summary", {}, `Show the ${name.toLowerCase()}`);
    if (!EXPLANATION.test(name)) return element("details", {}, summary, ...body);
    const verdict = element("p", { className: "verdict" });
    return element("details", { className: "explanation" }, summary, verdict, ...body);
  }
  if (WRITING.test(name)) {
    const boxes = body.flatMap((each) => (each.matches("ul, ol") ? answerBoxes(each) : [each]));
    return element("section", { className: "write" }, heading, ...boxes);
  }
  if (PREDICTION.test(name)) {
    const question = (place: number) => (body[place - 1] ?? heading).textContent.trim();
    const list = (each: Element, place: number) => choices(each, question(place));
    return element(
      "section",
      {},
      heading,
      ...body.map((e, n) => (e.matches("ul") ? list(e, n) : e)),
    );
  }
  return element("section", {}, heading, ...body);
}

/** A text box for each item of a list. Its name is the question. */
function answerBoxes(list: Element): HTMLElement[] {
  return [...list.children].map((item) => {
    const name = item.textContent.trim();
    const box = element("textarea", { name, rows: 3, maxLength: LONGEST_ANSWER });
    return element("label", {}, element("span", {}, ...item.childNodes), box);
  });
}

/** A list as radio buttons. Their name is the question. */
function choices(list: Element, name: string): HTMLElement {
  const labels = [...list.children].map((item) =>
    element(
      "label",
      { className: "choice" },
      element("input", { type: "radio", name, value: item.textContent.trim() }),
      element("span", {}, ...item.childNodes),
    ),
  );
  return element("div", { role: "radiogroup", ariaLabel: "Your prediction" }, ...labels);
}
