/** Completion. Nothing is typed until the user chooses, and each key that changes the word asks for a fresh menu. */

import { kindOf } from "../editor.js";
import { attempt } from "../input.js";
import { hideCompletions, selectCompletion, showCompletions } from "../widgets/completions.js";
import { showMessage } from "../widgets/notices.js";
import { byteAt } from "./cache.js";

const PAGE = 10;

/**
 * The result of `complete`.
 * @typedef {object} Offer
 * @property {number} rev
 * @property {number} start
 * @property {string} prefix
 * @property {{text: string, label: string, kind?: string, detail?: string}[]} items
 * @property {string} [message]
 */

export class Completion {
  /** What the menu shows. @type {Offer | undefined} */
  #offer;
  /** Stands for the request whose answer is wanted. @type {object | undefined} */
  #awaited;
  #chosen = 0;
  /** The user has asked for the menu or moved in it. In one that came by itself, Enter is still a new line. */
  #isWanted = false;
  #screen;

  /** @param {import("./screen.js").Screen} screen */
  constructor(screen) {
    this.#screen = screen;
  }

  /** The user has asked for the menu. */
  open() {
    this.#isWanted = true;
    return this.#ask(false);
  }

  /** @param {boolean} isRefresh */
  async #ask(isRefresh) {
    const { view } = this.#screen;
    const asked = {};
    if (!view) return;
    this.#awaited = asked;
    // Without a plugin to answer, the words of the text will do.
    /** @param {unknown} error */
    const fallBack = (error) =>
      this.#isWanted && kindOf(error) !== "cancelled" ? view.request("complete_words") : undefined;
    /** @type {Offer | undefined} */
    const offer = await view.request("complete", { automatic: !this.#isWanted }).catch(fallBack);
    if (this.#awaited !== asked) return;
    this.#awaited = undefined;
    if (offer?.items.length) return this.#show(offer);
    this.close();
    if (offer?.message && !isRefresh) showMessage(offer.message);
  }

  /** @param {Offer} offer */
  #show(offer) {
    // What the user has moved to stays chosen, so that Enter never takes what they have not seen.
    const kept = this.#chosen > 0 ? this.#offer?.items[this.#chosen]?.label : undefined;
    this.#chosen = Math.max(
      0,
      offer.items.findIndex(({ label }) => label === kept),
    );
    this.#offer = offer;
    this.#screen.afterDrawing(() => this.#draw());
  }

  #draw() {
    const { view } = this.#screen;
    if (!view || !this.#offer) return;
    const { prefix, items } = this.#offer;
    const word = this.#screen.boxOf({ row: view.cursor.row, byte: view.cursor.byte - byteAt(prefix, prefix.length) });
    if (!word) return this.close();
    const entries = items.map(({ label, kind, detail }) => ({ label, note: `${kind ?? ""} ${detail ?? ""}` }));
    showCompletions(entries, word, (index) => attempt(() => this.#accept(index)));
    selectCompletion(this.#chosen);
  }

  /** @param {number} index */
  #accept(index) {
    const offer = this.#offer;
    this.close();
    return (
      offer &&
      this.#screen.view?.request("apply_completion", { rev: offer.rev, start: offer.start, item: offer.items[index] })
    );
  }

  close() {
    this.#offer = undefined;
    this.#awaited = undefined;
    this.#chosen = 0;
    this.#isWanted = false;
    hideCompletions();
  }

  /** @param {string} text It has just been typed. */
  follow(text) {
    if (!/^[\p{L}\p{N}_]+$/u.test(text)) this.close();
    if (this.#offer) {
      // The menu narrows at once, so that a quick Enter takes nothing that no longer fits.
      const prefix = this.#offer.prefix + text;
      const items = this.#offer.items.filter((item) => item.text.toLowerCase().includes(prefix.toLowerCase()));
      this.#chosen = 0;
      if (items.length > 0) this.#show({ ...this.#offer, prefix, items });
      else this.close();
    }
    attempt(() => this.#ask(true));
  }

  /**
   * Returns whether the menu had a use for the key. Any other key closes it.
   * @param {string} chord
   */
  steer(chord) {
    const count = this.#offer?.items.length ?? 0;
    /** @type {Record<string, number>} */
    const moves = {
      Down: (this.#chosen + 1) % count,
      Up: (this.#chosen + count - 1) % count,
      PageDown: Math.min(this.#chosen + PAGE, count - 1),
      PageUp: Math.max(this.#chosen - PAGE, 0),
    };
    if (count > 0 && chord in moves) {
      this.#isWanted = true;
      this.#chosen = moves[chord];
      selectCompletion(this.#chosen);
    } else if (count > 0 && (chord === "Tab" || (chord === "CR" && this.#isWanted))) {
      attempt(() => this.#accept(this.#chosen));
    } else if (chord === "BS" && this.#offer?.prefix) {
      this.#offer.prefix = this.#offer.prefix.replace(/.$/u, "");
      this.#screen.view?.edit("delete_backward", {}, "\b");
      attempt(() => this.#ask(true));
    } else {
      this.close();
      return count > 0 && chord === "Esc";
    }
    return true;
  }
}
