/** Reviewing other authors' changes, and settling clashes with the disk. */

import { lastName, make } from "../dom.js";
import { holdInput, inOrder } from "../input.js";
import { offer, showMessage, withdraw } from "../widgets/notices.js";
import { pickFrom } from "../widgets/picker.js";
import { ageOf, counted } from "../wording.js";

const CARD = "change";
/** Of each side of a hunk. */
const MOST_LINES = 200;

/**
 * @typedef {object} Hunk
 * @property {number} buffer_id
 * @property {string | null} path
 * @property {number} start
 * @property {number} line
 * @property {string} author
 * @property {number} time
 * @property {string} old
 * @property {string} new
 * @property {boolean} clash
 */

/**
 * @param {"del" | "ins"} tag
 * @param {string} lead
 * @param {string} text
 */
function linesOf(tag, lead, text) {
  const lines = text ? text.replace(/\r?\n$/, "").split(/\r?\n/, MOST_LINES + 1) : [];
  return lines.map((line, index) => make(tag, {}, lead + (index < MOST_LINES ? line.slice(0, 2000) : "…")));
}

/**
 * @param {string} label
 * @param {() => Promise<unknown>} work
 */
function action(label, work) {
  return { label, run: () => inOrder(() => holdInput(work())) };
}

export class Review {
  #isShown = false;
  #editor;

  /** @param {import("./editor.js").RowsEditor} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  /** @type {import("../editor.js").Command[]} */
  commands = [
    { title: "Next change", keys: "F7", run: () => holdInput(this.step("next_change")) },
    { title: "Previous change", keys: "S-F7", run: () => holdInput(this.step("previous_change")) },
    { title: "Show the change at the cursor", keys: "M-i", run: () => this.show() },
    { title: "Keep the change at the cursor", keys: "M-k", run: () => holdInput(this.#decide("keep_changes", "mine")) },
    {
      title: "Revert the change at the cursor",
      keys: "M-j",
      run: () => holdInput(this.#decide("revert_changes", "theirs")),
    },
    { title: "Keep both sides of the clash at the cursor", run: () => holdInput(this.#decide("", "both")) },
    { title: "Keep every change in this file", run: () => this.decideAll("keep_changes", { view_id: this.#view.id }) },
    {
      title: "Revert every change in this file",
      run: () => this.decideAll("revert_changes", { view_id: this.#view.id }),
    },
    { title: "Keep all changes by one author", run: () => this.#decideForAuthor("keep_changes") },
    { title: "Revert all changes by one author", run: () => this.#decideForAuthor("revert_changes") },
    { title: "List the changes", run: () => this.#list() },
    { title: "Who wrote this?", run: () => this.#tellAuthor() },
    { title: "Toggle marks for other people’s typing", run: () => this.#toggleTyping() },
  ];

  get #view() {
    return this.#editor.view;
  }

  /** @param {"next_change" | "previous_change"} method */
  async step(method) {
    const stop = await this.#view.request(method);
    if (stop) return this.#showCard(stop.change, ` ${stop.index + 1} of ${stop.count}`);
    this.hide();
    showMessage("There is nothing left to review.");
  }

  /** @returns {Promise<Hunk>} */
  async #hunkAtCursor() {
    const [hunk] = await this.#view.request("list_changes", { at: "cursor" });
    if (!hunk) throw new Error("There is no unreviewed change at the cursor. F7 goes to the next.");
    return hunk;
  }

  async show() {
    this.#showCard(await this.#hunkAtCursor());
  }

  async showClash() {
    /** @type {Hunk[]} */
    const all = await this.#view.request("list_changes");
    await this.#goTo(all.find(({ clash }) => clash) ?? all[0]);
  }

  /** @param {Hunk | undefined} hunk */
  async #goTo(hunk) {
    if (!hunk) return showMessage("There is nothing left to review.");
    await this.#editor.open({ id: hunk.buffer_id, cursor: hunk.start });
    this.#showCard(hunk);
  }

  /** The card's buttons act at the cursor, so it goes when that may have moved. */
  hide() {
    this.#isShown = false;
    withdraw(CARD);
  }

  /** @param {Hunk} hunk */
  #showCard(hunk, place = "") {
    const keep = action(hunk.clash ? "Mine" : "Keep", () => this.#decide("keep_changes", "mine"));
    const revert = action(hunk.clash ? "The disk’s" : "Revert", () => this.#decide("revert_changes", "theirs"));
    const both = hunk.clash ? [action("Both", () => this.#decide("", "both"))] : [];
    const lines = hunk.clash
      ? [...linesOf("ins", "mine │ ", hunk.new), ...linesOf("del", "disk │ ", hunk.old)]
      : [...linesOf("del", "- ", hunk.old), ...linesOf("ins", "+ ", hunk.new)];
    this.#isShown = true;
    offer({
      key: CARD,
      text: hunk.clash
        ? "You and the file on disk have both changed these lines. Which are to stay?"
        : `Change${place} by ${hunk.author}, ${ageOf(hunk.time)}.`,
      detail: make("pre", {}, ...lines),
      actions: [keep, revert, ...both, action("Next", () => this.step("next_change"))],
      onDismiss: () => this.hide(),
    });
  }

  /**
   * @param {string} method For a change.
   * @param {"mine" | "theirs" | "both"} side For a clash.
   */
  async #decide(method, side) {
    const goesOn = this.#isShown;
    const { clash } = await this.#hunkAtCursor();
    await this.#view.request(clash || !method ? "settle_clash" : method, { at: "cursor", side });
    if (goesOn) await this.step("next_change");
  }

  /**
   * @param {"keep_changes" | "revert_changes"} method
   * @param {{view_id?: string, author?: string}} which
   */
  async decideAll(method, which) {
    const { count, buffers } = await this.#editor.connection.request(method, which);
    this.hide();
    const done = method === "keep_changes" ? "Kept" : "Reverted";
    showMessage(`${done} ${counted(count, "change")} in ${counted(buffers.length, "file")}.`);
    // A revert leaves a file unsaved, which must not happen out of sight.
    if (method === "revert_changes")
      await this.#editor.openBehind(buffers.map((/** @type {Hunk} */ it) => it.buffer_id));
  }

  /** @param {"keep_changes" | "revert_changes"} method */
  async #decideForAuthor(method) {
    /** @type {Hunk[]} */
    const all = await this.#editor.connection.request("list_changes", {});
    const authors = [...new Set(all.filter(({ clash }) => !clash).map(({ author }) => author))];
    if (authors.length === 0) return showMessage("There is nothing left to review.");
    await this.decideAll(method, { author: authors[await pickFrom("Whose changes?", authors)] });
  }

  async #list() {
    /** @type {Hunk[]} */
    const all = await this.#editor.connection.request("list_changes", {});
    const labels = all.map(({ path, line, author, clash, old, new: text }) => {
      const first = (text || old).trim().split("\n", 1)[0].slice(0, 100);
      return `${lastName(path ?? "Untitled")}:${line + 1}  ${clash ? "clash" : author}  ${first}`;
    });
    await this.#goTo(all.length > 0 ? all[await pickFrom("Unreviewed changes", labels)] : undefined);
  }

  async #tellAuthor() {
    const { author, time } = await this.#view.request("who_wrote");
    showMessage(author ? `${author} wrote this ${ageOf(time)}.` : "This is older than the file’s history.");
  }

  #toggleTyping() {
    const isOn = !this.#view.settings.review_typing;
    this.#editor.connection.send("modify_user_config", { domain: "general", changes: { review_typing: isOn } });
    showMessage(`Other people’s typing is ${isOn ? "marked" : "not marked"}.`);
  }
}
