/** The list of unsaved work that this page does not show: what a crash left, and what the daemon still holds. */

import { Connection } from "../connection.js";
import { lastName, make } from "../dom.js";
import { STORE } from "../host.js";
import { JSON_WIRE } from "../rows/wire.js";
import { isBrowserFile } from "../storage.js";
import { ageOf, counted } from "../wording.js";
import { ask } from "./dialogs.js";
import { actionButton, offer, showMessage, withdraw } from "./notices.js";

const KEY = "unsaved work";

/**
 * @typedef {object} Work It has a `journal` if a crash left it, and else the `id` of its buffer.
 * @property {string} path
 * @property {string} [journal]
 * @property {number} [id]
 * @property {string} note Tells it from other work of the same name.
 * @property {boolean} [isOpenElsewhere]
 */

function ignore() {}

/**
 * Gives some work a JSON client of its own, since the page's may be speaking Neovim's API.
 * @template T
 * @param {(connection: Connection) => Promise<T>} work
 */
async function withClient(work) {
  const events = { onState: ignore, onSession: ignore, onUndelivered: ignore, onNotification: ignore };
  const connection = new Connection(JSON_WIRE, { ...events, parameters: () => ({}), onRequest: async () => null });
  connection.open();
  try {
    await connection.request("hello", { updates: false });
    return await work(connection);
  } finally {
    connection.leave();
  }
}

/**
 * Another browser's files are none of this one's business.
 * @param {{path: string | null, store?: string}} entry
 */
function isOurs({ path, store }) {
  return !isBrowserFile(path ?? "") || (store ?? STORE) === STORE;
}

/** @returns {Promise<Work[]>} */
export function listUnsaved() {
  return withClient(async (connection) => {
    /** @type {{journal: string, path: string | null, store?: string, time: number}[]} */
    const journals = await connection.request("list_recoverable", {});
    /** @type {import("../rows/wire.js").BufferInfo[]} */
    const buffers = await connection.request("list_buffers", {});
    return [
      ...journals
        .filter(isOurs)
        .map(({ journal, path, time }) => ({ journal, path: path ?? "", note: `last changed ${ageOf(time)}` })),
      ...buffers
        .filter((buffer) => !buffer.pristine && isOurs(buffer))
        .map(({ buffer_id: id, path, clients, size }) => ({
          id,
          path: path ?? "",
          note: clients.length > 0 ? "open in another tab or editor" : counted(size, "byte"),
          isOpenElsewhere: clients.length > 0,
        })),
    ];
  });
}

/** @param {Work} work */
function discard({ journal, id }) {
  return withClient(async (connection) => {
    if (journal) return connection.request("discard_recoverable", { journal });
    return connection.request("close_view", { view_id: await connection.request("new_view", { buffer_id: id }) });
  });
}

export class UnsavedWork {
  /** @type {Work[]} */
  #listed = [];
  /** Why the list has come up. */
  #news = "";
  #workspace;
  #documents;

  /**
   * @param {import("../workspace.js").Workspace} workspace
   * @param {import("../documents.js").Documents} documents
   */
  constructor(workspace, documents) {
    this.#workspace = workspace;
    this.#documents = documents;
    // It may have been dealt with in another tab or editor.
    addEventListener("focus", () => this.#listed.length > 0 && this.show().catch(ignore));
  }

  async show(news = "", isAskedFor = false) {
    const all = await listUnsaved();
    this.#listed = all.filter((work) => !this.#hasTab(work));
    this.#news = news || this.#news;
    if (this.#listed.length === 0 && news) offer({ key: "news", text: `${news} No unsaved work is left over.` });
    if (this.#listed.length === 0 && isAskedFor) showMessage("There is no unsaved work besides that in the tabs.");
    this.#draw();
  }

  /** Drops what has been given a tab. */
  review() {
    if (!this.#listed.some((work) => this.#hasTab(work))) return;
    this.#listed = this.#listed.filter((work) => !this.#hasTab(work));
    this.#draw();
  }

  /** @param {Work} work */
  #hasTab({ id }) {
    return id !== undefined && this.#workspace.editor.tabs.some((tab) => tab.id === id);
  }

  #draw() {
    const clear = () => {
      this.#listed = [];
      this.#news = "";
      withdraw(KEY);
    };
    if (this.#listed.length === 0) return clear();
    const detail = make("ul", { "aria-label": "Unsaved work" }, ...this.#listed.map((work) => this.#entry(work)));
    offer({ key: KEY, text: `${this.#news} This unsaved work has been kept.`.trim(), detail, onDismiss: clear });
  }

  /** @param {Work} work */
  #entry(work) {
    const { journal, id, path, isOpenElsewhere } = work;
    const name = this.#documents.relative(path) || "Untitled";
    const recover = async () => {
      await this.#documents.recover(journal ?? "", path);
      await this.show();
    };
    const drop = async () => {
      const title = `Discard the unsaved work in ${lastName(name)}?`;
      if (!(await ask({ title, detail: "It cannot be brought back.", destructive: "Discard" }))) return;
      await discard(work);
      await this.show();
    };
    const take = journal
      ? { label: "Recover", run: recover }
      : { label: "Open", run: () => this.#documents.open({ id }) };
    const actions = isOpenElsewhere ? [take] : [take, { label: "Discard", isDestructive: true, run: drop }];
    const buttons = actions.map((action) => actionButton(action, { "aria-label": `${action.label} ${name}` }));
    return make("li", {}, make("span", {}, name), make("small", {}, work.note), ...buttons);
  }
}
