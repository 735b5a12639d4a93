/** The editor for ordinary keys: the core's own views, over xi's JSON. */

import { commandFor, runCommand } from "../commands.js";
import { Connection } from "../connection.js";
import { part, recall, remember } from "../dom.js";
import { Refusal } from "../editor.js";
import { attempt } from "../input.js";
import { textOfChord, usualChord } from "../keyboard.js";
import { isBrowserFile } from "../storage.js";
import { hideMessage } from "../widgets/notices.js";
import { commandsOf, MOVES, TYPING } from "./commands.js";
import { Completion } from "./completion.js";
import { FindBar } from "./find.js";
import { Hover } from "./hover.js";
import { widthsOf } from "./measure.js";
import { listenToMouse } from "./mouse.js";
import { notificationHandler } from "./notifications.js";
import { pluginCommands } from "./plugins.js";
import { Review } from "./review.js";
import { Screen } from "./screen.js";
import { Signature } from "./signature.js";
import { showStatus, showTitle } from "./status.js";
import { openStored, saveStored } from "./stored.js";
import { View } from "./view.js";
import { JSON_WIRE } from "./wire.js";

/**
 * @typedef {import("../editor.js").Editor} Editor
 * @typedef {import("./wire.js").BufferInfo} BufferInfo
 */

/** @implements {Editor} */
export class RowsEditor {
  speaksJson = true;
  /** One for each tab. @type {View[]} */
  views = [];
  /** @type {string[]} */
  themeNames = [];
  /** @type {string[]} */
  languages = [];
  /** After a drop, updates are about rows that the page may have missed, until the core starts again. */
  isInStep = true;
  /** The last copy, if it was of whole lines. @type {string | undefined} */
  copiedLines;
  #clientId = 0;
  #wraps = recall("localStorage", "wrap") !== "off";
  #lifetime = new AbortController();
  review = new Review(this);
  #commands = [...commandsOf(this), ...this.review.commands];
  #listener;

