/** Draws the rows of one view that are in sight, and its cursors. */

import { make, part } from "../dom.js";
import { listenToScrolling, measureCell, snap, watchSize } from "../geometry.js";
import { bodyOf, byteAt, indexer } from "./cache.js";
import { edgeAt, indicesAt } from "./measure.js";
import { elementsOf, peerColour, pictureOf } from "./paint.js";
import { Scrollbar } from "./scrollbar.js";
import { compare } from "./view.js";

/** Beside the digits of a line number, in characters: two for a sign, and a gap. */
const GUTTER_MARGIN = 3;
/** Kept free at the right, in characters: for the cursor, and for a space that hangs past the edge. */
const RIGHT_MARGIN = 2;

/** @typedef {import("./cache.js").Point} Point */

export class Screen {
  element = part("screen");
  /** By id. @type {Map<number, Partial<CSSStyleDeclaration>>} */
  styles = new Map();
  /** @type {import("./view.js").View | undefined} */
  view;
  cell;
  #rows = part("rows");
  /** What each row's element shows. @type {WeakMap<Element, string>} */
  #pictures = new WeakMap();
  /** The row in the first element. */
  #first = 0;
  #isDue = false;
  #scrollbar;
  #onDrawn;
  #signal;

  /**
   * @param {() => void} onDrawn
   * @param {AbortSignal} signal
   */
  constructor(onDrawn, signal) {
    this.#onDrawn = onDrawn;
    this.#signal = signal;
    this.cell = measureCell(this.element);
    this.#scrollbar = new Scrollbar((share) => this.#scrollTo(share * (this.view?.lastTop ?? 0)), signal);
    const refit = () => {
      this.cell = measureCell(this.element);
      this.refresh();
    };
    watchSize(this.element, refit, signal);
    listenToScrolling(this.element, (_, x, y) => this.scrollBy(x, y), signal);
    signal.addEventListener("abort", () => {
      this.#rows.replaceChildren();
      this.#rows.removeAttribute("style");
      part("carets").replaceChildren();
      part("cursor").hidden = false;
    });
  }

  /** With a fraction. */
  get rowsInSight() {
    return this.element.clientHeight / this.cell.height;
  }

