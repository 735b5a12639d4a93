/** The card that describes a place in the text: its diagnostics in full, and what a plugin knows. */

import { make, part } from "../dom.js";
import { floatAt } from "../geometry.js";
import { showMessage } from "../widgets/notices.js";
import { severityOf } from "./paint.js";
import { covers } from "./view.js";

/** How long the pointer must rest, in milliseconds. */
const REST = 450;
/** Time to move the pointer onto the card. */
const GRACE = 250;
const TALLEST = 320;

const card = part("hover");

export class Hover {
  /** The place that is being described. @type {{point: import("./cache.js").Point, isAsked: boolean} | undefined} */
  #subject;
  #lastRequest = 0;
  #timer = 0;
  #screen;

  /**
   * @param {import("./screen.js").Screen} screen
   * @param {AbortSignal} signal
   */
  constructor(screen, signal) {
    this.#screen = screen;
    /** @param {MouseEvent} event */
    const onMove = ({ clientX, clientY, buttons }) => {
      const rest = () => {
        const found = screen.pointsAt(clientX, clientY);
        if (found?.isOnText && !buttons) this.#describe(found.under, false);
      };
      const leave = () => {
        this.hide();
        this.#timer = setTimeout(rest, REST);
      };
      clearTimeout(this.#timer);
      this.#timer = card.hidden ? setTimeout(rest, REST) : setTimeout(leave, GRACE);
    };
    screen.element.addEventListener("mousemove", onMove, { signal });
    screen.element.addEventListener("mouseleave", () => clearTimeout(this.#timer), { signal });
    card.addEventListener("mouseleave", () => this.hide(), { signal });
    signal.addEventListener("abort", () => this.hide());
  }

  async describeCursor() {
    const { view } = this.#screen;
    // The answer comes after the updates for the keys before, which may have moved the cursor.
    await view?.request("edit", { method: "reveal_cursor" });
    if (view) this.#screen.afterDrawing(() => this.#describe(view.cursor, true));
  }

  /**
   * @param {import("./cache.js").Point} point
   * @param {boolean} isAsked By a command, which must not go unanswered.
   */
  #describe(point, isAsked) {
    this.#subject = { point, isAsked };
    this.#show("");
    const position = { line: point.row, column: point.byte };
    this.#screen.view?.edit("request_hover", { request_id: ++this.#lastRequest, position });
  }

  /** @param {{request_id: number, result: string}} answer */
  take({ request_id: id, result }) {
    if (id !== this.#lastRequest) return;
    this.#show(result);
    if (card.hidden && this.#subject?.isAsked) showMessage("Nothing is known about this.");
  }

  /** @param {string} description */
  #show(description) {
    if (!this.#subject) return;
    const { point, isAsked } = this.#subject;
    const inRow = this.#screen.view?.diagnosticsIn(point.row) ?? [];
    const paragraphs = inRow
      .filter((diagnostic) => isAsked || covers(diagnostic, point))
      .map(({ payload }) => make("p", { class: severityOf(payload) }, String(payload.message ?? "")));
    if (description) paragraphs.push(make("p", {}, description));
    const box = this.#screen.boxOf(point);
    if (!box || paragraphs.length === 0) return;
    card.replaceChildren(...paragraphs);
    floatAt(card, box, TALLEST);
  }

  hide() {
    clearTimeout(this.#timer);
    this.#subject = undefined;
    card.hidden = true;
  }
}
