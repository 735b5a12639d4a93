/** Clicks, drags, the wheel and the finger. */

import { focusText } from "../dom.js";
import { listenToScrolling } from "../geometry.js";

/** How far the editor scrolls for one step of the wheel, in cells. */
const STEP = { rows: 3, columns: 6 };
/** While a drag is held outside the text, it is repeated this often, in milliseconds. */
const DRAG_REPEAT = 50;

/**
 * @param {import("./screen.js").Screen} screen
 * @param {import("../connection.js").Connection} connection
 * @param {AbortSignal} signal
 */
export function listenToMouse(screen, connection, signal) {
  const { element } = screen;
  /** The last cell of the drag that is going on. @type {{row: number, column: number} | undefined} */
  let held;
  let repeater = 0;
  /** What has been scrolled and has not come to a step yet, in pixels. */
  const owed = { x: 0, y: 0 };

  /** @param {MouseEvent} event */
  const cellOf = ({ clientX, clientY }) => {
    const { left, top } = element.getBoundingClientRect();
    return {
      row: Math.max(0, Math.min(screen.size.rows - 1, Math.floor((clientY - top) / screen.cell.height))),
      column: Math.max(0, Math.min(screen.size.columns - 1, Math.floor((clientX - left) / screen.cell.width))),
    };
  };
  /**
   * @param {string} button
   * @param {string} action
   * @param {{row: number, column: number}} cell
   */
  const send = (button, action, { row, column }, modifier = "") =>
    connection.send("nvim_input_mouse", [button, action, modifier, 0, row, column]);
  /**
   * @param {MouseEvent} event
   * @param {number} x
   * @param {number} y
   */
  const scroll = (event, x, y) => {
    const axis = Math.abs(x) > Math.abs(y) ? "x" : "y";
    const step = axis === "x" ? STEP.columns * screen.cell.width : STEP.rows * screen.cell.height;
    const [back, forth] = axis === "x" ? ["left", "right"] : ["up", "down"];
    owed[axis] += axis === "x" ? x : y;
    for (; Math.abs(owed[axis]) >= step; owed[axis] -= Math.sign(owed[axis]) * step) {
      send("wheel", owed[axis] < 0 ? back : forth, cellOf(event));
    }
  };

  /** @param {MouseEvent} event */
  const press = (event) => {
    event.preventDefault();
    focusText();
    if (event.button !== 0) return;
    held = cellOf(event);
    send("left", "press", held, event.shiftKey ? "S" : "");
  };
  /** @param {MouseEvent} event */
  const move = (event) => {
    if (!held) return;
    const cell = cellOf(event);
    const isOutside = event.clientY < element.getBoundingClientRect().top || cell.row >= screen.size.rows - 2;
    // No row lies above the first to drag to, so the wheel does the scrolling there.
    const drag = () => {
      if (isOutside && cell.row === 0) send("wheel", "up", cell);
      send("left", "drag", cell);
    };
    if (cell.row !== held.row || cell.column !== held.column) send("left", "drag", cell);
    held = cell;
    clearInterval(repeater);
    if (isOutside) repeater = setInterval(drag, DRAG_REPEAT);
  };
  const release = () => {
    clearInterval(repeater);
    if (held) send("left", "release", held);
    held = undefined;
  };

  element.addEventListener("mousedown", press, { signal });
  addEventListener("mousemove", move, { signal });
  addEventListener("mouseup", release, { signal });
  signal.addEventListener("abort", () => clearInterval(repeater));
  listenToScrolling(element, scroll, signal);
}
