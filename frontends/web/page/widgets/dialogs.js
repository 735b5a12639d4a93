/** Questions that must be answered before anything else. */

import { make, part, typedPart } from "../dom.js";
import { isComposing } from "../keyboard.js";

/**
 * Resolves to the answer, or to `undefined` if it is called off. With `text`, that is what was typed.
 * The `destructive` answer never has the focus, so no key that was meant for the text can give it.
 * @param {{title: string, detail?: string, answers?: string[], destructive?: string, text?: string}} question
 * @returns {Promise<string | undefined>}
 */
export function ask({ title, detail = "", answers = [], destructive, text }) {
  const dialog = typedPart("question", HTMLDialogElement);
  const field = typedPart("question-text", HTMLInputElement);
  if (dialog.open) return Promise.resolve(undefined);
  /**
   * @param {string} label
   * @param {string} kind
   */
  const button = (label, kind, answer = label) => {
    const made = make("button", { class: kind }, label);
    made.addEventListener("click", () => dialog.close(answer));
    return made;
  };
  const buttons = [...answers.map((answer) => button(answer, "primary")), button("Cancel", "", "")];
  if (destructive) buttons.push(button(destructive, "destructive"));
  part("question-title").textContent = title;
  part("question-detail").textContent = detail;
  part("question-answers").replaceChildren(...buttons);
  field.hidden = text === undefined;
  field.value = text ?? "";
  dialog.returnValue = "";
  dialog.showModal();
  (field.hidden ? buttons[0] : field).focus();
  field.select();

  /** @param {KeyboardEvent} event */
  const accept = (event) => {
    if (event.key !== "Enter" || isComposing(event)) return;
    event.preventDefault();
    buttons[0].click();
  };
  field.addEventListener("keydown", accept);
  return new Promise((resolve) => {
    const finish = () => {
      field.removeEventListener("keydown", accept);
      resolve((dialog.returnValue && (field.hidden ? dialog.returnValue : field.value)) || undefined);
    };
    dialog.addEventListener("close", finish, { once: true });
  });
}
