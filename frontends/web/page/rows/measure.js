/** Where the characters of a drawn row are. The browser lays the text out, so only it knows. */

const graphemes = new Intl.Segmenter();
const FROM_THE_RIGHT = /^[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Nko}\p{sc=Syriac}\p{sc=Thaana}]/u;

/**
 * @param {Element} text Its children are spans of one text node each.
 * @param {number} start
 * @param {number} end
 */
function rangeOf(text, start, end) {
  const range = new Range();
  let offset = 0;
  for (const { firstChild: node } of text.children) {
    const length = node?.textContent?.length ?? 0;
    if (node && offset <= start && start < offset + length) range.setStart(node, start - offset);
    if (node && offset < end && end <= offset + length) range.setEnd(node, end - offset);
    offset += length;
  }
  return range;
}

/**
 * Where a cursor before the character at `index` goes, across the window.
 * @param {Element} text
 * @param {number} index
 */
export function edgeAt(text, index) {
  const whole = text.textContent ?? "";
  const start = Math.min(index, whole.length - 1);
  const character = graphemes.segment(whole).containing(start)?.segment ?? " ";
  const box = rangeOf(text, start, Math.min(whole.length, start + character.length)).getBoundingClientRect();
  return FROM_THE_RIGHT.test(character) ? box.right : box.left;
}

/**
 * The character `under` a place across the window, and the `nearest` place for a cursor. Both are indices.
 * @param {Element} text
 * @param {number} x
 */
export function indicesAt(text, x) {
  const whole = text.textContent ?? "";
  const stops = Array.from(graphemes.segment(whole), ({ index }) => index);
  /**
   * Text that runs in both directions has several boxes.
   * @param {number} first
   * @param {number} last
   */
  const holds = (first, last) =>
    [...rangeOf(text, stops[first], stops[last]).getClientRects()].some(({ left, right }) => left <= x && x <= right);

  let low = 0;
  let high = stops.length - 1;
  if (high === 0 || !holds(low, high)) {
    const end = x < text.getBoundingClientRect().left ? 0 : stops[high];
    return { under: end, nearest: end, isOnText: false };
  }
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (holds(low, middle)) high = middle;
    else low = middle;
  }
  const { left, right } = rangeOf(text, stops[low], stops[high]).getBoundingClientRect();
  const isBefore = x < (left + right) / 2 !== FROM_THE_RIGHT.test(whole.slice(stops[low]));
  return { under: stops[low], nearest: stops[isBefore ? low : high], isOnText: true };
}

/**
 * Answers the core's `measure_width`.
 * @param {HTMLElement} screen
 * @param {{strings: string[]}[]} requests
 */
export function widthsOf(screen, requests) {
  const context = new OffscreenCanvas(1, 1).getContext("2d");
  if (!context) throw new Error("The page cannot measure text");
  const { fontSize, fontFamily } = getComputedStyle(screen);
  context.font = `${fontSize} ${fontFamily}`;
  return requests.map(({ strings }) => strings.map((text) => context.measureText(text).width));
}
