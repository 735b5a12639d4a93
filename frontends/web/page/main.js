/** Joins the parts of the page. */

import { completionMenu } from "./completion.js";
import { Connection } from "./connection.js";
import { showProblem } from "./dialogs.js";
import { Documents } from "./documents.js";
import { IS_MAC, part, recall, remember, typedPart } from "./dom.js";
import { findBar } from "./find.js";
import { chordOf, listenToKeys } from "./keyboard.js";
import { listenToMouse } from "./mouse.js";
import { filePicker } from "./picker.js";
import { Screen } from "./screen.js";
import { meaningOf } from "./shortcuts.js";
import { abandonWrites, serve } from "./storage.js";
import { tabBar } from "./tabs.js";
import { themeMenu } from "./themes.js";

/** @typedef {import("./shortcuts.js").Keys} Keys */

const NEWS = {
  connecting: "",
  connected: "",
  lost: "The connection has dropped. Reconnecting…",
  ended: "The session has ended",
  refused: "This address no longer works. Open the one that “ropewalk web” printed last.",
};

const FIRST_LOOKS = "setlocal number | if &statusline == '' | let &l:statusline = ' %f %m%r%=%l:%v  %P ' | endif";

const typing = typedPart("typing", HTMLTextAreaElement);
const help = typedPart("help", HTMLDialogElement);
const focusEditor = () => typing.focus({ preventScroll: true });

// A tab that is reloaded must keep the keys that its session has.
const firstKeys =
  recall("sessionStorage", "keys") ??
  new URLSearchParams(location.search).get("keys") ??
  recall("localStorage", "keys");
/** @type {Keys} */
let keys = firstKeys === "vi" ? "vi" : "ordinary";

const screen = new Screen(() => editor.notify("nvim_ui_try_resize", screen.size.columns, screen.size.rows));
/** @type {Connection} */
const editor = new Connection({
  parameters: () => ({ keys, widgets: "", columns: String(screen.size.columns), rows: String(screen.size.rows) }),
  onState,
  onNotification,
  onFileOperation: serve,
});
const documents = new Documents(editor);
const find = findBar(editor, focusEditor);
const setUpTheme = themeMenu(editor, focusEditor);
const events = { ...screen.events, ...tabBar(documents), ...completionMenu(screen, editor) };

/** @type {Record<import("./shortcuts.js").Action, () => unknown>} */
const actions = {
  save: () => documents.save().catch(showProblem),
  saveAs: () => documents.saveAs().catch(showProblem),
  open: filePicker(editor, documents),
  find: find.open,
  help: () => help.showModal(),
  nextTab: () => documents.run("tabnext").catch(showProblem),
  previousTab: () => documents.run("tabprevious").catch(showProblem),
};

/**
 * @param {import("./connection.js").State} state
 * @param {string} reason
 */
function onState(state, reason) {
  document.body.dataset.state = state;
  part("status-text").textContent = reason || NEWS[state];
  part("status").hidden = !NEWS[state];
  part("restart").hidden = state !== "ended";
  if (state !== "connected") {
    abandonWrites();
    part("completion").hidden = true;
  }
}

/**
 * @param {string} method
 * @param {any[]} params
 */
function onNotification(method, params) {
  if (method === "redraw") {
    for (const [name, ...calls] of params) for (const call of calls) events[name]?.(...call);
  } else if (method === "web_session") {
    const { folder, resumed } = params[0];
    documents.folder = folder.replace(/\/$/, "");
    if (!resumed) editor.notify("nvim_command", FIRST_LOOKS);
    screen.holdFor(setUpTheme(resumed)).catch(showProblem);
  } else if (method === "clipboard") {
    copy(params[0]).catch(showProblem);
  } else if (method === "nvim_error_event") {
    showProblem(params[1]);
  }
}

/** @param {string} text */
async function copy(text) {
  if (!navigator.clipboard) throw new Error("The browser keeps the clipboard from a page at this address.");
  await navigator.clipboard.writeText(text);
}

/** @param {Keys} chosen */
function showKeys(chosen) {
  keys = chosen;
  remember("sessionStorage", "keys", keys);
  screen.hasCaret = keys === "ordinary";
  document.body.dataset.keys = keys;
  for (const name of ["vi", "ordinary"]) part(`${name}-keys`).setAttribute("aria-pressed", String(name === keys));
}

/** @param {Keys} chosen */
function switchKeys(chosen) {
  find.close();
  showKeys(chosen);
  remember("localStorage", "keys", chosen);
  editor.notify("web_keys", chosen);
}

listenToMouse(screen, editor, focusEditor);
listenToKeys(typing, editor, (chord) => {
  const meaning = meaningOf(chord, keys, screen.mode);
  if (chord === "Esc") find.close();
  if (meaning && "keys" in meaning) editor.press(meaning.keys);
  else if (meaning) actions[meaning.action]();
  return meaning !== undefined;
});

// Ctrl-S and its like must not fall to the browser because a button or the search bar has the focus.
addEventListener("keydown", (event) => {
  const meaning = event.defaultPrevented ? undefined : meaningOf(chordOf(event) ?? "", keys, screen.mode);
  if (!meaning || !("action" in meaning)) return;
  event.preventDefault();
  if (!document.querySelector("dialog[open]")) actions[meaning.action]();
});

for (const [id, act] of Object.entries({
  new: () => documents.run("tabnew").catch(showProblem),
  open: actions.open,
  save: actions.save,
  "ordinary-keys": () => switchKeys("ordinary"),
  "vi-keys": () => switchKeys("vi"),
  "show-help": actions.help,
  "close-help": () => help.close(),
  restart: () => editor.open().then(focusEditor),
  problem: () => part("problem").toggleAttribute("hidden", true),
})) {
  part(id).addEventListener("click", act);
}

// A click on the bar leaves the keys with the editor.
document.querySelector("header")?.addEventListener("mousedown", (event) => {
  if (event.target instanceof Element && event.target.closest("select")) return;
  event.preventDefault();
  focusEditor();
});

if (IS_MAC) for (const key of document.querySelectorAll("kbd.command")) key.textContent = "⌘";
showKeys(keys);
focusEditor();
await editor.open();
