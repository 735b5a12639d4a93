/** Clicks and drags, as the core's gestures. */

import { focusText, IS_MAC } from "../dom.js";
import { compare, covers } from "./view.js";

/** While a drag is held outside the text, it scrolls this often, in milliseconds. */
const DRAG_REPEAT = 30;
/** By the number of clicks. */
const GRANULARITIES = ["point", "word", "line"];

/**
 * @param {import("./screen.js").Screen} screen
 * @param {object} listener
 * @param {() => void} listener.onPress
 * @param {() => void} listener.onFollow For a Ctrl-click.
 * @param {() => void} listener.onMark For a click on the mark of a change.
 * @param {AbortSignal} signal
 */
export function listenToMouse(screen, { onPress, onFollow, onMark }, signal) {
  /** The drag that is going on. @type {{granularity: string, last: import("./cache.js").Point} | undefined} */
  let drag;
  let repeater = 0;

  /**
   * A word is the one under the pointer, even on the right half of its last letter.
   * @param {string} granularity
   * @param {number} x
   * @param {number} y
   */
  const pointFor = (granularity, x, y) => screen.pointsAt(x, y)?.[granularity === "point" ? "nearest" : "under"];
  /**
   * @param {import("./cache.js").Point} point
   * @param {unknown} ty
   */
  const gesture = ({ row, byte }, ty) => screen.view?.edit("gesture", { line: row, col: byte, ty });

  /** @param {MouseEvent} event */
  const press = (event) => {
    event.preventDefault();
    focusText();
    onPress();
    const isInGutter = event.target instanceof Element && event.target.closest(".gutter");
    const granularity = isInGutter ? "line" : (GRANULARITIES[Math.max(0, event.detail - 1)] ?? "line");
    const point = pointFor(granularity, event.clientX, event.clientY);
    if (!point) return;
    if (event.button === 2 || (IS_MAC && event.ctrlKey)) {
      // The menu is about the selection, if that is where the click was.
      const isSelected = screen.view?.annotationsIn("selection", point.row).some((it) => covers(it, point));
      if (!isSelected) gesture(point, "point_select");
    } else if (event.target instanceof Element && event.target.closest(".change")) {
      gesture(point, "point_select");
      onMark();
    } else if (event.button === 0 && (event.ctrlKey || event.metaKey)) {
      gesture(pointFor("word", event.clientX, event.clientY) ?? point, "point_select");
      onFollow();
    } else if (event.button === 0) {
      gesture(
        point,
        event.shiftKey ? { select_extend: { granularity } } : { select: { granularity, multi: event.altKey } },
      );
      drag = { granularity, last: point };
    }
  };

  /** @param {MouseEvent} event */
  const move = ({ clientX, clientY }) => {
    clearInterval(repeater);
    const { top, bottom } = screen.element.getBoundingClientRect();
    const y = Math.max(top, Math.min(clientY, bottom - 1));
    const extend = () => {
      const point = drag && pointFor(drag.granularity, clientX, y);
      if (!drag || !point || compare(point, drag.last) === 0) return;
      drag.last = point;
      gesture(point, "drag");
    };
    const scroll = () => {
      screen.scrollBy(0, clientY - y);
      extend();
    };
    extend();
    if (drag && y !== clientY) repeater = setInterval(scroll, DRAG_REPEAT);
  };

  const release = () => {
    clearInterval(repeater);
    drag = undefined;
  };

  screen.element.addEventListener("mousedown", press, { signal });
  addEventListener("mousemove", (event) => drag && move(event), { signal });
  addEventListener("mouseup", release, { signal });
  signal.addEventListener("abort", release);
}
