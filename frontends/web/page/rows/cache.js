/** The rows of one view that the core has sent. Only those take room, so a file of any length costs the same. */

/**
 * @typedef {object} Row
 * @property {string} text With its line end.
 * @property {number} [ln] Its line, from 1. A row that continues a line has none.
 * @property {number[]} [cursor]
 * @property {number[]} styles
 *
 * @typedef {{op: "copy" | "skip" | "invalidate" | "ins" | "update", n: number, ln?: number, lines?: Row[]}} Op
 * @typedef {{row: number, byte: number}} Point
 */

export class RowCache {
  height = 0;
  /** @type {Map<number, Row>} */
  #held = new Map();

  /** @param {number} index */
  get(index) {
    return this.#held.get(index);
  }

  /** @returns {Point[]} */
  cursors() {
    return [...this.#held].flatMap(([row, { cursor = [] }]) => cursor.map((byte) => ({ row, byte })));
  }

  /** @param {Op[]} ops */
  apply(ops) {
    const old = this.#held;
    let read = 0;
    this.#held = new Map();
    this.height = 0;
    for (const { op, n, ln = 0, lines = [] } of ops) {
      const kept = op === "copy" || op === "update" ? n : 0;
      for (let at = 0, line = ln; at < kept; at++) {
        const row = old.get(read + at);
        if (!row) continue;
        if (at > 0 && row.ln) line += 1;
        this.#held.set(
          this.height + at,
          op === "copy" ? { ...row, ln: row.ln && line } : { ...lines[at], text: row.text },
        );
      }
      if (op === "ins") lines.forEach((row, at) => this.#held.set(this.height + at, row));
      if (op !== "ins" && op !== "invalidate") read += n;
      if (op !== "skip") this.height += n;
    }
  }
}

/**
 * Its text without the line end.
 * @param {Row} row
 */
export function bodyOf({ text }) {
  return text.endsWith("\n") ? text.slice(0, text.endsWith("\r\n") ? -2 : -1) : text;
}

/** In UTF-8. Each half of a surrogate pair counts for half of its four bytes. @param {number} unit */
function sizeOf(unit) {
  if (unit < 0x80) return 1;
  return unit < 0x800 || (unit >= 0xd800 && unit < 0xe000) ? 2 : 3;
}

/**
 * The core counts in bytes, and strings in UTF-16 units. Returns what turns the first into the second.
 * @param {string} text
 * @returns {(byte: number) => number} Past the text it gives one more than its length.
 */
export function indexer(text) {
  /** @type {number[]} */
  const indices = [];
  for (let at = 0; at < text.length; at++)
    for (let left = sizeOf(text.charCodeAt(at)); left > 0; left--) indices.push(at);
  return (byte) => indices[Math.max(0, byte)] ?? text.length + Number(byte > indices.length);
}

/**
 * @param {string} text
 * @param {number} index
 */
export function byteAt(text, index) {
  let byte = 0;
  for (let at = 0; at < Math.min(index, text.length); at++) byte += sizeOf(text.charCodeAt(at));
  return byte;
}
