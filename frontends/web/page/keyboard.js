/**
 * Names keys as Vim does. Text is taken from a text area and never from a key's event, which is what makes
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
const EDITS = { deleteContentBackward: "BS", deleteContentForward: "Del", insertLineBreak: "CR" };

/** @type {Record<string, string>} */
const TEXTS = { CR: "\n", "S-CR": "\n", Tab: "\t", BS: "\b" };

/** @type {Record<string, string>} */
const LABELS = { C: IS_MAC ? "⌘" : "Ctrl", M: "Alt", S: "Shift", BS: "Backspace", CR: "Enter", Del: "Delete" };

/**
 * Pasting, so that the page is handed the clipboard; zooming; full screen; reloading; the tools; the tabs; the menu.
 * @param {string} chord
 */
export function isBrowsers(chord) {
  return /^(S-Insert|C-S-v|D-v|C-(?:[-+=0-9]|Tab|S-Tab|S-[ijr])|F5|F11|S-F10)$/.test(chord);
}

/**
 * What a key types, for the record of what was not delivered. Backspace is `\b`.
 * @param {string} chord
 */
export function textOfChord(chord) {
  return TEXTS[chord] ?? "";
}

/**
 * A Mac's key as other systems have it.
 * @param {string} chord
 */
export function usualChord(chord) {
  if (!IS_MAC) return chord;
  /** @type {Record<string, string>} */
  const edges = { Left: "Home", Right: "End", Up: "C-Home", Down: "C-End" };
  const [, shift = "", arrow] = /^D-(S-)?(Left|Right|Up|Down)$/.exec(chord) ?? [];
  if (arrow) return edges[arrow].replace(/^(C-)?/, `$1${shift}`);
  return chord.replace(/^D-M-/, "M-").replace(/^(D-|M-(?=(S-)?(Left|Right|BS|Del)$))/, "C-");
}

/**
 * Such as `Ctrl+Shift+Z`.
 * @param {import("./editor.js").Command} command
 */
export function labelOfKeys({ keys = "", hint }) {
  const chord = hint ?? keys.split(" ")[0];
  if (!/^([CMS]-\S+$|[A-Z]\w+$)/.test(chord)) return chord;
  return chord
    .split(/-(?=.)/)
    .map((name) => LABELS[name] ?? name[0].toUpperCase() + name.slice(1))
    .join("+");
}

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
 * @param {object} listener
 * @param {(text: string) => void} listener.type
 * @param {(text: string) => void} listener.paste
 * @param {(chord: string) => boolean} listener.press False leaves the key to the page and the browser.
 */
export function listenToKeys(area, { type, paste, press }) {
  const flush = () => {
    if (area.value) type(area.value);
    area.value = "";
    area.style.width = "";
    area.classList.remove("composing");
  };
  area.addEventListener("keydown", (event) => {
    const chord = chordOf(event);
    if (chord && press(chord)) event.preventDefault();
  });
  area.addEventListener("beforeinput", (event) => {
    const chord = event.isComposing ? undefined : EDITS[event.inputType];
    if (chord) press(chord);
    // The text area's own history holds only what has been sent already.
    if (chord || event.inputType.startsWith("history")) event.preventDefault();
  });
  area.addEventListener("input", (event) => {
    if (!(event instanceof InputEvent && event.isComposing)) return flush();
    area.classList.add("composing");
    area.style.width = "0";
    area.style.width = `${area.scrollWidth + 2}px`;
  });
  area.addEventListener("compositionend", flush);
  // When a click closes a dialog, Chromium gives the focus back but leaves the caret there, and keys would type nothing.
  area.addEventListener("focus", () => area.select());
  area.addEventListener("paste", (event) => {
    event.preventDefault();
    paste(event.clipboardData?.getData("text/plain") ?? "");
  });
}
