/** The editor for vi keys: a grid, over Neovim's API. */

import { copyText, textToPaste } from "../clipboard.js";
import { Connection } from "../connection.js";
import { Refusal } from "../editor.js";
import { textOfChord } from "../keyboard.js";
import { serve } from "../storage.js";
import { hideCompletions, selectCompletion, showCompletions } from "../widgets/completions.js";
import { showProblem } from "../widgets/notices.js";
import { COMMANDS, spell } from "./keys.js";
import { entriesOf, layoutOf, tabOf } from "./layout.js";
import { listenToMouse } from "./mouse.js";
import { Screen } from "./screen.js";
import { MSGPACK_WIRE } from "./wire.js";

const FIRST_LOOKS =
  "call nvim_win_set_option(0, 'number', v:true) | if &statusline == '' " +
  "| call nvim_win_set_option(0, 'statusline', ' %f %m%r%=%l:%v  %P ') | endif";
/** The one that the person's configuration has chosen. It wins over the theme that the page starts with. */
const COLOUR_FILE = "globpath(&runtimepath, 'colors/' .. get(g:, 'colors_name', '') .. '.*')";
/** Of a paste, in UTF-16 units. It keeps each frame far below the host's limit. */
const PASTE_PART = 1 << 20;

/** @param {string} sign */
function escaped(sign) {
  return sign > "\x7f" ? sign : `\\x${sign.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

/**
 * As a string of Vim script in which no character has a meaning.
 * @param {string} text
 */
function quoted(text) {
  return `"${text.replace(/\W/g, escaped)}"`;
}

/** @typedef {import("../editor.js").Editor} Editor */

/** @implements {Editor} */
export class GridEditor {
  /** @type {import("../editor.js").Tab[]} */
  tabs = [];
  current = 0;
  speaksJson = false;
  /** @type {import("./layout.js").Entry[]} */
  #entries = [];
  /** @type {"fresh" | "asking" | "stale"} */
  #tabsState = "fresh";
  /** Vi has no cursor after a line's last character. @type {{buffer: number, cursor: number, wanted: number}[]} */
  #movedBack = [];
  #chosenCompletion = -1;
  #isResumed = false;
  #hasTheme = false;
  #lifetime = new AbortController();
  #listener;
  #keys;
  #screen;

  /**
   * @param {import("../editor.js").Listener} listener
   * @param {import("../editor.js").Keys} keys
   */
  constructor(listener, keys) {
    document.body.dataset.screen = "grid";
    const { signal } = this.#lifetime;
    this.#listener = listener;
    this.#keys = keys;
    this.#screen = new Screen(() => this.#resize(), signal);
    this.connection = new Connection(MSGPACK_WIRE, {
      ...listener,
      parameters: () => this.#parameters(),
      onNotification: (method, params) => this.#onNotification(method, params),
      onRequest: (method, params) => this.#onRequest(method, params),
    });
    listenToMouse(this.#screen, this.connection, signal);
  }

  /** @type {import("../editor.js").Command[]} */
  commands = [
    { title: "Cut", hint: '"+d', run: () => this.#onSelection("d") },
    { title: "Copy", hint: '"+y', run: () => this.#onSelection("y") },
    ...COMMANDS.map(([title, hint, keys]) => ({ title, hint, run: () => this.#input(keys) })),
  ];

  /** @param {boolean} isResumed */
  async begin(isResumed) {
    hideCompletions();
    this.#isResumed = isResumed;
    if (!isResumed) await this.run(FIRST_LOOKS);
    await this.#survey();
  }

  dispose() {
    this.#lifetime.abort();
    hideCompletions();
  }

  themes() {
    return this.connection.request("nvim_call_function", ["getcompletion", ["", "color"]]);
  }

  /** @param {string} name */
  async setTheme(name) {
    // A session that goes on has its theme, which may be from `:colorscheme`.
    const command = `execute 'colorscheme' ${quoted(name)}`;
    if (!this.#isResumed) await this.run(this.#hasTheme ? command : `if empty(${COLOUR_FILE}) | ${command} | endif`);
    this.#isResumed = false;
    this.#hasTheme = true;
    this.#screen.start();
  }

  /** @param {string} text */
  type(text) {
    this.#input(text.replaceAll("<", "<lt>").replaceAll("\n", "\r"), text);
  }

  /** @param {string} text */
  paste(text) {
    for (let start = 0, end = 0; start < text.length; start = end) {
      end = start + PASTE_PART;
      if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end += 1;
      const laterPhase = end < text.length ? 2 : 3;
      const firstPhase = end < text.length ? 1 : -1;
      const piece = text.slice(start, end);
      this.connection.send("nvim_paste", [piece, true, start === 0 ? firstPhase : laterPhase], piece);
    }
  }

  /** @param {string} chord */
  takes(chord) {
    return spell(chord, this.#keys, this.#screen.mode) !== undefined;
  }

  /** @param {string} chord */
  press(chord) {
    this.#input(spell(chord, this.#keys, this.#screen.mode) ?? "", textOfChord(chord));
  }

  /** @param {string} command */
  run(command) {
    return this.connection.request("nvim_command", [command]);
  }

  /**
   * @param {string} command
   * @returns {Promise<string>}
   */
  outputOf(command) {
    return this.connection.request("nvim_exec", [command, true]);
  }

  noteJump() {
    this.connection.send("nvim_command", ["mark '"]);
  }

  /** @param {import("../editor.js").Place} place */
  async open({ id, path, cursor = -1, line, column = 0 }) {
    if (id === undefined && !path) await this.run("tabnew");
    else await this.connection.request("ropewalk_show", [id ?? path, cursor]);
    if (line !== undefined) await this.connection.request("nvim_call_function", ["cursor", [line + 1, column + 1]]);
    const [shown] = (await this.#survey()).tabs[this.current];
    if (cursor > shown.cursor) this.#movedBack.push({ ...shown, wanted: cursor });
  }

  /** @param {number} index */
  async show(index) {
    const { page, buffer } = this.#entries[index];
    if (page === undefined) return this.open({ id: buffer.id });
    await this.run(`tabnext ${page}`);
    await this.#survey();
  }

  /** @param {number} [index] */
  async inspect(index) {
    await this.#settle();
    const entry = this.#entries[index ?? this.current];
    const isShownTwice = this.#entries.filter(({ buffer }) => buffer === entry.buffer).length > 1;
    return { ...tabOf(entry), others: entry.buffer.others, isShownTwice };
  }

  /** @param {number} index */
  async close(index) {
    const { isShownTwice } = await this.inspect(index);
    const { page, buffer } = this.#entries[index];
    await this.run(isShownTwice ? `tabclose ${page}` : `bdelete! ${buffer.number}`);
    await this.#survey();
  }

  /** @param {import("../editor.js").SaveOptions} options */
  save({ path, replaces, force }) {
    const bang = force || replaces ? "!" : "";
    return this.run(path ? `execute 'saveas${bang}' fnameescape(${quoted(path)})` : `write${bang}`);
  }

  reload() {
    return this.run("edit!");
  }

  /**
   * @param {string} journal
   * @param {boolean} force
   */
  async recover(journal, force) {
    if (await this.connection.request("ropewalk_recover", [journal, force])) return;
    throw new Refusal("The file has been saved since.", { kind: "saved_since" });
  }

  async layout() {
    const survey = await this.#settle();
    for (const window of survey.tabs.flat()) {
      const unmoved = this.#movedBack.find(
        ({ buffer, cursor }) => buffer === window.buffer && cursor === window.cursor,
      );
      window.cursor = unmoved?.wanted ?? window.cursor;
    }
    return layoutOf(survey);
  }

  #parameters() {
    const { columns, rows } = this.#screen.size;
    return { keys: this.#keys, widgets: "", clipboard: "", blank: "", columns: String(columns), rows: String(rows) };
  }

  #resize() {
    this.connection.send("nvim_ui_try_resize", [this.#screen.size.columns, this.#screen.size.rows]);
  }

  /** @param {string} keys In Vim's notation. */
  #input(keys, typed = "") {
    this.connection.send("nvim_input", [keys], typed);
  }

  /** @param {string} operator It takes the line if nothing is selected. */
  #onSelection(operator) {
    this.#input(this.#screen.mode === "visual" ? `"+${operator}` : `<C-\\><C-N>"+${operator}${operator}`);
  }

  /** A survey is answered at once, even before the keys sent earlier have been dealt with. This one waits for them. */
  async #settle() {
    await this.run("");
    return this.#survey();
  }

  async #survey() {
    /** @type {import("./layout.js").Survey} */
    const survey = await this.connection.request("ropewalk_get_layout", []);
    this.#entries = entriesOf(survey);
    this.tabs = this.#entries.map(tabOf);
    this.current = this.#entries.findIndex(({ page }) => page === survey.current);
    this.#listener.onTabs();
    return survey;
  }

  /** No event says which buffers are unsaved, so any redraw is a reason to ask. */
  async #refreshTabs() {
    const isAsking = this.#tabsState !== "fresh";
    this.#tabsState = isAsking ? "stale" : "asking";
    if (isAsking) return;
    // If the connection drops, the whole screen comes again.
    await this.#survey().catch(() => {});
    const isStale = this.#tabsState === "stale";
    this.#tabsState = "fresh";
    if (isStale) this.#refreshTabs();
  }

  /** Those of `redraw` that are not for the screen. @type {Record<string, (...args: any[]) => void>} */
  #events = {
    flush: () => this.#refreshTabs(),
    set_title: (title) => (document.title = title),
    popupmenu_hide: hideCompletions,
    popupmenu_select: (index) => selectCompletion((this.#chosenCompletion = index)),
    popupmenu_show: (/** @type {string[][]} */ items, index, row, column) => {
      const entries = items.map(([label, kind, note]) => ({ label, note: `${kind} ${note}` }));
      showCompletions(entries, this.#screen.boxOf(row, column), (clicked) => {
        const steps = clicked - this.#chosenCompletion;
        this.#input(`${(steps < 0 ? "<Up>" : "<Down>").repeat(Math.abs(steps))}<C-y>`);
      });
      this.#events.popupmenu_select(index);
    },
  };

  /**
   * @param {string} method
   * @param {any[]} params
   */
  #onNotification(method, params) {
    if (method === "clipboard") copyText(params[0]).catch(showProblem);
    if (method === "nvim_error_event") showProblem(params[1]);
    if (method !== "redraw") return;
    for (const [name, ...calls] of params) {
      for (const call of calls) for (const events of [this.#screen.events, this.#events]) events[name]?.(...call);
    }
  }

  /**
   * @param {string} method
   * @param {any[]} params
   */
  async #onRequest(method, params) {
    if (method === "file_operation") return serve(params);
    if (method === "read_clipboard") return textToPaste();
    throw new Error(`The page has no method ${method}`);
  }
}
