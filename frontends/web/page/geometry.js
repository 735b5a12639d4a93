/** The size of a character on the screen, and where floating things go. */

import { make } from "./dom.js";

const LINE_HEIGHT = 1.45;
/** Between a floating thing and the window's edge, in pixels. */
const MARGIN = 6;

/** To whole pixels of the device. @param {number} length */
export function snap(length) {
  return Math.round(length * devicePixelRatio) / devicePixelRatio;
}

/**
 * Gives the element's rows their height. `advance` is the font's width, and `width` that in whole pixels.
 * @param {HTMLElement} element
 */
export function measureCell(element) {
  const sample = element.appendChild(make("span", {}, "0".repeat(100)));
  sample.style.position = "absolute";
  const advance = sample.getBoundingClientRect().width / 100;
  sample.remove();
  const height = snap(parseFloat(getComputedStyle(element).fontSize) * LINE_HEIGHT);
  element.style.setProperty("--height", `${height}px`);
  return { advance, width: Math.max(1, snap(advance)), height };
}

/**
 * @param {HTMLElement} element
 * @param {() => void} onChange Called when its size or the pixel ratio changes.
 * @param {AbortSignal} signal
 */
export function watchSize(element, onChange, signal) {
  const followRatio = () => {
    const ratio = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    ratio.addEventListener("change", followRatio, { once: true, signal });
    ratio.addEventListener("change", onChange, { once: true, signal });
  };
  followRatio();
  const observer = new ResizeObserver(onChange);
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}

/**
 * Shows a floating element below a place in the window, or above if there is more room there.
 * @param {HTMLElement} element
 * @param {{left: number, top: number, bottom: number}} anchor
 * @param {number} tallest
 */
export function floatAt(element, { left, top, bottom }, tallest) {
  element.hidden = false;
  Object.assign(element.style, { left: "0", top: "0", maxHeight: `${tallest}px` });
  const [above, below] = [top - MARGIN, innerHeight - bottom - MARGIN];
  const goesBelow = below >= Math.min(above, element.offsetHeight);
  element.style.maxHeight = `${Math.min(tallest, goesBelow ? below : above)}px`;
  Object.assign(element.style, {
    left: `${Math.max(MARGIN, Math.min(left, innerWidth - element.offsetWidth - MARGIN))}px`,
    top: `${goesBelow ? bottom : top - element.offsetHeight}px`,
  });
}

/**
 * The distance that a turn of the wheel asks for, in pixels.
 * @param {WheelEvent} event
 * @param {number} line
 * @param {number} page
 */
function wheelDistance({ deltaMode, deltaX, deltaY }, line, page) {
  const unit = [1, line, page][deltaMode];
  return { x: deltaX * unit, y: deltaY * unit };
}

/**
 * Reports the wheel and a moving finger alike.
 * @param {HTMLElement} element
 * @param {(event: MouseEvent, x: number, y: number) => void} onScroll
 * @param {AbortSignal} signal
 */
export function listenToScrolling(element, onScroll, signal) {
  /** @param {WheelEvent} event */
  const onWheel = (event) => {
    if (event.ctrlKey) return;
    event.preventDefault();
    const { x, y } = wheelDistance(event, parseFloat(getComputedStyle(element).lineHeight), element.clientHeight);
    onScroll(event, x, y);
  };
  let finger = { x: 0, y: 0 };
  /** @param {PointerEvent} event */
  const onPointer = (event) => {
    if (event.pointerType !== "touch" || !event.isPrimary) return;
    if (event.type === "pointermove") onScroll(event, finger.x - event.clientX, finger.y - event.clientY);
    finger = { x: event.clientX, y: event.clientY };
  };
  element.addEventListener("wheel", onWheel, { passive: false, signal });
  element.addEventListener("pointerdown", onPointer, { signal });
  element.addEventListener("pointermove", onPointer, { signal });
}
