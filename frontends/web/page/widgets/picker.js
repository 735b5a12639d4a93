/** A list that typing narrows, with a preview of what is chosen. */

import { choose, make, messageOf, part, typedPart } from "../dom.js";
import { attempt, holdInput, inOrder } from "../input.js";
import { isComposing } from "../keyboard.js";
import { narrow } from "./narrowing.js";

/** So many choices are asked for at first, and again when the last comes into sight. */
const PAGE = 100;
/** While more may come, the source is asked again after this many milliseconds. */
const REFRESH = 40;

/**
 * @typedef {{first: number, lines: string[], marked?: number}} Preview Its lines count from 0.
 *
 * @typedef {object} Choice
 * @property {string} label
 * @property {string} [note]
 * @property {unknown} [key] Tells it again when the list has changed.
 * @property {Node} [lead] Goes before the label.
 * @property {() => Promise<Preview>} [preview]
 * @property {() => unknown} take
 *
 * @typedef {{choices: Choice[], note?: string, isGrowing?: boolean}} Offer The best first.
 *
 * @typedef {object} Source
 * @property {string} title
 * @property {(typed: string, count: number, waits: boolean) => Offer | Promise<Offer>} ask With `waits` it gives its last word.
 * @property {string} [start] What the field holds at first.
 * @property {boolean} [hasOptions] Those of a search.
 */

const dialog = typedPart("picker", HTMLDialogElement);
const field = typedPart("picker-text", HTMLInputElement);
const list = part("picker-list");
const preview = part("picker-preview");

/**
 * @param {unknown} error
 * @returns {Offer}
 */
function failed(error) {
  return { choices: [], note: messageOf(error) };
}

/** One showing of the picker. */
class Session {
  /** @type {Choice[]} */
  #shown = [];
  #selected = 0;
  /** The user has moved to the selected choice, and so means it whatever comes later. */
  #isMeant = false;
  #isFinal = false;
  #count = PAGE;
  /** Stands for the last question to the source. */
  #asked = {};
  /** Lasts until a choice that had to wait has been taken. @type {Promise<unknown> | undefined} */
  taking;
  #source;

  /** @param {Source} source */
  constructor(source) {
    this.#source = source;
  }

  get #isOpen() {
    return dialog.open && session === this;
  }

  /** For when what is asked for has changed. */
  restart() {
    this.#isMeant = this.#isFinal = false;
    this.#count = PAGE;
    this.#refresh();
  }

  showMore() {
    if (this.#shown.length < this.#count) return;
    this.#count += PAGE;
    this.#refresh();
  }

  async #refresh() {
    const asked = (this.#asked = {});
    const offer = await Promise.resolve(this.#source.ask(field.value, this.#count, false)).catch(failed);
    if (asked !== this.#asked || !this.#isOpen) return;
    this.#isFinal = !offer.isGrowing;
    this.#show(offer);
    if (offer.isGrowing) setTimeout(() => asked === this.#asked && this.#isOpen && this.#refresh(), REFRESH);
  }

  /** @param {Offer} offer */
  #show({ choices, note = "" }) {
    const meant = this.#isMeant ? this.#shown[this.#selected]?.key : undefined;
    const entries = choices.map((choice, index) => {
      const parts = [choice.lead ?? "", make("span", {}, choice.label), make("small", {}, choice.note ?? "")];
      const item = make("li", { role: "option", id: `choice-${index}` }, ...parts);
      item.addEventListener("click", ({ target }) => target !== choice.lead && this.#take(choice));
      return item;
    });
    const { scrollTop } = list;
    this.#shown = choices;
    list.replaceChildren(...entries);
    list.classList.toggle("of-commands", field.value.startsWith(">"));
    part("picker-note").textContent = note;
    this.#select(
      meant === undefined
        ? 0
        : Math.max(
            0,
            choices.findIndex(({ key }) => key === meant),
          ),
    );
    if (this.#count > PAGE) list.scrollTop = scrollTop;
  }

  /** @param {number} step */
  move(step) {
    this.#isMeant = true;
    this.#select((this.#selected + step + this.#shown.length) % Math.max(1, this.#shown.length));
  }

  /** @param {number} index */
  async #select(index) {
    const choice = this.#shown[index];
    this.#selected = index;
    choose(list, index);
    field.setAttribute("aria-activedescendant", `choice-${index}`);
    const found = await choice?.preview?.().catch((error) => ({ first: 0, lines: [messageOf(error)], marked: -1 }));
    if (choice !== this.#shown[this.#selected] || !this.#isOpen) return;
    const { first = 0, lines = [], marked = -1 } = found ?? {};
    preview.hidden = !found;
    preview.replaceChildren(
      ...lines.map((line, at) =>
        make(first + at === marked ? "mark" : "div", { "data-line": `${first + at + 1}` }, line),
      ),
    );
  }

  /** Part of a name that is typed before the list is in would be taken for a new file's. The keys that follow wait too. */
  accept() {
    if (this.#isMeant || this.#isFinal) return this.#take(this.#shown[this.#selected]);
    const best = Promise.resolve(this.#source.ask(field.value, 1, true));
    this.taking = best.catch(() => {});
    dialog.close();
    inOrder(() => holdInput(best.then(({ choices }) => void attempt(() => choices[0]?.take()))));
  }

  /** @param {Choice | undefined} choice */
  #take(choice) {
    if (!choice) return;
    dialog.close();
    inOrder(choice.take);
  }
}

/** @type {Session | undefined} */
let session;

/**
 * Resolves once it is closed, and its source is no longer needed.
 * @param {Source} source
 */
export async function showPicker(source) {
  const own = (session = new Session(source));
  field.value = source.start ?? "";
  field.placeholder = source.title;
  dialog.setAttribute("aria-label", source.title);
  part("search-options").hidden = !source.hasOptions;
  part("picker-note").textContent = "";
  preview.hidden = true;
  list.replaceChildren();
  dialog.showModal();
  if (source.hasOptions) field.select();
  own.restart();
  await new Promise((resolve) => {
    // The event for the picker before may still be on its way.
    const finish = () => (dialog.open && session === own ? wait() : resolve(undefined));
    const wait = () => dialog.addEventListener("close", finish, { once: true });
    wait();
  });
  await own.taking;
}

/** Has the source asked again, since something else than the field has changed. */
export function refreshPicker() {
  session?.restart();
}

/**
 * Resolves to the index of the label that is picked. It never does if none is.
 * @param {string} title
 * @param {string[]} labels
 * @returns {Promise<number>}
 */
export function pickFrom(title, labels) {
  return new Promise((resolve) => {
    const all = labels.map((label, index) => ({ label, key: index, take: () => resolve(index) }));
    showPicker({ title, ask: (typed) => ({ choices: narrow(all, typed, ({ label }) => label) }) });
  });
}

field.addEventListener("input", refreshPicker);
field.addEventListener("keydown", (event) => {
  if (isComposing(event) || !["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
  event.preventDefault();
  if (event.key === "Enter") session?.accept();
  else session?.move(event.key === "ArrowUp" ? -1 : 1);
});
list.addEventListener(
  "scroll",
  () => list.scrollTop + 2 * list.clientHeight > list.scrollHeight && session?.showMore(),
);
dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
