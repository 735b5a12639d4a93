/** The search bar of the ordinary keys. It types into the editor's own prompt. */

import { part, typedPart } from "./dom.js";
import { chordOf } from "./keyboard.js";

/**
 * @param {import("./connection.js").Connection} editor
 * @param {() => void} focusEditor
 */
export function findBar(editor, focusEditor) {
  const bar = part("find");
  const field = typedPart("find-text", HTMLInputElement);

  const search = () => editor.press(`<C-f>${field.value.replaceAll("<", "<lt>").replaceAll("\t", "<C-v>\t")}<CR>`);
  const next = () => editor.press("<F3>");
  const previous = () => editor.press("<S-F3>");
  const close = () => {
    if (bar.hidden) return;
    bar.hidden = true;
    editor.notify("nvim_command", "nohlsearch");
    focusEditor();
  };
  const open = () => {
    if (bar.hidden && field.value) search();
    bar.hidden = false;
    field.focus();
    field.select();
  };

  /** @type {Record<string, () => void>} */
  const keys = { CR: next, F3: next, "S-CR": previous, "S-F3": previous, Esc: close, "C-f": open, "D-f": open };
  field.addEventListener("input", search);
  field.addEventListener("keydown", (event) => {
    const act = keys[chordOf(event) ?? ""];
    if (!act) return;
    event.preventDefault();
    act();
  });
  part("find-next").addEventListener("click", next);
  part("find-previous").addEventListener("click", previous);
  part("find-close").addEventListener("click", close);
  return { open, close };
}