  /** @param {import("../editor.js").Listener} listener */
  constructor(listener) {
    document.body.dataset.screen = "rows";
    const { signal } = this.#lifetime;
    this.#listener = listener;
    this.screen = new Screen(() => showStatus(this.view), signal);
    this.find = new FindBar(() => this.view, signal);
    this.hover = new Hover(this.screen, signal);
    this.signature = new Signature(this.screen);
    this.completion = new Completion(this.screen);
    this.connection = new Connection(JSON_WIRE, {
      ...listener,
      parameters: () => ({}),
      onNotification: notificationHandler(this, listener),
      onRequest: async (_, params) => widthsOf(this.screen.element, params),
    });
    const onFollow = () => runCommand(commandFor("F12", this.#commands));
    const onMark = () => runCommand(commandFor("M-i", this.#commands));
    listenToMouse(this.screen, { onPress: () => this.#leavePlace(), onFollow, onMark }, signal);
    part("to-review").addEventListener("click", () => runCommand(commandFor("F7", this.#commands)), { signal });
    const onFocus = () => document.querySelector("dialog[open]") && this.#putAway();
    addEventListener("focusin", onFocus, { signal });
    this.screen.element.addEventListener("wheel", () => this.#putAway(), { passive: true, signal });
  }

  /**
   * The current one. Until there is one, this is a stand-in, whose text the connection hands back.
   * @returns {View}
   */
  get view() {
    return this.screen.view ?? new View("", this.connection);
  }

  /** False once another editor has taken over the page. */
  get isInUse() {
    return !this.#lifetime.signal.aborted;
  }

  get current() {
    return this.views.indexOf(this.view);
  }

  get tabs() {
    return this.views.map(({ bufferId: id, path, isUnsaved }) => ({
      id,
      path,
      isUnsaved,
      isBlank: !path && !isUnsaved,
    }));
  }

  get commands() {
    return [...this.#commands, ...pluginCommands(this.view)];
  }

  /** @param {boolean} isResumed */
  async begin(isResumed) {
    this.isInStep = !isResumed;
    if (!isResumed) {
      this.views = [];
      this.screen.view = undefined;
      this.connection.send("client_started", { kinds: true });
    }
    this.#clientId = (await this.connection.request("hello", {})).client_id;
    if (!isResumed) return;
    const isReload = this.views.length === 0;
    await this.survey();
    await this.connection.request("resync", {});
    await Promise.all(this.views.map((view) => this.askFileInfo(view)));
    const shown = this.views.find(({ id }) => id === recall("sessionStorage", "view")) ?? this.views[0];
    if (!shown) return this.open({});
    if (isReload) for (const view of this.views) view.edit("reveal_cursor");
    this.#showView(shown);
  }

  dispose() {
    this.#lifetime.abort();
    this.#leavePlace();
  }

  async themes() {
    return this.themeNames;
  }

  /** @param {string} name */
  setTheme(name) {
    return this.connection.request("set_theme", { theme_name: name });
  }

  toggleWrap() {
    this.#wraps = !this.view.wraps;
    this.view.isWrapForced = this.#wraps;
    remember("localStorage", "wrap", this.#wraps ? "on" : "off");
    for (const view of this.views) {
      view.setWrap(this.#wraps);
      view.edit("reveal_cursor");
    }
  }

  /** @param {string} text */
  type(text) {
    this.hover.hide();
    this.review.hide();
    hideMessage();
    this.view.edit("insert", { chars: text }, text);
    this.completion.follow(text);
    this.signature.ask(true);
  }

  /** @param {string} text */
  paste(text) {
    this.#leavePlace();
    this.view.size += text.length;
    this.view.setWrap(this.#wraps);
    // A system may change the line ends of what it is given.
    const isLines = text.replaceAll("\r", "") === this.copiedLines?.replaceAll("\r", "");
    if (text) this.view.edit(isLines ? "paste_lines" : "paste", { chars: text }, text);
  }

  /** @param {string} chord */
  takes(chord) {
    const usual = usualChord(chord);
    const command = commandFor(chord, this.#commands);
    return usual.replace("S-", "") in MOVES || usual in TYPING || (command !== undefined && !command.isPrompt);
  }

  /** @param {string} chord */
  press(chord) {
    const usual = usualChord(chord);
    this.hover.hide();
    if (!commandFor(chord, this.review.commands)) this.review.hide();
    if (this.completion.steer(usual)) return undefined;
    if (usual !== "BS") this.signature.hide();
    if (TYPING[usual]) return this.view.edit(TYPING[usual], {}, textOfChord(usual));
    const move = MOVES[usual.replace("S-", "")];
    return move ? this.#move(move, usual.includes("S-")) : commandFor(chord, this.#commands)?.run();
  }

  /**
   * @param {string} method
   * @param {boolean} selects
   */
  #move(method, selects) {
    const { view } = this;
    const isInWrappedRow = method === MOVES.Home && view.cursor.byte > 0 && !view.rows.get(view.cursor.row)?.ln;
    view.edit((isInWrappedRow ? "move_to_left_end_of_line" : method) + (selects ? "_and_modify_selection" : ""));
    // The text goes along, so the cursor keeps its place on the screen.
    const pages = Number(method === MOVES.PageDown) - Number(method === MOVES.PageUp);
    if (pages) view.scrollTo(view.top + pages * (Math.floor(this.screen.rowsInSight) - 2));
  }

  /** Takes away what floats over the text. */
  #putAway() {
    this.hover.hide();
    this.signature.hide();
    this.completion.close();
  }

  /** Also takes away what is about the cursor's place. */
  #leavePlace() {
    this.#putAway();
    this.review.hide();
  }

  /**
   * Gives these buffers tabs, and leaves the current one in front.
   * @param {number[]} ids
   */
  async openBehind(ids) {
    const lacking = ids.filter((id) => !this.views.some(({ bufferId }) => bufferId === id));
    await Promise.all(lacking.map(async (id) => this.adopt(await this.#newView(id, undefined))));
    await this.survey();
  }

  noteJump() {
    this.connection.send("note_jump", { view_id: this.view.id });
  }

  /** @param {string} path */
  clashShower(path) {
    return this.views.some((view) => view.path === path && view.unreviewed.clashes > 0)
      ? () => this.review.showClash()
      : undefined;
  }

  /** @param {import("../editor.js").Place} place */
  async open({ id, path, cursor, line, column }) {
    const left = this.screen.view;
    const known = this.views.find((view) => view.bufferId === id || (path && view.path === path));
    const opened = known ?? this.adopt(await this.#newView(id, path), path);
    opened.isHandedOver = cursor !== undefined;
    this.#showView(opened);
    if (cursor !== undefined) this.connection.send("select", { view_id: opened.id, selections: [[cursor, cursor]] });
    if (line !== undefined) this.connection.send("go_to", { view_id: opened.id, line, column });
    if (known) return;
    await this.survey();
    // A link is another name for a file that may have a tab already.
    const twin = this.views.find((view) => view !== opened && view.bufferId === opened.bufferId);
    const isLeftBlank = left && !left.path && !left.isUnsaved && (id !== undefined || path);
    if (twin) this.#showView(twin);
    if (twin || isLeftBlank) await this.#closeView(twin ? opened : (left ?? opened));
  }

  /**
   * @param {number | undefined} id
   * @param {string | undefined} path
   * @returns {Promise<string>}
   */
  #newView(id, path) {
    if (path && isBrowserFile(path)) return openStored(this.connection, path);
    return this.connection.request("new_view", path ? { file_path: path } : { buffer_id: id });
  }

  /**
   * Gives one of the core's views a tab.
   * @param {string} id
   * @param {string | null} [path]
   */
  adopt(id, path) {
    const view = new View(id, this.connection);
    view.path = path ?? "";
    view.configure({ word_wrap: false, short_undo_steps: true });
    this.views.push(view);
    attempt(() => this.askFileInfo(view));
    return view;
  }

  /** @param {View} view */
  async askFileInfo(view) {
    // It may have been closed since.
    view.file = await view.request("file_info").catch(() => view.file);
    this.screen.refresh();
  }

  /**
   * Brings the tabs into line with the views that the core has for this client.
   * @returns {Promise<BufferInfo[]>}
   */
  async survey() {
    /** @type {BufferInfo[]} */
    const buffers = await this.connection.request("list_buffers", {});
    const own = buffers
      .flatMap((buffer) => buffer.views.map((view) => ({ ...view, buffer })))
      .filter((view) => view.client_id === this.#clientId)
      .toSorted((one, other) => one.view_id.localeCompare(other.view_id, "en", { numeric: true }));
    this.views = own.map(({ view_id: id, buffer }) => {
      const view = this.views.find((it) => it.id === id) ?? this.adopt(id);
      Object.assign(view, {
        bufferId: buffer.buffer_id,
        path: buffer.path ?? "",
        isUnsaved: !buffer.pristine,
        size: buffer.size,
      });
      view.setWrap(this.#wraps);
      return view;
    });
    this.noteTabs();
    return buffers;
  }

  noteTabs() {
    if (!this.views.includes(this.view)) return;
    showTitle(this.view);
    this.#listener.onTabs();
  }

  /** @param {number} index */
  show(index) {
    this.#showView(this.views[index]);
  }

  /** @param {View} view */
  #showView(view) {
    this.#leavePlace();
    this.screen.view = view;
    this.screen.refresh();
    this.find.follow();
    remember("sessionStorage", "view", view.id);
    this.noteTabs();
  }

  async inspect(index = this.current) {
    const [buffers, clients] = await Promise.all([this.survey(), this.connection.request("list_clients", {})]);
    const tab = this.tabs[index];
    const holders = buffers.find((buffer) => buffer.buffer_id === tab.id)?.clients ?? [];
    const others = /** @type {{client_id: number, name: string}[]} */ (clients)
      .filter(({ client_id: id }) => id !== this.#clientId && holders.includes(id))
      .map(({ name }) => name);
    return { ...tab, others, isShownTwice: false };
  }

  /** @param {number} index */
  async close(index) {
    const view = this.views[index];
    if (this.views.length === 1) await this.open({});
    await this.#closeView(view);
  }

  /** @param {View} view */
  async #closeView(view) {
    await view.request("close_view");
    const index = this.views.indexOf(view);
    this.views = this.views.filter((it) => it !== view);
    if (view === this.view) this.show(Math.min(index, this.views.length - 1));
    else this.noteTabs();
  }

  /** @param {import("../editor.js").SaveOptions} options */
  async save({ path, replaces = false, force = false, makesFolders = false }) {
    const { view } = this;
    const target = path ?? view.path;
    if (!target) throw new Refusal("The file has no name.", { kind: "unnamed" });
    const options = { force, make_folders: makesFolders, keep_existing: path !== undefined && !replaces };
    await (isBrowserFile(target)
      ? saveStored(view, target, replaces)
      : view.request("save", { file_path: path, ...options }));
    if (path) await this.survey();
  }

  /** @param {boolean} force */
  async reload(force) {
    if (isBrowserFile(this.view.path)) throw new Error("To load a browser file again, close it and open it.");
    await this.view.request("reopen", { force });
    await this.askFileInfo(this.view);
  }

  /**
   * @param {string} journal
   * @param {boolean} force
   */
  recover(journal, force) {
    return this.view.request("edit", { method: "recover", params: { journal, force } });
  }

  async layout() {
    await this.survey();
    const kept = this.views.filter(({ path, isUnsaved }) => path || isUnsaved);
    const places = kept.map(async (view) => {
      const [, cursor] = (await view.request("get_selections")).at(-1);
      return view.path ? { path: view.path, cursor } : { id: view.bufferId, cursor };
    });
    return { files: await Promise.all(places), current: kept.indexOf(this.view) };
  }
}
