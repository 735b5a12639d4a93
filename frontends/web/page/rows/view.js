/** One of the core's views: what the core has said of it, and which part is in sight. */

import { bodyOf, indexer, RowCache } from "./cache.js";

/**
 * @typedef {import("./cache.js").Point} Point
 * @typedef {{start: Point, end: Point, payload: any}} Annotation A plugin may attach any JSON.
 * @typedef {{type: string, ranges: number[][], payloads: unknown[] | null}} AnnotationGroup
 * @typedef {{title: string, rpc_cmd: {params: object}, args: Argument[]}} PluginCommand
 * @typedef {{title: string, key: string, arg_type: string, options?: {title: string, value: unknown}[]}} Argument
 */

/** In bytes. The core wraps a whole text at each new width, and keys wait for that. */
const LARGEST_WRAPPED = 2 << 20;
const NOTHING_TO_REVIEW = { changes: 0, clashes: 0, authors: [] };
const SEVERITIES = ["hint", "information", "warning", "error"];

/**
 * Negative if the first is before the second.
 * @param {Point} one
 * @param {Point} other
 */
export function compare(one, other) {
  return one.row - other.row || one.byte - other.byte;
}

/**
 * @param {Annotation} annotation
 * @param {Point} point
 */
export function covers({ start, end }, point) {
  return compare(start, point) <= 0 && compare(point, end) <= 0;
}

/** @param {Annotation} diagnostic */
function gravity({ payload }) {
  return SEVERITIES.indexOf(payload.severity);
}

export class View {
  bufferId = 0;
  path = "";
  isUnsaved = false;
  /** In bytes, as last known. */
  size = Infinity;
  wraps = false;
  /** It has come from the other editor of this page, so its unsaved text is no news. */
  isHandedOver = false;
  /** The user has asked for wrapping here, whatever the size. */
  isWrapForced = false;
  language = "";
  /** @type {{encoding?: string, guessed?: boolean, line_ending?: string}} */
  file = {};
  /** @type {{tab_size?: number, read_only?: boolean, scroll_past_end?: boolean, review_typing?: boolean}} */
  settings = {};
  /** @type {{changes: number, clashes: number, authors: string[]}} */
  unreviewed = NOTHING_TO_REVIEW;
  rows = new RowCache();
  /** The primary one, as last seen. @type {Point} */
  cursor = { row: 0, byte: 0 };
  /** The first row in sight. It has a fraction, since scrolling goes by pixels. */
  top = 0;
  /** In pixels. */
  left = 0;
  /** Of the line numbers. It never shrinks, since that would rewrap the text, which could make it grow. */
  digits = 3;
  /** Whether `left` has yet to follow the cursor. */
  isRevealing = false;
  /** Of the query. @type {number | undefined} */
  matches;
  /** By plugin. @type {Map<string, PluginCommand[]>} */
  commands = new Map();
  /** By plugin and key. @type {Map<string, string>} */
  statusItems = new Map();
  /** By type. @type {Map<string, Annotation[]>} */
  #annotations = new Map();
  #rowsInSight = 1;
  /** The last `top` that the core has sent the rows for. */
  #answeredTop = 0;
  #toldRows = "";
  #toldWidth = 0;
  /** How far the last update moved `top`. */
  #drift = 0;
  #connection;

  /**
   * @param {string} id
   * @param {import("../connection.js").Connection} connection
   */
  constructor(id, connection) {
    this.id = id;
    this.#connection = connection;
  }

  /**
   * @param {string} method
   * @param {object} params
   */
  request(method, params = {}) {
    return this.#connection.request(method, { view_id: this.id, ...params });
  }

  /**
   * For an edit method whose result is of no use.
   * @param {string} method
   * @param {unknown} params
   */
  edit(method, params = {}, typed = "") {
    this.#connection.send("edit", { view_id: this.id, method, params }, typed);
  }

  /** @param {object} changes */
  configure(changes) {
    this.#connection.send("modify_user_config", { domain: { user_override: this.id }, changes });
  }

  /** @param {boolean} isWanted */
  setWrap(isWanted) {
    const wraps = isWanted && (this.isWrapForced || this.size <= LARGEST_WRAPPED);
    if (wraps !== this.wraps) this.configure({ word_wrap: wraps });
    this.wraps = wraps;
  }

  /** The core is about to send all the rows again. */
  forgetRows() {
    this.rows = new RowCache();
    this.unreviewed = NOTHING_TO_REVIEW;
    this.#toldRows = "";
  }

  /** @param {{ops: import("./cache.js").Op[], pristine: boolean, annotations?: AnnotationGroup[]}} update */
  update({ ops, pristine, annotations = [] }) {
    const oldHeight = this.rows.height;
    const before = this.cursor;
    const wasInSight = this.#isInSight(before.row);
    this.rows.apply(ops);
    this.isUnsaved = !pristine;
    this.digits = Math.max(this.digits, String(this.rows.height).length);
    this.#annotations = new Map(annotations.map((group) => [group.type, annotationsOf(group)]));

    /** @param {Point} point */
    const distance = ({ row, byte }) => ({ row: Math.abs(row - before.row), byte: Math.abs(byte - before.byte) });
    const [nearest = before] = this.rows.cursors().toSorted((one, other) => compare(distance(one), distance(other)));
    const hasGrown = oldHeight !== this.rows.height;
    if (wasInSight || hasGrown) this.cursor = nearest;
    // When others add lines above, the text under the user's eyes stays where it is.
    const top = this.top;
    this.scrollTo(top + (hasGrown && wasInSight && top > 0 ? nearest.row - before.row : 0));
    this.#drift = this.top - top;
  }

