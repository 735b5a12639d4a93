/** What a screen reader gets of the text. */

import { part } from "../dom.js";

/** In characters. */
const LONGEST_LINE = 2000;

let lastPlace = "";

/**
 * Keeps the cursor's line as the description of the text area. It is spoken when the cursor comes to it, and not at each
 * key, which the reader echoes itself.
 * @param {string} place Anything that tells this line from the last.
 * @param {string} text
 */
export function announceLine(place, text) {
  const line = part("current-line");
  const spoken = text.slice(0, LONGEST_LINE).trim() || "Blank";
  if (place === lastPlace && spoken === line.textContent) return;
  line.setAttribute("aria-live", place === lastPlace ? "off" : "polite");
  line.textContent = spoken;
  lastPlace = place;
}
