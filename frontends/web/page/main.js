/** Joins the parts of the page. */

import { textToPaste } from "./clipboard.js";
import { commandFor, pageCommands, runCommand } from "./commands.js";
import { Documents } from "./documents.js";
import { focusText, IS_MAC, part, recall, typedPart } from "./dom.js";
import { attempt, holdInput, inOrder } from "./input.js";
import { chordOf, isBrowsers, listenToKeys, textOfChord } from "./keyboard.js";
import { listenForMenu } from "./widgets/menu.js";
import { reviewOffers } from "./widgets/notices.js";
import { showTabs } from "./widgets/tabs.js";
import { applyTheme, listenToThemeMenu } from "./widgets/themes.js";
import { listenToToolbar } from "./widgets/toolbar.js";
import { offerUndelivered } from "./widgets/undelivered.js";
import { UnsavedWork } from "./widgets/unsaved.js";
import { Workspace } from "./workspace.js";

// A tab that is reloaded must keep the keys that its session has.
const firstKeys =
  recall("sessionStorage", "keys") ??
  new URLSearchParams(location.search).get("keys") ??
  recall("localStorage", "keys");

/** @type {Workspace} */
const workspace = new Workspace(firstKeys === "vi" ? "vi" : "ordinary", {
  onEditor(editor) {
    showKeys();
    return applyTheme(editor);
  },
  onStarted: (news) => attempt(() => unsavedWork.show(news)),
  onKeptWork: () => attempt(() => unsavedWork.show()),
  onConflict: (path) => documents.offerConflict(path),
  onTabs() {
    showTabs(workspace.editor, documents);
    reviewOffers(workspace.editor.tabs);
    unsavedWork.review();
  },
});
const documents = new Documents(workspace);
const unsavedWork = new UnsavedWork(workspace, documents);
const ownCommands = pageCommands(workspace, documents, unsavedWork, { paste: () => paste(), all: allCommands });

/** @returns {import("./editor.js").Command[]} */
function allCommands() {
  return [...ownCommands, ...workspace.editor.commands];
}

function showKeys() {
  document.body.dataset.keys = workspace.keys;
  for (const name of ["vi", "ordinary"]) {
    part(`${name}-keys`).setAttribute("aria-pressed", String(name === workspace.keys));
  }
}

/** @param {string} [brought] */
function paste(brought) {
  const text = textToPaste(brought);
  if (typeof text === "string") inOrder(() => workspace.editor.paste(text), text);
  else inOrder(() => holdInput(text.then((whole) => workspace.editor.paste(whole))));
}

/**
 * For a key that is not the editor's. Returns whether it is the page's.
 * @param {string} chord
 */
function pressOnPage(chord) {
  const command = commandFor(chord, [...ownCommands, ...workspace.editor.commands.filter((it) => it.isPrompt)]);
  if (command && !document.querySelector("dialog[open]")) runCommand(command);
  return command !== undefined;
}

listenToKeys(typedPart("typing", HTMLTextAreaElement), {
  type: (text) => inOrder(() => workspace.editor.type(text), text),
  paste,
  press(chord) {
    if (isBrowsers(chord) || !workspace.editor.takes(chord)) return false;
    inOrder(() => workspace.editor.press(chord), textOfChord(chord));
    return true;
  },
});

// Ctrl-S and its like must not fall to the browser because a button or the search bar has the focus.
addEventListener("keydown", (event) => {
  const chord = event.defaultPrevented ? undefined : chordOf(event);
  if (chord && pressOnPage(chord)) event.preventDefault();
});

listenToToolbar(allCommands);
listenForMenu(allCommands);
listenToThemeMenu(workspace);
offerUndelivered(paste);
part("restart").addEventListener("click", () => attempt(() => workspace.restart().then(focusText)));

if (IS_MAC) for (const key of document.querySelectorAll("kbd.command")) key.textContent = "⌘";
showKeys();
focusText();
await workspace.start();
