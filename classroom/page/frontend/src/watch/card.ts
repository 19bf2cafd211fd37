// The card of the person who has been clicked.

import { byId, capitalized, element } from "../dom";
import type { SelectedPerson } from "../types";
import { swatch } from "./run_figure";

let shown = "";

/** With `showsKeys`, each setting also has its name in the code. */
export function showCard(person: SelectedPerson, showsKeys: boolean): void {
  if (shown === JSON.stringify([person, showsKeys])) return;
  shown = JSON.stringify([person, showsKeys]);
  const { card } = person;
  const state = showsKeys ? person.state : capitalized(person.state_in_words);
  const key = [];
  if (card.neighbors.length) key.push(`White dots: their ${card.neighbors_are}.`);
  if (card.chain.length > 1) key.push("Purple line: how the disease reached them.");
  const settings = card.settings.map(({ words, key }) =>
    element("li", {}, words, ...(showsKeys ? [" ", element("code", {}, key)] : [])),
  );
  byId("card-title").textContent = card.title;
  byId("card-settings").replaceChildren(...settings);
  byId("card-text").replaceChildren(
    element("p", { className: "state" }, swatch(person.color), state),
    ...card.own.map((line) => element("code", { className: "own" }, line)),
    element("p", {}, card.lines.join(" ")),
    element("p", { className: "quiet" }, key.join(" ")),
  );
}
