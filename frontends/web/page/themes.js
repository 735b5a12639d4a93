/** The choice of a theme. Until one is made, it follows the system. */

import { showProblem } from "./dialogs.js";
import { quoted } from "./documents.js";
import { make, recall, remember, typedPart } from "./dom.js";

const LIGHT = "InspiredGitHub";
const DARK = "Catppuccin-Mocha";

/**
 * Returns what sets it up for a session.
 * @param {import("./connection.js").Connection} editor
 * @param {() => void} focusEditor
 */
export function themeMenu(editor, focusEditor) {
  const menu = typedPart("theme", HTMLSelectElement);
  const isDark = matchMedia("(prefers-color-scheme: dark)");
  const system = menu.appendChild(make("option", { value: "" }, "System theme"));

  const apply = () => {
    const name = menu.value || (isDark.matches ? DARK : LIGHT);
    return editor.request("nvim_command", `execute 'colorscheme' ${quoted(name)}`).catch(showProblem);
  };
  menu.addEventListener("change", () => {
    remember("localStorage", "theme", menu.value);
    apply();
    focusEditor();
  });
  isDark.addEventListener("change", () => menu.value || apply());

  /** @param {boolean} isResumed A session that goes on has its theme already. */
  return async (isResumed) => {
    /** @type {string[]} */
    const names = await editor.request("nvim_call_function", "getcompletion", ["", "color"]);
    menu.replaceChildren(system, ...names.map((name) => make("option", { value: name }, name.replaceAll("-", " "))));
    menu.value = names.find((name) => name === recall("localStorage", "theme")) ?? "";
    if (!isResumed) await apply();
  };
}
