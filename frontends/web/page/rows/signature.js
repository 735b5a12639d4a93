/** The signature of the call that the cursor is in, above the cursor's line. */

import { make, part } from "../dom.js";
import { showMessage } from "../widgets/notices.js";
import { indexer } from "./cache.js";

const card = part("signature");

export class Signature {
  /** Stands for the request whose answer is wanted. @type {object | undefined} */
  #awaited;
  #screen;

  /** @param {import("./screen.js").Screen} screen */
  constructor(screen) {
    this.#screen = screen;
  }

  /** @param {boolean} isAfterKey A character has just been typed. */
  async ask(isAfterKey) {
    const asked = (this.#awaited = {});
    // Only a full question tells that the cursor has left the call.
    const request = this.#screen.view?.request("signature_help", { automatic: isAfterKey && Boolean(card.hidden) });
    const { signature } = (await (isAfterKey ? request?.catch(() => undefined) : request)) ?? {};
    // The question about a later key may be answered with nothing, and must not silence this one.
    if (this.#awaited === undefined || (this.#awaited !== asked && !signature)) return;
    if (signature) return this.#screen.afterDrawing(() => this.#show(signature));
    card.hidden = true;
    if (!isAfterKey) showMessage("The cursor is in no call.");
  }

  /** @param {{label: string, active: [number, number] | null}} signature */
  #show({ label, active }) {
    const box = this.#screen.view && this.#screen.boxOf(this.#screen.view.cursor);
    if (!box || !this.#awaited) return;
    const [start, end] = (active ?? [0, 0]).map(indexer(label));
    card.replaceChildren(label.slice(0, start), make("b", {}, label.slice(start, end)), label.slice(end));
    card.hidden = false;
    card.style.left = "0";
    Object.assign(card.style, {
      left: `${Math.max(0, Math.min(box.left, innerWidth - card.offsetWidth))}px`,
      top: `${Math.max(0, box.top - card.offsetHeight)}px`,
    });
  }

  hide() {
    this.#awaited = undefined;
    card.hidden = true;
  }
}
