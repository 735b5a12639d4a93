/** The completion menu. */

import { choose, make, part } from "./dom.js";

const TALLEST = 260;

/**
 * Returns what it does at each `redraw` event.
 * @param {import("./screen.js").Screen} screen
 * @param {import("./connection.js").Connection} editor
 * @returns {Record<string, (...args: any[]) => void>}
 */
export function completionMenu(screen, editor) {
  const menu = part("completion");
  let selected = -1;

  /**
   * @param {string[]} item
   * @param {number} index
   */
  const entry = ([word, kind, note], index) => {
    const item = make("li", { role: "option" }, make("span", {}, word), make("small", {}, `${kind} ${note}`.trim()));
    item.addEventListener("click", () => {
      editor.press(`${(index < selected ? "<Up>" : "<Down>").repeat(Math.abs(index - selected))}<C-y>`);
    });
    return item;
  };
  /** @param {number} index */
  const select = (index) => {
    selected = index;
    choose(menu, index);
  };

  // Neither is meant for the text behind it.
  menu.addEventListener("wheel", (event) => event.stopPropagation(), { passive: true });
  menu.addEventListener("mousedown", (event) => {
    event.preventDefault();
    event.stopPropagation();
  });

  return {
    popupmenu_show(items, index, row, column) {
      const { width, height } = screen.cell;
      const [above, below] = [row * height, screen.element.clientHeight - (row + 1) * height];
      const goesBelow = below >= Math.min(above, TALLEST, (items.length + 1) * (height + 2));
      menu.replaceChildren(...items.map(entry));
      menu.hidden = false;
      Object.assign(menu.style, {
        left: "0",
        top: goesBelow ? `${above + height}px` : "",
        bottom: goesBelow ? "" : `${below + height}px`,
        maxHeight: `${Math.min(TALLEST, goesBelow ? below : above)}px`,
      });
      menu.style.left = `${Math.max(12, Math.min(column * width, screen.element.clientWidth - menu.offsetWidth))}px`;
      select(index);
    },
    popupmenu_select: select,
    popupmenu_hide: () => (menu.hidden = true),
  };
}
