/** Which keys go to vi, and how it spells them. */

import { usualChord } from "../keyboard.js";

/** Saving, the palette, the tabs, help and the toolbar. F12 opens the browser's tools. */
const PAGES = /^(C-s|C-S-[sp]|M-p|M-S-w|M-Page(Up|Down)|F1|F6|F12)$/;

/** A browser lets no page have these with Ctrl. @type {Record<string, string>} */
const SPELLINGS = { "M-w": "C-w", "M-n": "C-n", "M-t": "C-t" };

/** What vi's own ordinary keys call them. To vi, `<C-c>` would be an interrupt. @type {Record<string, string>} */
const ORDINARY_SPELLINGS = { "C-BS": "C-w", "C-Del": "C-d", "C-c": "C-Insert", "C-S-z": "C-y", "S-Del": "C-x" };

/**
 * The commands of the palette, the menu and the toolbar: a title, the keys to show, and those to press in any mode.
 * @type {[string, string, string][]}
 */
export const COMMANDS = [
  ["Undo", "u", "<C-\\><C-N>u"],
  ["Redo", "C-r", "<C-\\><C-N><C-r>"],
  ["Select all", "ggVG", "<C-\\><C-N>ggVG"],
  ["Find", "/", "<C-\\><C-N>/"],
  ["Replace", ":%s", "<C-\\><C-N>:%s/"],
  ["Describe what is at the cursor", "K", "<C-\\><C-N>K"],
  ["Go to the definition", "gd", "<C-\\><C-N>gd"],
  ["Rename the symbol", ":Rename", "<C-\\><C-N>:Rename "],
  ["Next change", "]c", "<C-\\><C-N>]c"],
  ["Previous change", "[c", "<C-\\><C-N>[c"],
  ["Show the change at the cursor", ":Change", "<C-\\><C-N>:Change<CR>"],
  ["Keep the change at the cursor", ":Keep", "<C-\\><C-N>:Keep<CR>"],
  ["Revert the change at the cursor", ":Revert", "<C-\\><C-N>:Revert<CR>"],
  ["List the changes", ":Changes", "<C-\\><C-N>:Changes<CR>"],
  ["Who wrote this?", ":Blame", "<C-\\><C-N>:Blame<CR>"],
  ["Format the file", ":Format", "<C-\\><C-N>:Format<CR>"],
];

/**
 * In Vim's notation. `undefined` leaves the key to the page and the browser.
 * @param {string} chord
 * @param {import("../editor.js").Keys} keys
 * @param {string} mode
 */
export function spell(chord, keys, mode) {
  if (keys === "ordinary") {
    const usual = usualChord(chord);
    return PAGES.test(usual) || /^C-[pov]$/.test(usual) ? undefined : `<${ORDINARY_SPELLINGS[usual] ?? usual}>`;
  }
  if (chord === "C-S-c" || chord === "D-c") return mode === "visual" ? '"+y' : "";
  if (PAGES.test(chord) || chord.startsWith("D-") || (chord === "C-p" && mode === "normal")) return undefined;
  return `<${SPELLINGS[chord] ?? chord}>`;
}
