/** The system's clipboard. */

/** A copy that has not reached it, and so is newer than what a paste brings. @type {Promise<string> | undefined} */
let unwritten;
addEventListener("blur", () => (unwritten = undefined));

function clipboard() {
  if (!navigator.clipboard) throw new Error("The browser keeps the clipboard from a page at this address.");
  return navigator.clipboard;
}

/**
 * Safari allows a copy only in the event of a key or a click, so it is started before its text is known.
 * @param {string | Promise<string>} source
 */
export async function copyText(source) {
  const text = Promise.resolve(source);
  unwritten = text;
  const blob = text.then((whole) => new Blob([whole], { type: "text/plain" }));
  await Promise.all([clipboard().write([new ClipboardItem({ "text/plain": blob })]), blob]);
  if (unwritten === text) unwritten = undefined;
}

/**
 * @param {string} [brought] By a paste event. Without it, the browser may ask the user first.
 * @returns {string | Promise<string>}
 */
export function textToPaste(brought) {
  const read = () => brought ?? clipboard().readText();
  return unwritten?.catch(read) ?? read();
}
