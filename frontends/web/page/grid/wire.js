/** nvim-web's frames. */

import { Refusal } from "../editor.js";
import { decode, encode } from "./msgpack.js";

/** The kind of refusal for each of Vim's error numbers that has one. @type {Record<string, string>} */
const KINDS = { 13: "exists", 32: "unnamed", 45: "read_only", 949: "conflict" };

/** @param {string} message */
function refusal(message) {
  const [, number] = /^(?:Vim(?:\(\w+\))?:)?E(\d+):/.exec(message) ?? [];
  return new Refusal(message, { kind: KINDS[number] ?? "other" });
}

/** @type {import("../connection.js").Wire} */
export const MSGPACK_WIRE = {
  path: "/ws",
  farewell: encode(["web_leave"]),
  encode: (id, method, params) => [encode([0, id, method, params])],
  decode(data) {
    const [type, id, first, second] = decode(new Uint8Array(data));
    if (type === 0)
      return { method: first, params: second, respond: (error, result) => encode([1, id, error, result]) };
    if (type === 1) return { id, error: first ? refusal(first[1]) : undefined, result: second };
    if (typeof id === "string") return { method: id, params: id.startsWith("web_") ? first[0] : first };
    return {
      method: "file_operation",
      params: first,
      respond: (error, result) => encode([3, id, error === undefined, error ?? result]),
    };
  },
};
