/** Opening, saving and closing, with the questions that these may need. */

import { ask } from "./dialogs.js";
import { lastName, messageOf } from "./dom.js";

/**
 * @typedef {object} Tab
 * @property {number} buffer
 * @property {string} name Empty if it has none.
 * @property {boolean} isUnsaved
 * @property {boolean} isEmpty
 * @property {number} windows
 */

const TABS = `map(
  map(range(1, tabpagenr('$')), {_, tab -> [tabpagebuflist(tab)[tabpagewinnr(tab) - 1], tabpagewinnr(tab, '$')]}),
  {_, it -> it + [bufname(it[0]), getbufvar(it[0], '&modified'), nvim_buf_get_offset(it[0], 1) <= 1
    && nvim_buf_line_count(it[0]) == 1]})`.replaceAll("\n", "");

/** @param {string} sign */
function spell(sign) {
  return sign > "\x7f" ? sign : `\\x${sign.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

/**
 * As a string of Vim script in which no character has a meaning.
 * @param {string} text
 */
export function quoted(text) {
  return `"${text.replace(/\W/g, spell)}"`;
}

export class Documents {
  /** The one that the page was started on. */
  folder = "";
  #editor;

  /** @param {import("./connection.js").Connection} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  /** @param {string} command */
  run(command) {
    return this.#editor.request("nvim_command", command);
  }

  /** @returns {Promise<{tabs: Tab[], current: number}>} */
  async survey() {
    /** @type {[[number, number, string, number, number][], number]} */
    const [rows, number] = await this.#editor.request("nvim_eval", `[${TABS}, tabpagenr()]`);
    const tabs = rows.map(([buffer, windows, name, modified, empty]) => ({
      buffer,
      windows,
      name,
      isUnsaved: Boolean(modified),
      isEmpty: Boolean(empty),
    }));
    return { tabs, current: number - 1 };
  }

  /** Those of every client, and those that none has open. @returns {Promise<[number, string][]>} */
  unsavedBuffers() {
    const unsaved = `filter(nvim_list_bufs(), {_, it -> getbufvar(it, '&modified')})`;
    return this.#editor.request("nvim_eval", `map(${unsaved}, {_, it -> [it, bufname(it)]})`);
  }

  /**
   * Goes to the tab that shows it, or else gives it one. It is one command, so that keys typed next go to the file.
   * @param {string | number} target A file's name, or a buffer's number.
   */
  open(target) {
    const isBuffer = typeof target === "number";
    const name = isBuffer ? "" : quoted(/^(\/|vfs:\/\/)/.test(target) ? target : `${this.folder}/${target}`);
    const isIt = isBuffer ? `winbufnr(v:val) == ${target}` : `nvim_buf_get_name(winbufnr(v:val)) ==# ${name}`;
    const own = `filter(nvim_list_wins(), 'win_id2tabwin(v:val)[0] && ${isIt}')`;
    const isBlank = `bufname() == '' && !&modified && &buftype == ''`;
    const [here, inTab] = isBuffer ? ["buffer", "tab sbuffer"] : ["edit", "tabedit"];
    const show = `execute (${isBlank} ? '${here}' : '${inTab}') ${isBuffer ? target : `fnameescape(${name})`}`;
    return this.run(`if !win_gotoid(get(${own}, 0, -1)) | ${show} | endif`);
  }

  /** Resolves to whether it was saved. @returns {Promise<boolean>} */
  async save() {
    try {
      await this.run("write");
      return true;
    } catch (error) {
      if (/\bE32:/.test(messageOf(error))) return this.saveAs();
      if (!/\bE949:/.test(messageOf(error))) throw error;
      return this.#overwrite("The file has changed on disk", "Saving will lose what was changed there.", "write!");
    }
  }

  /** @returns {Promise<boolean>} */
  async saveAs() {
    const text = await this.#editor.request("nvim_eval", "bufname()");
    const detail = `In ${lastName(this.folder) || "/"}, or as vfs://browser/notes/NAME to keep it in this browser.`;
    const name = await ask({ title: "Save as", detail, answers: ["Save"], text });
    if (!name) return false;
    /** @param {string} command */
    const named = (command) => `execute '${command}' fnameescape(${quoted(name)})`;
    try {
      await this.run(named("saveas"));
      return true;
    } catch (error) {
      if (!/\bE13:/.test(messageOf(error))) throw error;
      return this.#overwrite(`${name} exists already`, "Saving will replace it.", named("saveas!"));
    }
  }

  /**
   * @param {string} title
   * @param {string} detail
   * @param {string} command
   */
  async #overwrite(title, detail, command) {
    if (!(await ask({ title, detail, answers: ["Replace"] }))) return false;
    await this.run(command);
    return true;
  }

  /** @param {number} index */
  async close(index) {
    const { tabs } = await this.survey();
    const { buffer, name, isUnsaved, windows } = tabs[index];
    const isShownTwice = tabs.filter((tab) => tab.buffer === buffer).length > 1;
    if (tabs.length > 1 && (windows > 1 || isShownTwice)) return this.run(`tabclose ${index + 1}`);
    if (isUnsaved) {
      await this.run(`tabnext ${index + 1}`);
      const title = `Save ${lastName(name) || "this file"}?`;
      const answer = await ask({ title, detail: "It has unsaved changes.", answers: ["Save", "Don’t save"] });
      if (!answer || (answer === "Save" && !(await this.save()))) return undefined;
    }
    return this.run(`bdelete${isUnsaved ? "!" : ""} ${buffer}`);
  }
}
