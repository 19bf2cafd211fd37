// Show a lesson, with the user's predictions and answers.

import { button, byId, element, setText } from "./dom";
import { parseLesson } from "./lesson_text";
import type { Store } from "./state";
import { projectOf, type Work } from "./work/work";

export const NEW_LESSON = `# Your question?

One or two sentences about this outbreak.

## Predict

What do you think will happen?

- One answer
- Another answer

## Try

1. Press **Play**.
2. Press **What if?**, and move **Wearing masks**. Only the sliders that you name in bold are shown.

## Write

- Each item of this list gets a box for the answer. Why did that happen?

## Explanation

Another answer.

This part is hidden until the reader asks for it. Begin it with the right prediction, word for word.
`;

export class LessonView {
  private text: string | null = null;
  private bold: string[] = [];

  /** Gives the lesson that follows this one, and a function that opens it. */
  nextLesson: (work: Work) => { title: string; open(): void } | null = () => null;

  constructor(private readonly store: Store) {
    byId("lesson").oninput = ({ target }) => {
      const { name, value, type } = target as HTMLInputElement | HTMLTextAreaElement;
      const { predictions, answers } = store.state.work.changes;
      if (type === "radio") store.change({ predictions: { ...predictions, [name]: value } });
      else store.change({ answers: { ...answers, [name]: value } });
    };
  }

  /** Show the lesson, with the user's answers. Gives its bold words, in small letters. */
  draw(work: Work, isNew: boolean): string[] {
    const { lesson, files } = projectOf(work);
    const text = lesson ? files[lesson] : "";
    if (isNew || text !== this.text) {
      this.bold = showLesson(text);
      const next = this.nextLesson(work);
      const link = next && button(`Next lesson: ${next.title}`, () => next.open(), "link");
      if (link) byId("lesson").querySelector(".explanation")?.append(link);
    }
    this.text = text;
    const { predictions, answers } = work.changes;
    for (const choice of byId("lesson").querySelectorAll("input")) {
      choice.checked = predictions[choice.name] === choice.value;
    }
    showVerdict();
    for (const box of byId("lesson").querySelectorAll("textarea")) {
      const answer = Object.hasOwn(answers, box.name) ? answers[box.name] : "";
      if (box.value !== answer) box.value = answer;
    }
    this.drawLeftOver(work);
    return this.bold;
  }

  /** Show the answers that have no place in the lesson as it is now. They are still handed in. */
  private drawLeftOver({ changes }: Work): void {
    const lesson = byId("lesson");
    const ticked = [...lesson.querySelectorAll("input")].filter((choice) => choice.checked);
    const shown = { predictions: ticked, answers: [...lesson.querySelectorAll("textarea")] };
    const items = [];
    for (const sort of ["predictions", "answers"] as const) {
      for (const [question, text] of Object.entries(changes[sort])) {
        if (!text.trim() || shown[sort].some(({ name }) => name === question)) continue;
        const remove = button("Delete", () => this.deleteAnswer(sort, question), "small");
        items.push(element("p", {}, element("b", {}, question), " ", text, " ", remove));
      }
    }
    lesson.querySelector(".left-over")?.remove();
    if (!items.length) return;
    const heading = element("h2", {}, "Your answers from before the lesson changed");
    const section = element("section", { className: "left-over" }, heading, ...items);
    byId("lesson-parts").prepend(section);
  }

  private deleteAnswer(sort: "predictions" | "answers", question: string): void {
    const others = { ...this.store.state.work.changes[sort] };
    delete others[question];
    this.store.change({ [sort]: others });
  }
}

/** Say whether the prediction was right. The right one is the explanation's first sentence. */
function showVerdict(): void {
  const verdict = byId("lesson").querySelector<HTMLElement>(".verdict");
  if (!verdict) return;
  const words = (text: string) => text.trim().replace(/[.!]$/, "").toLowerCase();
  const opening = `${verdict.nextElementSibling?.textContent.trim().toLowerCase()}.`;
  const choices = [...byId("lesson").querySelectorAll("input")];
  const right = choices.filter(({ value }) => {
    const rest = opening.slice(words(value).length);
    return opening.startsWith(words(value)) && /^[.!:](?!\d)/.test(rest);
  });
  const chosen = choices.find(({ name, checked }) => checked && name === right[0]?.name);
  let text = "";
  if (right.length === 1 && chosen === right[0]) text = "Your prediction was right.";
  else if (right.length === 1 && chosen) {
    text = `Your prediction was not right. You chose: ${chosen.value}`;
  }
  setText(verdict, text);
}

/** Show the lesson but for its title. Gives the words that it has in bold, in small letters. */
function showLesson(text: string): string[] {
  const { opening, sections, bold, warnings } = parseLesson(text);
  byId("lesson-warnings").replaceChildren(...warnings.map((each) => element("li", {}, each)));
  byId("lesson-warnings").hidden = !warnings.length;
  byId("lesson-opening").replaceChildren(...opening);
  // On a narrow screen, what there is to do goes near the picture, and the rest goes at the end.
  const firstHidden = sections.findIndex((each) => each.matches("details, .write"));
  const steps = sections.splice(0, firstHidden < 0 ? sections.length : firstHidden);
  byId("lesson-steps").replaceChildren(...steps);
  byId("lesson-parts").replaceChildren(...sections);
  return bold;
}
