/** The cells of the screen, as the `redraw` events leave them. */

/**
 * @typedef {object} Cell
 * @property {string} text Empty for the right half of a wide character.
 * @property {number} look
 */

/** @type {Cell} */
const BLANK = { text: " ", look: 0 };

export class Grid {
  /** @type {Cell[][]} */
  rows = [];
  /** The rows that have changed since they were drawn. @type {Set<number>} */
  stale = new Set();

  get width() {
    return this.rows[0]?.length ?? 0;
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  resize(width, height) {
    this.rows = Array.from({ length: height }, (_, row) =>
      Array.from({ length: width }, (__, column) => this.rows[row]?.[column] ?? BLANK),
    );
    this.touchAll();
  }

  clear() {
    this.rows = this.rows.map((cells) => cells.map(() => BLANK));
    this.touchAll();
  }

  touchAll() {
    this.stale = new Set(this.rows.keys());
  }

  /**
   * @param {number} row
   * @param {number} column
   * @param {[string, number?, number?][]} runs Text, a look if it differs from the last, and a count.
   */
  write(row, column, runs) {
    let look = 0;
    for (const [text, newLook, count = 1] of runs) {
      look = newLook ?? look;
      this.rows[row]?.fill({ text, look }, column, column + count);
      column += count;
    }
    this.stale.add(row);
  }

  /**
   * Moves a region's contents up by `distance`. The rows that this uncovers are written next.
   * @param {number[]} region Top, bottom, left and right.
   * @param {number} distance
   */
  scroll([top, bottom, left, right], distance) {
    const old = this.rows.slice(top, bottom).map((cells) => cells.slice(left, right));
    old.forEach((_, index) => {
      const cells = old[index + distance];
      if (cells) this.rows[top + index].splice(left, cells.length, ...cells);
      this.stale.add(top + index);
    });
  }
}
