/** Draws the grid as text in the page, which the browser keeps sharp at any pixel ratio. */

import { make, part } from "../dom.js";
import { measureCell, watchSize } from "../geometry.js";
import { announceLine } from "../widgets/reader.js";
import { cssColour, showColours } from "../widgets/themes.js";
import { Grid } from "./cells.js";

/** The most that the editor draws. */
const MOST_COLUMNS = 2000;
const MOST_ROWS = 1000;

/**
 * @typedef {{foreground?: number, background?: number, special?: number} & Record<string, unknown>} Look
 * @typedef {import("./cells.js").Cell} Cell
 */

/**
 * @param {number | undefined} number
 * @param {string} otherwise
 */
function colour(number, otherwise = "") {
  return number === undefined ? otherwise : cssColour(number);
}

/**
 * @param {Look} look
 * @returns {Partial<CSSStyleDeclaration>}
 */
function styleOf(look) {
  const [ink, paper] = [colour(look.foreground, "var(--ink)"), colour(look.background, "var(--paper)")];
  const lines = [(look.underline || look.undercurl) && "underline", look.strikethrough && "line-through"];
  return {
    color: look.reverse ? paper : ink,
    backgroundColor: look.reverse ? ink : colour(look.background),
    fontWeight: look.bold ? "bold" : "",
    fontStyle: look.italic ? "italic" : "",
    textDecorationLine: lines.filter(Boolean).join(" "),
    textDecorationStyle: look.undercurl ? "wavy" : "",
    textDecorationColor: colour(look.special),
  };
}

/** Whether it is sure to be one cell wide in the font. @param {Cell} cell */
function isPlain({ text }) {
  return text.length === 1 && text <= "~";
}

export class Screen {
  element = part("screen");
  /** In CSS pixels. */
  cell = { width: 8, height: 20 };
  /** What fits. */
  size = { columns: 0, rows: 0 };
  mode = "normal";
  #grid = new Grid();
  /** @type {Map<number, Partial<CSSStyleDeclaration>>} */
  #styles = new Map();
  /** @type {{cursor_shape?: string}[]} */
  #modes = [];
  #shape = "block";
  #cursor = { row: 0, column: 0 };
  #colours = { ink: 0, paper: 0xffffff };
  #rows = part("rows");
  #isDue = false;
  #isHeld = true;
  #signal;

  /**
   * @param {() => void} onResize
   * @param {AbortSignal} signal
   */
  constructor(onResize, signal) {
    this.#signal = signal;
    this.#measure();
    watchSize(this.element, () => this.#measure() && onResize(), signal);
  }

  /** By the name of the event. @type {Record<string, (...args: any[]) => void>} */
  events = {
    grid_resize: (_, width, height) => this.#grid.resize(width, height),
    grid_clear: () => this.#grid.clear(),
    grid_line: (_, row, column, runs) => this.#grid.write(row, column, runs),
    grid_scroll: (_, top, bottom, left, right, rows) => this.#grid.scroll([top, bottom, left, right], rows),
    grid_cursor_goto: (_, row, column) => (this.#cursor = { row, column }),
    hl_attr_define: (id, look) => this.#styles.set(id, styleOf(look)),
    default_colors_set: (ink, paper) => (this.#colours = { ink, paper }),
    mode_info_set: (_, modes) => (this.#modes = modes),
    mode_change: (name, index) => {
      this.mode = name;
      this.#shape = this.#modes[index]?.cursor_shape ?? "block";
    },
    flush: () => this.#drawSoon(),
  };

  /** Nothing is drawn before this, so that the first screen has its theme. */
  start() {
    if (this.#isHeld) this.#rows.replaceChildren();
    this.#isHeld = false;
    this.#drawSoon();
  }

  /**
   * Where a cell is in the window.
   * @param {number} row
   * @param {number} column
   */
  boxOf(row, column) {
    const { left, top } = this.element.getBoundingClientRect();
    const { width, height } = this.cell;
    return new DOMRect(left + column * width, top + row * height, width, height);
  }

  /** Returns whether another number of cells fits. */
  #measure() {
    const { advance, width, height } = measureCell(this.element);
    this.cell = { width, height };
    this.element.style.setProperty("--spacing", `${width - advance}px`);
    this.#grid.touchAll();
    this.#drawSoon();

    const old = this.size;
    this.size = {
      columns: Math.min(MOST_COLUMNS, Math.max(1, Math.floor(this.element.clientWidth / width))),
      rows: Math.min(MOST_ROWS, Math.max(1, Math.floor(this.element.clientHeight / height))),
    };
    return old.columns !== this.size.columns || old.rows !== this.size.rows;
  }

  #drawSoon() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      if (!this.#isHeld && !this.#signal.aborted && this.#grid.width > 0) this.#draw();
    });
  }

  #draw() {
    const { rows, stale } = this.#grid;
    while (this.#rows.children.length > rows.length) this.#rows.lastChild?.remove();
    while (this.#rows.children.length < rows.length) this.#rows.append(make("div", {}));
    for (const row of stale) this.#rows.children[row]?.replaceChildren(...this.#spansOf(rows[row]));
    stale.clear();
    this.#drawCursor();
    showColours(this.#colours.ink, this.#colours.paper);
  }

  /** @param {Cell[]} cells */
  #spansOf(cells) {
    const spans = [];
    for (let start = 0, end = 0; start < cells.length; start = end) {
      const first = cells[start];
      /** @param {Cell} next */
      const joins = (next) => next.text === "" || (isPlain(first) && isPlain(next) && next.look === first.look);
      let text = first.text;
      for (end = start + 1; end < cells.length && joins(cells[end]); end++) text += cells[end].text;
      const span = make("span", isPlain(first) ? {} : { class: text === "│" ? "rule" : "single" }, text);
      Object.assign(span.style, this.#styles.get(first.look));
      // The last one also fills what is left over beside the grid.
      const isFiller = end === cells.length && isPlain(first);
      span.style.width = `${(end - start + Number(isFiller)) * this.cell.width}px`;
      spans.push(span);
    }
    return spans;
  }

  #drawCursor() {
    const [{ row, column }, cursor] = [this.#cursor, part("cursor")];
    const cells = this.#grid.rows[row] ?? [];
    cursor.textContent = cells[column]?.text ?? "";
    cursor.dataset.shape = this.#shape;
    announceLine(String(row), cells.map((cell) => cell.text).join(""));
    cursor.style.width = `${(cells[column + 1]?.text === "" ? 2 : 1) * this.cell.width}px`;
    for (const { style } of [cursor, part("typing")]) {
      style.left = `${column * this.cell.width}px`;
      style.top = `${row * this.cell.height}px`;
    }
  }
}
