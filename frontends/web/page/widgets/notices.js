/** What the page has to say. None of it takes the focus, so typing goes on. */

import { focusText, make, messageOf, part } from "../dom.js";

/**
 * @typedef {{label: string, isDestructive?: boolean, run: () => unknown}} Action
 *
 * @typedef {object} Offer A notice with buttons, which stays until its cause goes or it is dismissed.
 * @property {string} key Another of the same key takes its place.
 * @property {string} text
 * @property {Action[]} [actions]
 * @property {Node} [detail]
 * @property {(tabs: import("../editor.js").Tab[]) => boolean} [lasts] Whether its cause is still there.
 * @property {() => void} [onDismiss]
 */

/** In milliseconds. */
const READING_TIME = 8000;

/** @type {Record<import("../connection.js").State, string>} */
const STATES = {
  connecting: "",
  connected: "",
  lost: "The connection has dropped. Reconnecting… What you type is kept.",
  quit: "The session has ended.",
  stopped: "The editor has been stopped. It has kept any unsaved work.",
  crashed: "The editor stopped unexpectedly. It has kept any unsaved work.",
  failed: "The editor cannot be started.",
  refused: "This address no longer works. Open the one that “ropewalk web” printed last.",
};

/** @type {Map<string, {element: HTMLElement, lasts: Offer["lasts"]}>} */
const offers = new Map();
/** @type {Map<string, number>} */
const timers = new Map();

/** @param {import("../connection.js").State} state */
export function showState(state, reason = "") {
  document.body.dataset.state = state;
  part("status-text").textContent = `${STATES[state]} ${reason}`.trim();
  part("status").hidden = !STATES[state];
  part("restart").hidden = !["quit", "stopped", "crashed", "failed"].includes(state);
}

/**
 * @param {string} id
 * @param {string} text
 */
function showBriefly(id, text) {
  const card = part(id);
  const hide = () => (card.hidden = true);
  card.textContent = text;
  card.hidden = false;
  card.addEventListener("click", hide, { once: true });
  clearTimeout(timers.get(id));
  timers.set(id, setTimeout(hide, READING_TIME));
}

/** @param {unknown} error */
export function showProblem(error) {
  const text = messageOf(error).replace(/^Vim(\(\w+\))?:/, "");
  // A sentence of the core's starts in lower case. A file's name must stay as it is.
  showBriefly(
    "problem",
    text.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase()),
  );
}

/** @param {string} text */
export function showMessage(text) {
  showBriefly("message", text);
}

/** The user has gone on to something else. */
export function hideMessage() {
  part("message").hidden = true;
}

/**
 * @param {Action} action
 * @param {Record<string, string>} attributes
 */
export function actionButton({ label, isDestructive, run }, attributes = {}) {
  const button = make("button", { class: isDestructive ? "destructive" : "plain", ...attributes }, label);
  button.addEventListener("mousedown", (event) => event.preventDefault());
  button.addEventListener("click", async () => {
    focusText();
    try {
      await run();
    } catch (error) {
      showProblem(error);
    }
  });
  return button;
}

/** @param {Offer} notice */
export function offer({ key, text, actions = [], detail, lasts, onDismiss }) {
  const dismiss = () => {
    withdraw(key);
    onDismiss?.();
  };
  const closer = actionButton({ label: "×", run: dismiss }, { class: "icon", "aria-label": "Dismiss" });
  const buttons = make("div", { class: "actions" }, ...actions.map((action) => actionButton(action)));
  const element = make("section", { class: "offer" }, make("p", { role: "alert" }, text), buttons, closer);
  if (detail) element.append(detail);
  const old = offers.get(key)?.element;
  if (old?.contains(document.activeElement)) focusText();
  if (old) old.replaceWith(element);
  else part("offers").append(element);
  offers.set(key, { element, lasts });
}

/** @param {string} key */
export function withdraw(key) {
  const element = offers.get(key)?.element;
  if (element?.contains(document.activeElement)) focusText();
  element?.remove();
  offers.delete(key);
}

/** @param {import("../editor.js").Tab[]} tabs */
export function reviewOffers(tabs) {
  for (const [key, { lasts }] of offers) if (lasts && !lasts(tabs)) withdraw(key);
}
