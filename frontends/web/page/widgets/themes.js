/** The choice of a theme. Until one is made, it follows the system. */

import { focusText, make, recall, remember, typedPart } from "../dom.js";
import { inOrder } from "../input.js";

const LIGHT = "InspiredGitHub";
const DARK = "Catppuccin Mocha";

const menu = typedPart("theme", HTMLSelectElement);
const isDark = matchMedia("(prefers-color-scheme: dark)");

/** Vi spells a theme's name without spaces or brackets. @param {string} name */
function keyOf(name) {
  return name.replace(/[^\p{L}\d]/gu, "");
}

/**
 * Fills the menu with the editor's themes, and gives it the chosen one.
 * @param {import("../editor.js").Editor} editor
 */
export async function applyTheme(editor, chosen = recall("localStorage", "theme") ?? "") {
  const names = await editor.themes();
  /** @param {string} wanted */
  const find = (wanted) => names.find((name) => keyOf(name) === keyOf(wanted));
  const options = names.map((name) => make("option", { value: name }, name.replaceAll("-", " ")));
  menu.replaceChildren(make("option", { value: "" }, "System theme"), ...options);
  menu.value = find(chosen) ?? "";
  await editor.setTheme(menu.value || (find(isDark.matches ? DARK : LIGHT) ?? LIGHT));
}

/** @param {import("../workspace.js").Workspace} workspace */
export function listenToThemeMenu(workspace) {
  const apply = () => inOrder(() => applyTheme(workspace.editor, menu.value));
  menu.addEventListener("change", () => {
    remember("localStorage", "theme", menu.value);
    apply();
    if (!menu.matches(":focus-visible")) focusText();
  });
  isDark.addEventListener("change", () => menu.value || apply());
}

/** @param {number} rgb */
export function cssColour(rgb) {
  return `#${(rgb & 0xffffff).toString(16).padStart(6, "0")}`;
}

/**
 * Every other colour of the page follows from these two.
 * @param {number} ink
 * @param {number} paper
 */
export function showColours(ink, paper) {
  const { style } = document.documentElement;
  style.setProperty("--ink", cssColour(ink));
  style.setProperty("--paper", cssColour(paper));
  style.colorScheme = ((paper >> 8) & 0xff) < 0x80 ? "dark" : "light";
}
