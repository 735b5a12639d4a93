/** The tab bar. */

import { choose, focusText, lastName, make, part } from "../dom.js";
import { inOrder } from "../input.js";

/** Drawing the same again would take the focus from a tab, or a click from under the pointer. */
let drawn = "";

/**
 * @param {import("../editor.js").Editor} editor
 * @param {import("../documents.js").Documents} documents
 */
export function showTabs({ tabs, current }, documents) {
  const state = JSON.stringify([tabs, current]);
  if (state === drawn) return;
  drawn = state;

  /**
   * @param {import("../editor.js").Tab} tab
   * @param {number} index
   */
  const entry = ({ path, isUnsaved }, index) => {
    const label = lastName(path) || "Untitled";
    const mark = isUnsaved ? " (unsaved)" : "";
    const closer = make("button", { class: "icon", "aria-label": `Close ${label}` }, "×");
    const title = `${documents.relative(path) || label}${mark}`;
    const attributes = { role: "tab", tabindex: "0", class: isUnsaved ? "tab unsaved" : "tab", title };
    const tab = make("div", { ...attributes, "aria-label": label + mark }, make("span", {}, label), closer);
    const close = () => inOrder(() => documents.close(index));
    tab.addEventListener("click", ({ target }) => {
      focusText();
      if (target === closer) close();
      else inOrder(() => documents.show(index));
    });
    tab.addEventListener("auxclick", ({ button }) => button === 1 && close());
    tab.addEventListener("keydown", (event) => {
      if (event.target !== tab || !["Enter", " "].includes(event.key)) return;
      event.preventDefault();
      tab.click();
    });
    return tab;
  };

  const bar = part("tabs");
  if (bar.contains(document.activeElement)) focusText();
  bar.replaceChildren(...tabs.map(entry));
  choose(bar, current);
  part("welcome").hidden = !tabs[current]?.isBlank;
}