  get #gutterWidth() {
    return Math.ceil(((this.view?.digits ?? 0) + GUTTER_MARGIN) * this.cell.advance);
  }

  get #textWidth() {
    const margins = this.#gutterWidth + this.#scrollbar.width + RIGHT_MARGIN * this.cell.advance;
    return Math.max(4 * this.cell.advance, this.element.clientWidth - margins);
  }

  /** Tells the view its size, and draws it with the next frame. */
  refresh() {
    this.view?.fit(this.rowsInSight, this.#textWidth);
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      if (this.view && !this.#signal.aborted) this.#draw(this.view);
    });
  }

  /**
   * For work that needs to know where things are on the screen.
   * @param {() => void} work
   */
  afterDrawing(work) {
    this.refresh();
    requestAnimationFrame(work);
  }

  /**
   * In pixels.
   * @param {number} x
   * @param {number} y
   */
  scrollBy(x, y) {
    const { view } = this;
    if (!view) return;
    if (Math.abs(x) > Math.abs(y)) {
      const widest = Math.max(0, ...[...this.#rows.querySelectorAll(".text")].map((text) => text.scrollWidth));
      const farthest = Math.max(view.left, widest - this.#textWidth - RIGHT_MARGIN * this.cell.advance);
      view.left = Math.max(0, Math.min(view.left + x, farthest));
    }
    this.#scrollTo(view.top + y / this.cell.height);
  }

  /** @param {number} top */
  #scrollTo(top) {
    this.view?.scrollTo(top);
    this.refresh();
  }

  /**
   * The text at a place in the window: the character `under` it, and the `nearest` place for a cursor.
   * A place below the last row is the end of the text.
   * @param {number} x
   * @param {number} y
   */
  pointsAt(x, y) {
    const last = this.#first + this.#rows.children.length - 1;
    const pointed = this.#first + Math.floor((y - this.#rows.getBoundingClientRect().top) / this.cell.height);
    const row = Math.max(this.#first, Math.min(pointed, last));
    const text = this.#textOf(row);
    const held = this.view?.rows.get(row);
    if (!text || !held) return undefined;
    const isBelow = pointed > last && last === (this.view?.rows.height ?? 0) - 1;
    const { under, nearest, isOnText } = indicesAt(text, isBelow ? Infinity : x);
    // The end of a wrapped row is the start of the next, so a click stops before the space that it wraps at.
    const isWrapped = !held.text.endsWith("\n") && this.view?.rows.get(row + 1) && held.text.endsWith(" ");
    /** @param {number} index */
    const point = (index) => ({
      row,
      byte: byteAt(held.text, Math.min(index, bodyOf(held).length - Number(!!isWrapped))),
    });
    return { under: point(under), nearest: point(nearest), isOnText };
  }

  /**
   * Where a cursor there would be in the window. `undefined` if its row is not drawn.
   * @param {Point} point
   */
  boxOf({ row, byte }) {
    const text = this.#textOf(row);
    const held = this.view?.rows.get(row);
    if (!text || !held) return undefined;
    const top = this.#rows.getBoundingClientRect().top + (row - this.#first) * this.cell.height;
    return new DOMRect(edgeAt(text, indexer(bodyOf(held))(byte)), top, 0, this.cell.height);
  }

  /** @param {number} row */
  #textOf(row) {
    return this.#rows.children[row - this.#first]?.querySelector(".text");
  }

  /** @param {import("./view.js").View} view */
  #draw(view) {
    this.#scrollbar.show(view.top, view.lastTop, this.rowsInSight);
    const top = view.drawableTop();
    if (top === undefined) return;
    this.#first = Math.floor(top);
    const count = Math.min(view.rows.height, Math.ceil(top + this.rowsInSight)) - this.#first;
    while (this.#rows.children.length > count) this.#rows.lastChild?.remove();
    while (this.#rows.children.length < count) this.#rows.append(make("div", {}));
    [...this.#rows.children].forEach((element, at) => {
      const picture = pictureOf(view, this.#first + at, this.styles);
      const summary = JSON.stringify(picture);
      if (this.#pictures.get(element) !== summary) element.replaceChildren(...elementsOf(picture));
      this.#pictures.set(element, summary);
      element.classList.toggle("current", this.#first + at === view.cursor.row);
    });
    const { style } = this.#rows;
    style.translate = `0 ${snap((this.#first - top) * this.cell.height)}px`;
    style.tabSize = String(view.settings.tab_size ?? 4);
    style.setProperty("--gutter", `${this.#gutterWidth}px`);
    style.setProperty("--left", `${view.left}px`);
    if (view.isRevealing) this.#followCursorAcross(view);
    this.#drawCursors(view);
    this.#onDrawn();
  }

  /** @param {import("./view.js").View} view */
  #followCursorAcross(view) {
    const box = this.boxOf(view.cursor);
    if (!box) return;
    const x = box.left - this.element.getBoundingClientRect().left - this.#gutterWidth + view.left;
    const room = this.#textWidth + RIGHT_MARGIN * this.cell.advance - 2;
    if (x < view.left || x > view.left + room) view.left = x <= room ? 0 : Math.round(x - room / 2);
    view.isRevealing = false;
    this.#rows.style.setProperty("--left", `${view.left}px`);
  }

  /** @param {import("./view.js").View} view */
  #drawCursors(view) {
    const origin = this.element.getBoundingClientRect();
    /** @param {Point} point */
    const placeOf = (point) => {
      const box = this.boxOf(point);
      const isShown = box && box.left - origin.left >= this.#gutterWidth - 1;
      return isShown ? { left: `${snap(box.left - origin.left)}px`, top: `${box.top - origin.top}px` } : undefined;
    };
    const own = view.rows.cursors().filter((point) => compare(point, view.cursor) !== 0);
    const carets = [
      ...own.map((point) => ({ place: placeOf(point), caret: make("div", {}) })),
      ...view.peers.map(({ point, payload }) => ({ place: placeOf(point), caret: peerCaret(payload) })),
    ].filter(({ place }) => place);
    const primary = placeOf(view.cursor);

    for (const { caret, place } of carets) Object.assign(caret.style, place);
    part("carets").replaceChildren(...carets.map(({ caret }) => caret));
    const cursor = part("cursor");
    cursor.hidden = !primary;
    cursor.textContent = "";
    cursor.dataset.shape = "vertical";
    cursor.style.width = `${this.cell.advance}px`;
    for (const { style } of [cursor, part("typing")]) Object.assign(style, primary);
  }
}

/** @param {{client_id?: number}} peer */
function peerCaret({ client_id: id }) {
  const caret = make("div", { class: "peer" });
  caret.style.backgroundColor = peerColour(id);
  return caret;
}
