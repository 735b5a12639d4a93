/** Questions, and what the page has to say. */

import { make, messageOf, part, typedPart } from "./dom.js";
import { isComposing } from "./keyboard.js";

/** In milliseconds. */
const PROBLEM_TIME = 8000;
let problemTimer = 0;

/** @param {unknown} error */
export function showProblem(error) {
  const problem = part("problem");
  problem.textContent = messageOf(error).replace(/^Vim(\(\w+\))?:/, "");
  problem.hidden = false;
  clearTimeout(problemTimer);
  problemTimer = setTimeout(() => (problem.hidden = true), PROBLEM_TIME);
}

/**
 * Resolves to the answer, or to `undefined` if it is called off. With `text`, that is what was typed.
 * @param {{title: string, detail: string, answers: string[], text?: string}} question
 * @returns {Promise<string | undefined>}
 */
export function ask({ title, detail, answers, text }) {
  const dialog = typedPart("question", HTMLDialogElement);
  const field = typedPart("question-text", HTMLInputElement);
  if (dialog.open) return Promise.resolve(undefined);
  const buttons = [...answers, "Cancel"].map((answer, index) => {
    const button = make("button", index === 0 ? { class: "primary" } : {}, answer);
    button.addEventListener("click", () => dialog.close(index < answers.length ? answer : ""));
    return button;
  });
  part("question-title").textContent = title;
  part("question-detail").textContent = detail;
  part("question-answers").replaceChildren(...buttons);
  field.hidden = text === undefined;
  field.value = text ?? "";
  dialog.returnValue = "";
  dialog.showModal();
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
