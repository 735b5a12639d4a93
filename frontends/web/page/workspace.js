/** Runs one editor after another on the same files, as the keys are switched and as sessions end. */

import { Disconnected } from "./connection.js";
import { recall, remember } from "./dom.js";
import { GridEditor } from "./grid/editor.js";
import { lastSession, newSession } from "./host.js";
import { attempt, dropHeldInput, holdInput, inOrder } from "./input.js";
import { RowsEditor } from "./rows/editor.js";
import { abandonWrites } from "./storage.js";
import { showMessage, showState } from "./widgets/notices.js";
import { keepUndelivered } from "./widgets/undelivered.js";

/** A second crash within this many milliseconds is left for the user to start again from. */
const CRASH_PAUSE = 5000;

const CRASHED = "The editor stopped unexpectedly, and has been started again.";
const EXPIRED = "The session ended while the page was away, so your files have been opened again.";

/**
 * @typedef {import("./editor.js").Editor} Editor
 * @typedef {import("./editor.js").Keys} Keys
 * @typedef {import("./editor.js").Layout} Layout
 * @typedef {import("./connection.js").Greeting} Greeting
 *
 * @typedef {object} Hooks
 * @property {(editor: Editor) => Promise<unknown>} onEditor Runs before any file is shown.
 * @property {(news: string) => void} onStarted A visit has begun, or the session before was lost. `news` says how.
 */

export class Workspace {
  /** @type {Editor} */
  editor;
  /** The one that the host was started on. */
  folder = "";
  /** Ends the wait for the editor that is starting. @type {(() => void) | undefined} */
  #onReady;
  /** The files to take over from the last editor. @type {Layout | undefined} */
  #handedOver;
  /** The host's PATH. A stored layout counts only for the same. */
  #project = "";
  #news = "";
  #isSettingUp = true;
  #crashedAt = -Infinity;
  #hooks;

  /**
   * @param {Keys} keys
   * @param {Hooks & import("./editor.js").FileListener} hooks
   */
  constructor(keys, hooks) {
    this.keys = keys;
    this.#hooks = hooks;
    this.editor = this.#make(keys === "vi");
    addEventListener("pagehide", () => keepUndelivered(this.editor.connection.typedInDoubt + dropHeldInput()));
  }

