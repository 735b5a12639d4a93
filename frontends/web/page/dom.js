/** Small helpers. Text only ever enters the page as a text node. */

export const IS_MAC = /Mac|iPhone|iPad/.test(navigator.userAgent);

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function typedPart(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new TypeError(`The page has no ${type.name} #${id}`);
  return found;
}

/** @param {string} id */
export function part(id) {
  return typedPart(id, HTMLElement);
}

export function focusText() {
  part("typing").focus({ preventScroll: true });
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * Marks one item of a list as the chosen one, or none.
 * @param {Element} list
 * @param {number} index
 */
export function choose(list, index) {
  [...list.children].forEach((item, at) => item.setAttribute("aria-selected", String(at === index)));
  list.children[index]?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** @param {string} path */
export function lastName(path) {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * A browser may forbid storage, and the editor then only forgets its choices.
 * @param {"localStorage" | "sessionStorage"} store
 * @param {string} name
 */
export function recall(store, name) {
  try {
    return window[store].getItem(name);
  } catch {
    return null;
  }
}

/**
 * @param {"localStorage" | "sessionStorage"} store
 * @param {string} name
 * @param {string} value
 */
export function remember(store, name, value) {
  try {
    window[store].setItem(name, value);
  } catch {
    // As in `recall`.
  }
}
