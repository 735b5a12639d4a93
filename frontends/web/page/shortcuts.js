/** Who gets a key with modifiers: the page, the editor or the browser. */

import { IS_MAC } from "./dom.js";

/**
 * @typedef {"vi" | "ordinary"} Keys
 * @typedef {"save" | "saveAs" | "open" | "find" | "help" | "nextTab" | "previousTab"} Action
 * @typedef {{action: Action} | {keys: string} | undefined} Meaning `undefined` is the browser's.
 */

/** Pasting, so that the page is handed the clipboard; zooming; full screen; reloading; the tools; the tabs. */
const BROWSERS = /^(S-Insert|C-S-v|D-v|C-(?:[-+=0-9]|Tab|S-Tab|S-[ijr])|F5|F11|F12)$/;

/** @type {Record<string, Action>} */
const ALWAYS = {
  "C-s": "save",
  "D-s": "save",
  "C-S-s": "saveAs",
  "D-S-s": "saveAs",
  "D-p": "open",
  "D-o": "open",
  "M-PageDown": "nextTab",
  "M-PageUp": "previousTab",
  F1: "help",
};

/** @type {Record<string, Action>} */
const ORDINARY = { "C-p": "open", "C-o": "open", "C-f": "find" };

/**
 * The editor's names for some ordinary keys. To it, `<C-c>` would also interrupt a save that is running.
 * @type {Record<string, string>}
 */
const ORDINARY_SPELLINGS = {
  "C-BS": "C-w",
  "C-Del": "C-d",
  "C-c": "C-Insert",
  "C-g": "F3",
  "C-S-g": "S-F3",
  "C-S-z": "C-y",
  "S-Del": "C-x",
};
const ORDINARY_EDITS = /^(C-[axyz]|C-Space|(C-)?Insert|(S-)?(F3|CR|Tab|BS)|Del|Esc)$/;
const ORDINARY_MOVES = /^((C-)?(S-)?(Left|Right|Up|Down|Home|End)|(S-)?Page(Up|Down))$/;

/** A browser lets no page have these with Ctrl. @type {Record<string, string>} */
const VI_SPELLINGS = { "M-w": "C-w", "M-n": "C-n", "M-t": "C-t" };

/**
 * The same key as other systems have it.
 * @param {string} chord
 */
function fromMac(chord) {
  /** @type {Record<string, string>} */
  const edges = { Left: "Home", Right: "End", Up: "C-Home", Down: "C-End" };
  const [, shift = "", arrow] = /^D-(S-)?(Left|Right|Up|Down)$/.exec(chord) ?? [];
  return arrow ? edges[arrow].replace(/^(C-)?/, `$1${shift}`) : chord.replace(/^[DM]-/, "C-");
}

/**
 * @param {string} chord
 * @param {Keys} keys
 * @param {string} mode
 * @returns {Meaning}
 */
export function meaningOf(chord, keys, mode) {
  if (BROWSERS.test(chord)) return undefined;
  if (ALWAYS[chord]) return { action: ALWAYS[chord] };
  if (keys === "ordinary") {
    const usual = IS_MAC ? fromMac(chord) : chord;
    if (ORDINARY[usual]) return { action: ORDINARY[usual] };
    if (ORDINARY_SPELLINGS[usual]) return { keys: `<${ORDINARY_SPELLINGS[usual]}>` };
    return ORDINARY_EDITS.test(usual) || ORDINARY_MOVES.test(usual) ? { keys: `<${usual}>` } : undefined;
  }
  if (chord === "C-p" && mode === "normal") return { action: "open" };
  if (chord === "C-S-c" || chord === "D-c") return { keys: mode === "visual" ? '"+y' : "" };
  return chord.startsWith("D-") ? undefined : { keys: `<${VI_SPELLINGS[chord] ?? chord}>` };
}