  start() {
    return holdInput(this.#connect(lastSession()));
  }

  restart() {
    showState("connecting");
    return holdInput(this.#replace(this.keys === "vi"));
  }

  /** @param {Keys} keys */
  async switchKeys(keys) {
    if (keys === this.keys) return;
    await holdInput(this.#handOver(keys === "vi", keys));
  }

  /**
   * Runs an Ex command. Only the grid can, so under ordinary keys it takes over meanwhile, with those same keys.
   * @param {string} command
   */
  async runEx(command) {
    if (this.editor instanceof GridEditor) return this.editor.run(command);
    const grid = await holdInput(this.#handOver(true, this.keys).then(() => this.#runOnGrid(command)));
    try {
      const output = await grid.output;
      if (output) showMessage(output);
    } finally {
      // A file that was picked meanwhile must have opened first, or it would not be handed over.
      inOrder(() => {
        const isBorrowed = this.editor === grid.editor && this.keys === "ordinary";
        return isBorrowed && holdInput(this.#handOver(false, this.keys));
      });
    }
  }

  /**
   * Does not wait for the command, which may want keys.
   * @param {string} command
   */
  #runOnGrid(command) {
    const { editor } = this;
    return { editor, output: editor instanceof GridEditor ? editor.outputOf(command) : "" };
  }

  /**
   * @param {boolean} isGrid
   * @param {Keys} keys
   */
  async #handOver(isGrid, keys) {
    this.editor.isLeaving = true;
    this.#handedOver = await this.editor.layout();
    this.keys = keys;
    await this.#replace(isGrid);
  }

  /** @param {boolean} isGrid */
  async #replace(isGrid) {
    this.#isSettingUp = true;
    await this.editor.connection.leave();
    this.editor.dispose();
    this.editor = this.#make(isGrid);
    await this.#connect(newSession());
  }

  /** @param {boolean} isGrid */
  #make(isGrid) {
    remember("sessionStorage", "keys", this.keys);
    /** @type {import("./editor.js").Listener} */
    const listener = {
      ...this.#hooks,
      onTabs: () => this.#noteTabs(),
      onState: (state, reason) => this.#onState(state, reason),
      onSession: (greeting) => holdInput(attempt(() => this.#setUp(greeting))),
      onUndelivered: keepUndelivered,
    };
    return isGrid ? new GridEditor(listener, this.keys) : new RowsEditor(listener);
  }

  /**
   * Resolves once the editor shows its files, or cannot.
   * @param {Promise<string>} session
   * @returns {Promise<void>}
   */
  async #connect(session) {
    this.editor.connection.open(await session);
    return new Promise((resolve) => (this.#onReady = resolve));
  }

  #stopWaiting() {
    this.#onReady?.();
    this.#onReady = undefined;
  }

  /**
   * @param {import("./connection.js").State} state
   * @param {string} reason
   */
  #onState(state, reason) {
    abandonWrites();
    showState(state, reason);
    if (state === "lost") return;
    this.#handedOver = undefined;
    this.#stopWaiting();
    if (state !== "crashed" || performance.now() - this.#crashedAt < CRASH_PAUSE) return;
    this.#crashedAt = performance.now();
    this.#news = CRASHED;
    attempt(() => this.restart());
  }

  /** @param {Greeting} greeting */
  async #setUp({ resumed, folder, file }) {
    const { editor } = this;
    const isExpected = this.#onReady !== undefined;
    const isNewVisit = isExpected && !this.#handedOver;
    const news = this.#news || (isExpected || resumed ? "" : EXPIRED);
    this.folder = folder.replace(/\/$/, "");
    this.#project = file ?? folder;
    this.#news = "";
    this.#isSettingUp = true;
    abandonWrites();
    try {
      await editor.begin(resumed);
      await this.#hooks.onEditor(editor);
      if (!resumed) await this.#restore(this.#handedOver ?? this.#storedLayout(file));
    } catch (error) {
      // The next greeting sets it up again, or the state says why none will come.
      if (error instanceof Disconnected) return;
      throw error;
    } finally {
      // The text on the screen may not be the one that those keys were meant for.
      if (news) keepUndelivered(dropHeldInput());
      // A switch of keys may have begun while a dropped connection came back, and has its own set-up to wait for.
      if (isExpected) this.#stopWaiting();
    }
    if (isExpected) this.#handedOver = undefined;
    if (editor !== this.editor) return;
    this.#isSettingUp = false;
    this.#noteTabs();
    showState("connected");
    if (isNewVisit || news) this.#hooks.onStarted(news);
  }

  /**
   * @param {string | null} file The one that the host was started on.
   * @returns {Layout}
   */
  #storedLayout(file) {
    const stored = JSON.parse(recall("sessionStorage", "layout") ?? "{}");
    return stored.project === this.#project ? stored : { files: file ? [{ path: file }] : [], current: 0 };
  }

  /** @param {Layout} layout */
  async #restore({ files, current }) {
    const order = files.length > 1 && files[current] ? [...files, { ...files[current], cursor: undefined }] : files;
    // One after another, since that is the order of the tabs.
    await order.reduce((last, place) => last.then(() => attempt(() => this.editor.open(place))), Promise.resolve());
    if (this.editor.tabs.length === 0) await this.editor.open({});
  }

  #noteTabs() {
    if (this.#isSettingUp) return;
    // A buffer's id means nothing to the next daemon, and a text without a name is listed as unsaved work.
    const { tabs, current } = this.editor;
    const named = tabs.filter(({ path }) => path);
    const layout = { files: named.map(({ path }) => ({ path })), current: named.indexOf(tabs[current]) };
    remember("sessionStorage", "layout", JSON.stringify({ ...layout, project: this.#project }));
    this.#hooks.onTabs();
  }
}
