/** xi's JSON lines, in text frames. */

import { Refusal } from "../editor.js";

/** In UTF-16 units. It keeps each frame far below the host's limit. */
const FRAME = 1 << 20;
/** In bytes, as in the core. */
const LARGEST_MESSAGE = 256 << 20;

/**
 * An entry of `list_buffers`.
 * @typedef {object} BufferInfo
 * @property {number} buffer_id
 * @property {string | null} path
 * @property {string} [store]
 * @property {boolean} pristine
 * @property {number} size
 * @property {{view_id: string, client_id: number}[]} views
 * @property {number[]} clients
 */

/** @param {unknown} message */
function lineOf(message) {
  // Half of a surrogate pair has no UTF-8.
  return `${JSON.stringify(message, (_, value) => (typeof value === "string" ? value.toWellFormed() : value))}\n`;
}

/** @type {import("../connection.js").Wire} */
export const JSON_WIRE = {
  path: "/xi",
  farewell: lineOf({ method: "web_leave" }),
  encode(id, method, params) {
    const line = lineOf({ id, method, params });
    if (line.length > FRAME && new Blob([line]).size > LARGEST_MESSAGE) {
      throw new Error("That is over the limit of 256 MiB for one change.");
    }
    const frames = [];
    for (let start = 0, end = 0; start < line.length; start = end) {
      end = start + FRAME;
      if ((line.codePointAt(end - 1) ?? 0) > 0xffff) end += 1;
      frames.push(line.slice(start, end));
    }
    return frames;
  },
  decode(data) {
    const { id, method, params, error, result } = JSON.parse(data);
    if (!method) return { id, result, error: error && new Refusal(error.message, error.data ?? { kind: "other" }) };
    if (id === undefined) return { method, params };
    return {
      method,
      params,
      respond: (message, answer) => lineOf(message ? { id, error: { code: -32601, message } } : { id, result: answer }),
    };
  },
};
