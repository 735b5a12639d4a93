/** The browser's own scrollbar needs an element as tall as the text, and cannot go past about a million rows. */

import { part } from "../dom.js";

/** In pixels. */
const SHORTEST_THUMB = 28;

/** A press on the bar is neither a click on the text nor a reason to lose the focus. @param {MouseEvent} event */
function keep(event) {
  event.preventDefault();
  event.stopPropagation();
}

export class Scrollbar {
  #track = part("scrollbar");
  #thumb = part("thumb");

  /**
   * @param {(share: number) => void} onScroll With 0 for the top and 1 for the end.
   * @param {AbortSignal} signal
   */
  constructor(onScroll, signal) {
    /** From the top of the thumb to where it is held. */
    let grip = 0;
    /** @param {PointerEvent} event */
    const move = (event) => {
      event.stopPropagation();
      if (!this.#track.hasPointerCapture(event.pointerId)) return;
      const { top, height } = this.#track.getBoundingClientRect();
      onScroll((event.clientY - grip - top) / Math.max(1, height - this.#thumb.offsetHeight));
    };
    /** @param {PointerEvent} event */
    const press = (event) => {
      const { top, height } = this.#thumb.getBoundingClientRect();
      grip = event.target === this.#thumb ? event.clientY - top : height / 2;
      this.#track.setPointerCapture(event.pointerId);
      move(event);
    };
    this.#track.addEventListener("pointerdown", press, { signal });
    this.#track.addEventListener("pointermove", move, { signal });
    this.#track.addEventListener("mousedown", keep, { signal });
  }

  get width() {
    return this.#track.offsetWidth;
  }

  /**
   * All three are in rows.
   * @param {number} top
   * @param {number} lastTop
   * @param {number} inSight
   */
  show(top, lastTop, inSight) {
    const room = this.#track.clientHeight;
    const height = Math.max(SHORTEST_THUMB, (room * inSight) / (lastTop + inSight));
    const share = lastTop && top / lastTop;
    this.#thumb.hidden = lastTop === 0;
    Object.assign(this.#thumb.style, { height: `${height}px`, top: `${share * (room - height)}px` });
    this.#track.setAttribute("aria-valuenow", String(Math.round(100 * share)));
  }
}
