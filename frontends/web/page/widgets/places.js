/** The core's lists of places, in the picker. */

import { withClient } from "../client.js";
import { lastName } from "../dom.js";
import { counted } from "../wording.js";
import { showPicker } from "./picker.js";

const PREVIEW_LINES = 9;

/**
 * @typedef {object} Item
 * @property {number} id
 * @property {string | null} path
 * @property {number | null} buffer_id
 * @property {string} name
 * @property {string} text
 * @property {number} [line]
 * @property {number} [column]
 *
 * @typedef {object} Page
 * @property {Item[]} items
 * @property {number} matched
 * @property {boolean} finished
 * @property {boolean} cut
 * @property {string | null} message
 *
 * @typedef {import("../connection.js").Connection} Connection
 */

export class PlaceList {
  /** @type {Promise<number>} */
  id;
  #connection;
  #documents;

  /**
   * @param {Connection} connection
   * @param {import("../documents.js").Documents} documents
   * @param {object} source The parameters of `open_list`.
   */
  constructor(connection, documents, source) {
    this.#connection = connection;
    this.#documents = documents;
    this.id = connection.request("open_list", source);
    // Whoever reads it hears of a failure.
    this.id.catch(() => {});
  }

  /**
   * @param {string} query
   * @param {number} count
   * @param {boolean} wait
   */
  async read(query, count, wait) {
    /** @type {Page} */
    const page = await this.#connection.request("read_list", { list_id: await this.id, query, count, wait });
    const shortfall = page.cut ? "The list has stopped at its limit." : (page.message ?? "");
    const choices = page.items.map((item) => ({ ...this.#choiceOf(item), name: item.name }));
    return { choices, matched: page.matched, shortfall, isGrowing: !page.finished };
  }

  /**
   * @param {Item} item
   * @returns {import("./picker.js").Choice & {key: number}}
   */
  #choiceOf({ id, path, buffer_id: buffer, name, text, line, column }) {
    const preview = async () => {
      const found = await this.#connection.request("preview_item", {
        list_id: await this.id,
        id,
        count: PREVIEW_LINES,
      });
      return { first: found.first_line, lines: found.lines, marked: found.item.line };
    };
    const folder = name.slice(0, -lastName(name).length);
    const words =
      line === undefined
        ? { label: lastName(name), note: `${folder}  ${text}`.trim() }
        : { label: text, note: `${name}:${line + 1}` };
    const file = path ? { path } : { id: buffer ?? undefined };
    return { ...words, key: id, preview, take: () => this.#documents.jump({ ...file, line, column }) };
  }

  close() {
    this.id.then((id) => this.#connection.request("close_list", { list_id: id })).catch(() => {});
  }
}

/**
 * Uses the editor's own connection if that speaks JSON.
 * @param {import("../editor.js").Editor} editor
 * @param {(connection: Connection) => Promise<unknown>} work It starts at once, so that the picker takes the next key.
 */
export function withJson(editor, work) {
  return editor.speaksJson && !editor.isLeaving ? work(editor.connection) : withClient(work);
}

/**
 * @param {import("../editor.js").Editor} editor
 * @param {import("../documents.js").Documents} documents
 * @param {string} title
 * @param {(typed: string) => object} sourceFor Gives the parameters of `open_list`.
 */
export function pickPlace(editor, documents, title, sourceFor) {
  return withJson(editor, async (connection) => {
    let source = JSON.stringify(sourceFor(""));
    let list = new PlaceList(connection, documents, sourceFor(""));
    /** @type {import("./picker.js").Source["ask"]} */
    const ask = async (typed, count, waits) => {
      if (source !== JSON.stringify(sourceFor(typed))) {
        source = JSON.stringify(sourceFor(typed));
        list.close();
        list = new PlaceList(connection, documents, sourceFor(typed));
      }
      const { choices, matched, shortfall, isGrowing } = await list.read(typed, count, waits);
      return { choices, isGrowing, note: shortfall || (isGrowing ? "Looking…" : counted(matched, "place")) };
    };
    await showPicker({ title, ask });
    list.close();
  });
}
