/**
 * Turns keys into Vim's notation. Text is taken from a text area and never from a key's event, which is what makes
 * dead keys, AltGr and input methods work.
 */

import { IS_MAC } from "./dom.js";

/** @type {Record<string, string>} */
const NAMES = {
  ArrowDown: "Down",
  ArrowLeft: "Left",
  ArrowRight: "Right",
  ArrowUp: "Up",
  Backspace: "BS",
  Delete: "Del",
  End: "End",
  Enter: "CR",
  Escape: "Esc",
  Home: "Home",
  Insert: "Insert",
  PageDown: "PageDown",
  PageUp: "PageUp",
  Tab: "Tab",
};

/** @type {Record<string, string>} */
const SIGNS = { " ": "Space", "<": "lt", "\\": "Bslash", "|": "Bar" };

/** What a keyboard on a screen does without a key's event. @type {Record<string, string>} */
const EDITS = { deleteContentBackward: "<BS>", deleteContentForward: "<Del>", insertLineBreak: "<CR>" };

/** @param {KeyboardEvent} event */
export function isComposing(event) {
  // Safari ends a composition before the key that ends it, which only this code gives away.
  return event.isComposing || event.keyCode === 229;
}

/**
 * Such as `C-S-z` or `Left`. `undefined` for a key that types text or does nothing.
 * @param {KeyboardEvent} event
 */
export function chordOf(event) {
  const { key, code, ctrlKey, altKey, metaKey, shiftKey } = event;
  if (isComposing(event)) return undefined;
  let name = NAMES[key] ?? /^F\d+$/.exec(key)?.[0];
  let isShifted = shiftKey;
  if (!name) {
    // Windows reports AltGr as Ctrl with Alt, and on a Mac it is Option.
    const isAltGraph = event.getModifierState("AltGraph") || (altKey && (IS_MAC ? !metaKey : ctrlKey));
    if ([...key].length !== 1 || isAltGraph || !(ctrlKey || altKey || metaKey)) return undefined;
    // In a layout of another script, a shortcut goes by the place of its key.
    const latin = key > "~" ? (/^Key(.)$/.exec(code)?.[1] ?? key) : key;
    name = SIGNS[latin] ?? latin.toLowerCase();
    isShifted &&= /^[a-z ]$/i.test(latin);
  }
  return `${metaKey ? "D-" : ""}${ctrlKey ? "C-" : ""}${altKey ? "M-" : ""}${isShifted ? "S-" : ""}${name}`;
}

/**
 * @param {HTMLTextAreaElement} area
 * @param {import("./connection.js").Connection} editor
 * @param {(chord: string) => boolean} takesChord False leaves the key to the browser.
 */
export function listenToKeys(area, editor, takesChord) {
  const flush = () => {
    if (area.value) editor.type(area.value.replaceAll("\n", "\r"));
    area.value = "";
    area.style.width = "";
    area.classList.remove("composing");
  };
  area.addEventListener("keydown", (event) => {
    const chord = chordOf(event);
    if (chord && takesChord(chord)) event.preventDefault();
  });
  area.addEventListener("beforeinput", (event) => {
    const keys = event.isComposing ? undefined : EDITS[event.inputType];
    if (keys) editor.press(keys);
    // The text area's own history holds only what has been sent already.
    if (keys || event.inputType.startsWith("history")) event.preventDefault();
  });
  area.addEventListener("input", (event) => {
    if (!(event instanceof InputEvent && event.isComposing)) return flush();
    area.classList.add("composing");
    area.style.width = "0";
    area.style.width = `${area.scrollWidth + 2}px`;
  });
  area.addEventListener("compositionend", flush);
  area.addEventListener("paste", (event) => {
    event.preventDefault();
    editor.paste(event.clipboardData?.getData("text/plain") ?? "");
  });
}
