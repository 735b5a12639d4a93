/** Saving, reloading and closing, with the questions that these may need. */

import { lastName } from "./dom.js";
import { kindOf, Refusal } from "./editor.js";
import { holdInput } from "./input.js";
import { ask } from "./widgets/dialogs.js";
import { offer, withdraw } from "./widgets/notices.js";

/**
 * @typedef {import("./editor.js").SaveOptions} SaveOptions
 * @typedef {import("./editor.js").Place} Place
 */

export class Documents {
  #workspace;

  /** @param {import("./workspace.js").Workspace} workspace */
  constructor(workspace) {
    this.#workspace = workspace;
  }

  get #editor() {
    return this.#workspace.editor;
  }

  /** @param {string} name Absolute, or from the folder that the host was started on. */
  absolute(name) {
    return /^(\/|vfs:\/\/)/.test(name) ? name : `${this.#workspace.folder}/${name}`;
  }

  /** @param {string} path */
  relative(path) {
    const start = `${this.#workspace.folder}/`;
    return path.startsWith(start) ? path.slice(start.length) : path;
  }

  /** @param {Place} place */
  open(place) {
    return holdInput(this.#editor.open(place));
  }

  /** @param {number} index */
  show(index) {
    return holdInput(Promise.resolve(this.#editor.show(index)));
  }

  /** @param {number} step */
  stepTabs(step) {
    const { tabs, current } = this.#editor;
    return this.show((current + step + tabs.length) % tabs.length);
  }

  /**
   * Resolves to whether it was saved.
   * @param {SaveOptions} options
   * @returns {Promise<boolean>}
   */
  async save(options = {}) {
    try {
      await this.#editor.save(options);
      return true;
    } catch (error) {
      if (kindOf(error) === "unnamed") return this.saveAs();
      if (kindOf(error) === "exists") return this.#replace(options);
      if (!["conflict", "read_only", "missing_folder"].includes(kindOf(error))) throw error;
      await this.#offerWayRound(kindOf(error), options);
      return false;
    }
  }

  /** @returns {Promise<boolean>} */
  async saveAs() {
    const { tabs, current } = this.#editor;
    const folder = lastName(this.#workspace.folder) || "/";
    const detail = `In ${folder}, or as vfs://browser/notes/NAME to keep it in this browser.`;
    const name = await ask({ title: "Save as", detail, answers: ["Save"], text: this.relative(tabs[current].path) });
    if (!name) return false;
    const path = this.absolute(name);
    if (tabs.some((tab) => tab.path === path && tab.id !== tabs[current].id)) {
      throw new Error(`Not saved: ${name} is open in another tab. Close that first, or choose another name.`);
    }
    return this.save({ path });
  }

  /** @param {SaveOptions} options */
  async #replace(options) {
    const title = `${this.relative(options.path ?? "")} exists already`;
    const answer = await ask({ title, detail: "Saving will replace it.", destructive: "Replace" });
    return answer ? this.save({ ...options, replaces: true }) : false;
  }

  /**
   * It is no dialog, since that would take the keys of someone who has gone on typing.
   * @param {string} obstacle
   * @param {SaveOptions} options
   */
  async #offerWayRound(obstacle, options) {
    const { id, path } = await this.#editor.inspect();
    if (obstacle === "conflict") return this.offerConflict(path, "Not saved: ");
    const name = this.relative(options.path ?? path);
    /** @param {SaveOptions} more */
    const retry = (more) => this.#on({ id }, () => this.save({ ...options, ...more }));
    const isReadOnly = obstacle === "read_only";
    offer({
      key: `save ${id}`,
      text: isReadOnly ? `Not saved: ${name} is read-only.` : `Not saved: the folder of ${name} does not exist.`,
      actions: [
        isReadOnly
          ? { label: "Save anyway", isDestructive: true, run: retry({ force: true }) }
          : { label: "Make the folder", run: retry({ makesFolders: true }) },
        { label: "Save as…", run: this.#on({ id }, () => this.saveAs()) },
      ],
      lasts: (tabs) => tabs.some((tab) => tab.id === id && (tab.isUnsaved || tab.path !== (options.path ?? path))),
    });
  }

  /** @param {string} path */
  offerConflict(path, lead = "") {
    const showClash = this.#editor.clashShower?.(path);
    const trouble = showClash ? "some of that clashes with your unsaved changes" : "you have unsaved changes here";
    offer({
      key: path,
      text: `${lead}${lastName(path)} has changed on disk, and ${trouble}. Keeping yours saves over it.`,
      actions: [
        ...(showClash ? [{ label: "Choose line by line", run: this.#on({ path }, showClash) }] : []),
        { label: "Load the disk’s", isDestructive: true, run: this.#on({ path }, () => this.reload()) },
        { label: "Keep mine", isDestructive: true, run: this.#on({ path }, () => this.save({ force: true })) },
        { label: "Save mine as…", run: this.#on({ path }, () => this.saveAs()) },
      ],
      lasts: (tabs) => tabs.some((tab) => tab.path === path && tab.isUnsaved),
    });
  }

  /**
   * An action for a notice, which is about one file whichever is in front by then.
   * @param {Place} place
   * @param {() => Promise<unknown>} work
   */
  #on(place, work) {
    return async () => {
      withdraw(`save ${place.id}`);
      await this.open(place);
      await work();
    };
  }

  /** It can be undone, so it asks only if others would lose their unsaved text. */
  async reload() {
    try {
      await this.#editor.reload(false);
    } catch (error) {
      if (!(error instanceof Refusal) || kindOf(error) !== "unsaved") throw error;
      const others = error.data.others?.join(", ");
      const question = { title: "Load the file again?", detail: `That drops unsaved text by ${others}.` };
      if (!others || (await ask({ ...question, destructive: "Load" }))) await this.#editor.reload(true);
    }
  }

  /**
   * Takes up the work that a crash left.
   * @param {string} journal
   * @param {string} path
   */
  async recover(journal, path) {
    if (path || !(await this.#editor.inspect()).isBlank) await this.open({ path });
    const typed = { title: `Replace your changes to ${lastName(path)}?`, destructive: "Recover" };
    const loss = "The recovered text lacks what you have typed there since. Undo brings that back.";
    if ((await this.#editor.inspect()).isUnsaved && !(await ask({ ...typed, detail: loss }))) return;
    try {
      await this.#editor.recover(journal, false);
    } catch (error) {
      if (kindOf(error) !== "saved_since") throw error;
      const title = `${lastName(path)} has been saved since`;
      const detail = "The recovered text lacks what was saved. The file stays as it is until you save.";
      if (await ask({ title, detail, destructive: "Recover" })) await this.#editor.recover(journal, true);
    }
  }

  close(index = this.#editor.current) {
    return holdInput(this.#askAndClose(index));
  }

  /** @param {number} index */
  async #askAndClose(index) {
    const { path, isUnsaved, others, isShownTwice } = await this.#editor.inspect(index);
    if (!isUnsaved || isShownTwice) return this.#editor.close(index);
    await this.#editor.show(index);
    const keepers = [...new Set(others)].join(" and ");
    const kept =
      keepers && ` ${keepers} has it open in another tab or editor, which keeps them even if you don’t save.`;
    const title = `Save ${lastName(path) || "this file"}?`;
    const detail = `It has unsaved changes.${kept}`;
    const answer = await ask({ title, detail, answers: ["Save"], destructive: "Don’t save" });
    if (answer && (answer !== "Save" || (await this.save()))) await this.#editor.close(this.#editor.current);
  }
}
