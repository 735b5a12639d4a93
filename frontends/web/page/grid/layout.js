/** The tabs of a vi session. */

/**
 * @typedef {object} Buffer
 * @property {number} number
 * @property {number} id
 * @property {string} path
 * @property {boolean} modified
 * @property {boolean} empty
 * @property {boolean} scratch
 * @property {string[]} others
 *
 * @typedef {{tabs: {buffer: number, cursor: number}[][], current: number, buffers: Buffer[]}} Survey
 *
 * @typedef {object} Entry
 * @property {Buffer} buffer
 * @property {number} [page] The number of its tab page.
 * @property {number} [cursor]
 * @property {boolean} [isSplit]
 */

/**
 * One for each tab page, by its current window. Then one for each unsaved buffer that those do not name, since it would
 * otherwise be out of sight.
 * @param {Survey} survey The result of `ropewalk_get_layout`.
 * @returns {Entry[]}
 */
export function entriesOf({ tabs, buffers }) {
  const byNumber = new Map(buffers.map((buffer) => [buffer.number, buffer]));
  const pages = tabs.flatMap((windows, index) => {
    const buffer = byNumber.get(windows[0].buffer);
    return buffer ? [{ buffer, page: index + 1, cursor: windows[0].cursor, isSplit: windows.length > 1 }] : [];
  });
  const named = new Set(pages.map(({ buffer }) => buffer));
  const rest = buffers.filter((buffer) => buffer.modified && !buffer.scratch && !named.has(buffer));
  return [...pages, ...rest.map((buffer) => ({ buffer }))];
}

/**
 * @param {Entry} entry
 * @returns {import("../editor.js").Tab}
 */
export function tabOf({ buffer: { id, path, modified, empty, scratch }, isSplit }) {
  return { id, path, isUnsaved: modified && !scratch, isBlank: !path && empty && !modified && !isSplit };
}

/**
 * The files of all the windows, and the unsaved ones, for the other editor to open.
 * @param {Survey} survey
 * @returns {import("../editor.js").Layout}
 */
export function layoutOf({ tabs, current, buffers }) {
  const shown = tabs[current - 1][0];
  const windows = [shown, ...tabs.flat()];
  const order = new Set([...tabs.flat().map(({ buffer }) => buffer), ...buffers.map(({ number }) => number)]);
  const kept = [...order].flatMap((number) => {
    const buffer = buffers.find((it) => it.number === number);
    const cursor = windows.find((window) => window.buffer === number)?.cursor;
    const isKept = buffer && !buffer.scratch && (buffer.modified || (buffer.path && cursor !== undefined));
    return isKept ? [{ number, place: buffer.path ? { path: buffer.path, cursor } : { id: buffer.id, cursor } }] : [];
  });
  return { files: kept.map(({ place }) => place), current: kept.findIndex(({ number }) => number === shown.buffer) };
}
