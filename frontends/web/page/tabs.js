/** The tab bar and the title. */

import { showProblem } from "./dialogs.js";
import { choose, lastName, make, part } from "./dom.js";

/**
 * Returns what it does at each `redraw` event.
 * @param {import("./documents.js").Documents} documents
 * @returns {Record<string, (...args: any[]) => void>}
 */
export function tabBar(documents) {
  const bar = part("tabs");
  let isStale = false;
  let isAsking = false;

  /**
   * @param {import("./documents.js").Tab} tab
   * @param {number} index
   */
  const entry = ({ name, isUnsaved }, index) => {
    const label = lastName(name) || "Untitled";
    const closer = make("button", { class: "icon", "aria-label": `Close ${label}` }, "×");
    const title = `${name || label}${isUnsaved ? " (unsaved)" : ""}`;
    const attributes = { role: "tab", class: isUnsaved ? "tab unsaved" : "tab", title };
    const tab = make("div", attributes, make("span", {}, label), closer);
    const close = () => documents.close(index).catch(showProblem);
    tab.addEventListener("click", ({ target }) => {
      if (target === closer) close();
      else documents.run(`tabnext ${index + 1}`).catch(showProblem);
    });
    tab.addEventListener("auxclick", ({ button }) => button === 1 && close());
    return tab;
  };

  // The events do not say which tabs are unsaved, so they only tell when to ask.
  const refresh = async () => {
    isStale = true;
    if (isAsking) return;
    isAsking = true;
    while (isStale) {
      isStale = false;
      // If the connection drops, all the events come again.
      const found = await documents.survey().catch(() => undefined);
      if (!found) continue;
      const { tabs, current } = found;
      bar.replaceChildren(...tabs.map(entry));
      choose(bar, current);
      const { name, isUnsaved, isEmpty, windows } = tabs[current];
      part("welcome").hidden = Boolean(name) || isUnsaved || !isEmpty || windows > 1;
    }
    isAsking = false;
  };

  return {
    tabline_update: refresh,
    set_title(title) {
      document.title = title;
      refresh();
    },
  };
}
