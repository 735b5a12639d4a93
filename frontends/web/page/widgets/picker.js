/** A list that typing narrows. */

import { choose, make, part, typedPart } from "../dom.js";
import { attempt, holdInput, inOrder } from "../input.js";
import { isComposing } from "../keyboard.js";

const MOST_SHOWN = 100;

/**
 * @typedef {{label: string, note?: string, take: () => unknown}} Choice
 *
 * @typedef {object} Source
 * @property {string} title
 * @property {(typed: string) => Choice[]} choices The best first.
 * @property {string} [start] What the field holds at first.
 * @property {Promise<string>} [loading] Until it is done there may be more choices. It gives a note for below them.
 */

const dialog = typedPart("picker", HTMLDialogElement);
const field = typedPart("picker-text", HTMLInputElement);
const list = part("picker-list");

/** @type {Source | undefined} */
let source;
/** @type {Choice[]} */
let shown = [];
let selected = 0;
/** @type {Promise<unknown> | undefined} */
let loading;

/**
 * How badly a text fits, or `Infinity` if it lacks the query's characters in their order. Both are in lower case.
 * @param {string} text
 * @param {string} query
 */
function distance(text, query) {
  const name = text.slice(text.lastIndexOf("/") + 1);
  const rank = [text === query, name.startsWith(query), name.includes(query), text.includes(query)].indexOf(true);
  if (rank >= 0) return rank * 1000 + text.length;
  let at = 0;
  for (const character of query) {
    at = text.indexOf(character, at) + 1;
    if (at === 0) return Infinity;
  }
  return 4000 + text.length;
}

/**
 * The items that fit a query, the best first.
 * @template T
 * @param {T[]} items
 * @param {string} query
 * @param {(item: T) => string} textOf
 */
export function narrow(items, query, textOf) {
  if (!query) return items.slice(0, MOST_SHOWN);
  return items
    .map((item) => ({ item, cost: distance(textOf(item).toLowerCase(), query.toLowerCase()) }))
    .filter(({ cost }) => cost < Infinity)
    .toSorted((one, other) => one.cost - other.cost)
    .slice(0, MOST_SHOWN)
    .map(({ item }) => item);
}

/** @param {Choice | undefined} choice */
function take(choice) {
  if (!choice || !dialog.open) return;
  dialog.close();
  inOrder(choice.take);
}

/**
 * Part of a name that is typed before the list is in would be taken for a new file's. The keys that follow wait too.
 * @param {Source} from
 * @param {Promise<unknown>} loaded
 */
function takeWhenLoaded(from, loaded) {
  const typed = field.value;
  dialog.close();
  inOrder(() => holdInput(loaded.then(() => void attempt(() => from.choices(typed)[0]?.take()))));
}

/** @param {number} index */
function select(index) {
  selected = index;
  choose(list, index);
  field.setAttribute("aria-activedescendant", `choice-${index}`);
}

function show() {
  shown = source?.choices(field.value) ?? [];
  const entries = shown.map((choice, index) => {
    const attributes = { role: "option", id: `choice-${index}` };
    const item = make("li", attributes, make("span", {}, choice.label), make("small", {}, choice.note ?? ""));
    item.addEventListener("click", () => take(choice));
    return item;
  });
  list.replaceChildren(...entries);
  list.classList.toggle("of-commands", field.value.startsWith(">"));
  select(0);
}

/** @param {Source} chosen */
export function showPicker(chosen) {
  source = chosen;
  field.value = chosen.start ?? "";
  field.placeholder = chosen.title;
  dialog.setAttribute("aria-label", chosen.title);
  part("picker-note").textContent = "";
  show();
  dialog.showModal();
  loading = attempt(async () => {
    const note = await chosen.loading;
    if (source !== chosen) return;
    part("picker-note").textContent = note ?? "";
    show();
  }).then(() => source === chosen && (loading = undefined));
}

/**
 * Resolves to the index of the label that is picked. It never does if none is.
 * @param {string} title
 * @param {string[]} labels
 * @returns {Promise<number>}
 */
export function pickFrom(title, labels) {
  return new Promise((resolve) => {
    const all = labels.map((label, index) => ({ label, take: () => resolve(index) }));
    showPicker({ title, choices: (typed) => narrow(all, typed, ({ label }) => label) });
  });
}

field.addEventListener("input", show);
field.addEventListener("keydown", (event) => {
  if (isComposing(event) || !["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
  event.preventDefault();
  if (event.key === "Enter" && source && loading && !/^[>:]/.test(field.value)) takeWhenLoaded(source, loading);
  else if (event.key === "Enter") take(shown[selected]);
  else select((selected + (event.key === "ArrowUp" ? shown.length - 1 : 1)) % Math.max(1, shown.length));
});
dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
