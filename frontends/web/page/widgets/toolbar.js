/** The buttons above the text. Each names its command in `data-command`. */

import { runCommand } from "../commands.js";
import { focusText, part, typedPart } from "../dom.js";

/** Moves the focus on: from the text to the toolbar, to the notices if there are any, and back. */
export function cycleFocus() {
  const notice = part("offers").querySelector("button:not(.destructive)");
  if (document.activeElement === part("typing")) part("open").focus();
  else if (notice instanceof HTMLElement && part("bar").contains(document.activeElement)) notice.focus();
  else focusText();
}

/** @param {() => import("../editor.js").Command[]} commands */
export function listenToToolbar(commands) {
  const bar = part("bar");
  for (const button of bar.querySelectorAll("button[data-command]")) {
    button.addEventListener("click", () => {
      focusText();
      runCommand(commands().find(({ title }) => title === button.getAttribute("data-command")));
    });
  }
  // A click on the bar leaves the keys with the text.
  bar.addEventListener("mousedown", (event) => {
    if (event.target instanceof Element && event.target.closest("select")) return;
    event.preventDefault();
    focusText();
  });
  for (const area of [bar, part("offers")])
    area.addEventListener("keydown", ({ key }) => key === "Escape" && focusText());
  part("to-review").addEventListener("click", focusText);
  const help = typedPart("help", HTMLDialogElement);
  help.addEventListener("click", ({ target }) => (target === help || target === part("close-help")) && help.close());
}
