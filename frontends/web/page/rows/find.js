/** The bar for finding and replacing. It lies above the text, so it covers no match. */

import { focusText, part, typedPart } from "../dom.js";
import { inOrder } from "../input.js";
import { chordOf, usualChord } from "../keyboard.js";
import { showMessage } from "../widgets/notices.js";
import { counted } from "../wording.js";

/** Of a selection that the bar starts with, in bytes. */
const LONGEST_START = 500;

const bar = part("find");
const field = typedPart("find-text", HTMLInputElement);
const replacement = typedPart("replace-text", HTMLInputElement);

/** @param {string} option */
function isOn(option) {
  return part(`find-${option}`).getAttribute("aria-pressed") === "true";
}

/** @param {number} count */
function matches(count) {
  return counted(count, "match", "matches");
}

export class FindBar {
  /** Why the query is no regular expression. */
  #fault = "";
  #view;

  /**
   * @param {() => import("./view.js").View} view Gives the current one.
   * @param {AbortSignal} signal
   */
  constructor(view, signal) {
    this.#view = view;
    /** @param {string} option */
    const toggle = (option) => () => {
      part(`find-${option}`).setAttribute("aria-pressed", String(!isOn(option)));
      this.step("find_next", true);
    };
    /** @type {Record<string, () => unknown>} */
    const buttons = {
      "find-next": () => this.step("find_next"),
      "find-previous": () => this.step("find_previous"),
      "find-close": () => this.close(),
      "find-case": toggle("case"),
      "find-word": toggle("word"),
      "find-regex": toggle("regex"),
      "replace-one": () => this.#replace("replace_next"),
      "replace-all": () => this.#replace("replace_all"),
    };
    for (const [id, act] of Object.entries(buttons)) {
      part(id).addEventListener("click", () => inOrder(act), { signal });
      part(id).addEventListener("mousedown", (event) => event.preventDefault(), { signal });
    }
    field.addEventListener("input", () => inOrder(() => this.step("find_next", true)), { signal });
    addEventListener("keydown", (event) => this.#press(event), { signal });
    signal.addEventListener("abort", () => (bar.hidden = true));
  }

  /**
   * Its keys work wherever the focus is.
   * @param {KeyboardEvent} event
   */
  #press(event) {
    if (bar.hidden || event.defaultPrevented || document.querySelector("dialog[open]")) return;
    const chord = usualChord(chordOf(event) ?? "");
    /** @type {Record<string, string>} */
    const buttons = {
      Esc: "find-close",
      F3: "find-next",
      "C-g": "find-next",
      "S-F3": "find-previous",
      "C-S-g": "find-previous",
      "M-c": "find-case",
      "M-o": "find-word",
      "M-r": "find-regex",
      ...(event.target === field ? { CR: "find-next", "S-CR": "find-previous" } : {}),
      ...(event.target === replacement ? { CR: "replace-one", "C-CR": "replace-all" } : {}),
    };
    if (!buttons[chord]) return;
    event.preventDefault();
    part(buttons[chord]).click();
  }

  /** @param {boolean} isToReplace */
  open(isToReplace) {
    const isFromText = !bar.contains(document.activeElement);
    const first = isToReplace && !isFromText ? replacement : field;
    bar.hidden = false;
    first.focus();
    first.select();
    if (isFromText) inOrder(() => this.#startWithSelection());
  }

  async #startWithSelection() {
    const view = this.#view();
    const before = field.value;
    /** @type {[number, number][]} */
    const selections = await view.request("get_selections");
    const [start, end] = selections[selections.length - 1].toSorted((one, other) => one - other);
    const { text = "" } = end - start <= LONGEST_START ? await view.request("read_range", { start, end }) : {};
    if (field.value !== before || bar.hidden) return;
    // Under a regular expression, the selection is most often its own match.
    if (text && !/[\r\n]/.test(text) && !(isOn("regex") && before)) {
      field.value = isOn("regex") ? text.replace(/[\\.+*?()|[\]{}^$]/g, "\\$&") : text;
      if (document.activeElement === field) field.select();
    }
    this.#ask(view);
  }

  close() {
    if (bar.contains(document.activeElement)) focusText();
    bar.hidden = true;
    this.#view().edit("highlight_find", { visible: false });
  }

  /** The bar goes with the user to another tab. */
  follow() {
    if (bar.hidden) this.#view().edit("highlight_find", { visible: false });
    else this.#ask(this.#view());
  }

  /**
   * Sets the query, and moves nothing.
   * @param {import("./view.js").View} view
   */
  async #ask(view) {
    const options = { case_sensitive: isOn("case"), whole_words: isOn("word"), regex: isOn("regex") };
    const asked = view.request("edit", { method: "find", params: { chars: field.value || null, ...options } });
    view.edit("highlight_find", { visible: true });
    this.#fault = await asked.then(
      () => "",
      (error) => error.message,
    );
    this.showCount();
  }

  /**
   * @param {"find_next" | "find_previous"} method
   * @param {boolean} mayStay On the match that is selected.
   */
  step(method, mayStay = false) {
    if (!field.value && bar.hidden) return this.open(false);
    this.#ask(this.#view());
    if (field.value) this.#view().edit(method, { wrap_around: true, allow_same: mayStay });
  }

  /** @param {"replace_next" | "replace_all"} method */
  async #replace(method) {
    const view = this.#view();
    const total = this.#ask(view).then(() => view.matches ?? 0);
    view.edit("replace", { chars: replacement.value, escapes: true });
    const done = view.request("edit", { method });
    if (method === "replace_next") view.edit("find_next", { wrap_around: true, allow_same: true });
    const [count] = await Promise.all([total, done]);
    if (method === "replace_all") showMessage(`Replaced ${matches(count)}.`);
  }

  showCount() {
    const count = this.#view().matches ?? 0;
    const found = count ? matches(count) : "No matches";
    const label = part("find-count");
    label.textContent = field.value && (this.#fault ? "Not valid" : found);
    label.title = this.#fault;
    field.setAttribute("aria-invalid", String(Boolean(field.value) && (Boolean(this.#fault) || !count)));
  }
}