  /**
   * Takes a `scroll_to`, which says that the update before it was the user's own doing.
   * @param {Point} cursor
   */
  reveal(cursor) {
    const top = this.top - this.#drift;
    const nearest = Math.min(cursor.row, Math.max(top, cursor.row + 1 - this.#rowsInSight));
    const moved = Math.abs(cursor.row - this.cursor.row);
    const isFar = nearest !== top && Math.max(moved, Math.abs(nearest - top)) > this.#rowsInSight;
    this.#drift = 0;
    this.cursor = cursor;
    this.isRevealing = true;
    this.scrollTo(isFar ? cursor.row - Math.floor(this.#rowsInSight / 2) : nearest);
  }

  /** The largest `top`. */
  get lastTop() {
    const kept = this.settings.scroll_past_end ? 1 : Math.floor(this.#rowsInSight);
    return Math.max(0, this.rows.height - kept);
  }

  /**
   * It moves neither the cursor nor the selection.
   * @param {number} top
   */
  scrollTo(top) {
    this.top = Math.max(0, Math.min(top, this.lastTop));
    const wanted = this.top;
    const params = [Math.floor(wanted), Math.floor(wanted) + Math.floor(this.#rowsInSight)];
    if (String(params) === this.#toldRows) return;
    this.#toldRows = String(params);
    // If the connection drops, the rows are asked for again.
    this.request("edit", { method: "scroll", params }).then(
      () => (this.#answeredTop = wanted),
      () => {},
    );
  }

  /**
   * @param {number} rows That fit, with a fraction.
   * @param {number} width At which to wrap, in pixels.
   */
  fit(rows, width) {
    const hadCursor = this.#isInSight(this.cursor.row) && rows !== this.#rowsInSight;
    this.#rowsInSight = Math.max(1, rows);
    if (width !== this.#toldWidth) this.edit("resize", { width });
    this.#toldWidth = width;
    this.scrollTo(hadCursor ? Math.max(this.top, this.cursor.row + 1 - this.#rowsInSight) : this.top);
  }

  /** Where the screen can be drawn from. While rows are on their way, that lags behind `top`. */
  drawableTop() {
    return [this.top, this.#answeredTop].find((top) => {
      const end = Math.min(this.rows.height, Math.ceil(top + this.#rowsInSight));
      return this.rows.get(Math.floor(top)) && this.rows.get(end - 1);
    });
  }

  /** @param {number} row */
  #isInSight(row) {
    return row + 1 > this.top && row < this.top + this.#rowsInSight;
  }

  /**
   * Those of one type that touch a row.
   * @param {string} type
   * @param {number} row
   */
  annotationsIn(type, row) {
    // One that ends with a line end has nothing in the next row.
    const all = this.#annotations.get(type) ?? [];
    return all.filter(({ start, end }) => start.row === row || (start.row < row && compare({ row, byte: 0 }, end) < 0));
  }

  /**
   * The mark of a row that has an unreviewed change or a clash. It is `undefined` for any other.
   * @param {number} row
   * @returns {{kind: string, author: string} | undefined}
   */
  changeIn(row) {
    const marks = (this.#annotations.get("change") ?? []).filter(
      ({ start, end }) => start.row <= row && row <= end.row,
    );
    return (marks.find(({ payload }) => payload.kind === "clash") ?? marks[0])?.payload;
  }

  /** Other clients' cursors. */
  get peers() {
    const selections = this.#annotations.get("cursor") ?? [];
    return selections.map(({ start, end, payload }) => ({ point: payload.reversed ? start : end, payload }));
  }

  /**
   * The gravest first.
   * @param {number} row
   */
  diagnosticsIn(row) {
    return this.annotationsIn("diagnostic", row).toSorted((one, other) => gravity(other) - gravity(one));
  }

  /** The cursor's line and column, from 1, and the text of that line. `undefined` unless its start is held. */
  place() {
    const { row, byte } = this.cursor;
    let first = row;
    while (this.rows.get(first) && !this.rows.get(first)?.ln) first -= 1;
    const line = this.rows.get(first)?.ln;
    if (!line) return undefined;
    let text = "";
    let column = 0;
    for (let index = first, next; (next = this.rows.get(index)) && (index === first || !next.ln); index++) {
      if (index === row) column = Array.from(text + next.text.slice(0, indexer(next.text)(byte))).length + 1;
      text += bodyOf(next);
    }
    return { line, column, text };
  }
}

/**
 * @param {AnnotationGroup} group
 * @returns {Annotation[]}
 */
function annotationsOf({ ranges, payloads }) {
  return ranges.map(([row, byte, endRow, endByte], index) => ({
    start: { row, byte },
    end: { row: endRow, byte: endByte },
    payload: payloads?.[index] ?? {},
  }));
}
