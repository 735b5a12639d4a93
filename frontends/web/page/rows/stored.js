/** Browser files. The page reads and writes their bytes, and the core decodes and encodes them. */

import { messageOf } from "../dom.js";
import { Refusal } from "../editor.js";
import { fileExists, readFile, writeFile } from "../storage.js";

/** A multiple of three, so that the pieces join without padding between. */
const PIECE = 3 << 13;

/** @param {Uint8Array} bytes */
function toBase64(bytes) {
  let text = "";
  for (let at = 0; at < bytes.length; at += PIECE) text += btoa(String.fromCharCode(...bytes.subarray(at, at + PIECE)));
  return text;
}

/** @param {string} text */
function fromBase64(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/**
 * Resolves to the id of a view on it.
 * @param {import("../connection.js").Connection} connection
 * @param {string} path
 * @returns {Promise<string>}
 */
export async function openStored(connection, path) {
  const bytes = await readFile(path).catch((cause) => {
    throw new Error(`Cannot open ${path}: ${messageOf(cause)}`, { cause });
  });
  return connection.request("open_stored", { file_path: path, bytes: bytes && toBase64(bytes) });
}

/** The core keeps one `begin_store` open for a client, so saves take turns. @type {Promise<unknown>} */
let lastSave = Promise.resolve();

/**
 * The buffer counts as saved only once the browser has the bytes.
 * @param {import("./view.js").View} view
 * @param {string} path
 * @param {boolean} mayReplace Another file of that name.
 */
export function saveStored(view, path, mayReplace) {
  const save = async () => {
    if (path !== view.path && !mayReplace && (await fileExists(path))) throw new Refusal("", { kind: "exists" });
    const { bytes } = await view.request("begin_store", { file_path: path });
    try {
      await writeFile(path, fromBase64(bytes));
    } catch (cause) {
      throw new Error(`Cannot save ${path}: ${messageOf(cause)}`, { cause });
    }
    await view.request("end_store");
  };
  lastSave = lastSave.then(save, save);
  return lastSave;
}
