/** Draws the menu of completions. */

import { choose, make, part } from "../dom.js";
import { floatAt } from "../geometry.js";

const TALLEST = 260;
/** From the menu's edge to its text, which lines up with the word. */
const INSET = 11;

const menu = part("completion");
// The keys stay with the text.
menu.addEventListener("mousedown", (event) => event.preventDefault());

/**
 * @param {{label: string, note: string}[]} items
 * @param {DOMRect} word Where that starts.
 * @param {(index: number) => void} onClick
 */
export function showCompletions(items, { left, top, bottom }, onClick) {
  const entries = items.map(({ label, note }, index) => {
    const attributes = { role: "option", id: `completion-${index}` };
    const item = make("li", attributes, make("span", {}, label), make("small", {}, note.trim()));
    item.addEventListener("click", () => onClick(index));
    return item;
  });
  menu.replaceChildren(...entries);
  floatAt(menu, { left: left - INSET, top, bottom }, TALLEST);
}

/** @param {number} index */
export function selectCompletion(index) {
  choose(menu, index);
  part("typing").setAttribute("aria-activedescendant", `completion-${index}`);
}

export function hideCompletions() {
  menu.hidden = true;
  part("typing").removeAttribute("aria-activedescendant");
}
