// Show a lesson's Markdown. HTML in it stays text.

import markdownIt from "markdown-it";
import { byId, element } from "./dom";

const markdown = markdownIt({ html: false });
const PREDICTION = /^predict/i;
const HIDDEN_PART = /^(explanation|hints?|answers?)\b/i;

export const NEW_LESSON = `# Your question?

One or two sentences about this outbreak.

## Predict

What do you think will happen?

- One answer
- Another answer

## Try

1. Press **Play**.
2. Press **What if?**, and move **Wearing masks**. Only the sliders that you name in bold are shown.

## Explanation

This part is hidden until the reader asks for it.
`;

/** Show the lesson but for its title. Gives the words that it has in bold, in small letters. */
export function showLesson(text: string): string[] {
  const template = element("template", { innerHTML: markdown.render(text) });
  const page = template.content;
  page.querySelector("h1")?.remove();
  for (const link of page.querySelectorAll("a")) {
    Object.assign(link, { target: "_blank", rel: "noopener noreferrer" });
  }
  for (const image of page.querySelectorAll('img:not([src^="data:"])')) {
    image.replaceWith(image.getAttribute("alt") ?? ""); // the page fetches nothing
  }
  const bold = [...page.querySelectorAll("strong")].map((each) => each.textContent.toLowerCase());
  const [opening, ...parts] = splitAtHeadings([...page.children]);
  byId("lesson-opening").replaceChildren(...opening);
  const sections = parts.map(section);
  // On a phone, what there is to do goes above the picture, and the explanation goes below.
  const firstHidden = sections.findIndex((each) => each.tagName === "DETAILS");
  const steps = sections.splice(0, firstHidden < 0 ? sections.length : firstHidden);
  byId("lesson-steps").replaceChildren(...steps);
  byId("lesson-parts").replaceChildren(...sections);
  return bold;
}

export function lessonTitle(text: string): string | undefined {
  return /^# +(.+)/m.exec(text)?.[1].trim();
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

function section([heading, ...body]: Element[], number: number): HTMLElement {
  const name = heading.textContent;
  if (HIDDEN_PART.test(name)) {
    return element(
      "details",
      {},
      element("summary", {}, `Show the ${name.toLowerCase()}`),
      ...body,
    );
  }
  if (PREDICTION.test(name)) {
    body = body.map((each) => (each.tagName === "UL" ? choices(each, `part ${number}`) : each));
  }
  return element("section", {}, heading, ...body);
}

/** A list as radio buttons. */
function choices(list: Element, name: string): HTMLElement {
  const labels = [...list.children].map((item) =>
    element(
      "label",
      { className: "choice" },
      element("input", { type: "radio", name }),
      element("span", {}, ...item.childNodes),
    ),
  );
  return element("div", { role: "radiogroup", ariaLabel: "Your prediction" }, ...labels);
}
