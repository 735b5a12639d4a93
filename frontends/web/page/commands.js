/** The commands that are the same under either keys. The palette, the menu and the toolbar run them by title. */

import { remember, typedPart } from "./dom.js";
import { attempt, inOrder } from "./input.js";
import { usualChord } from "./keyboard.js";
import { pickFile } from "./widgets/files.js";
import { pickPlace } from "./widgets/places.js";
import { searchProject } from "./widgets/search.js";
import { cycleFocus } from "./widgets/toolbar.js";

/** @typedef {import("./editor.js").Command} Command */

/**
 * @param {import("./workspace.js").Workspace} workspace
 * @param {import("./documents.js").Documents} documents
 * @param {import("./widgets/unsaved.js").UnsavedWork} unsavedWork
 * @param {{paste: () => void, all: () => Command[]}} page
 * @returns {Command[]}
 */
export function pageCommands(workspace, documents, unsavedWork, { paste, all }) {
  /** @param {string} start */
  const pick = (start) => () => pickFile({ workspace, documents, commands: all() }, start);
  /**
   * @param {string} title
   * @param {string} source
   */
  const list = (title, source) => () => pickPlace(workspace.editor, documents, title, () => ({ source }));
  /**
   * @param {string} title
   * @param {string} kind As `find_locations` takes it.
   */
  const locations = (title, kind) => () => {
    const { editor } = workspace;
    if (!editor.view) throw new Error("That needs ordinary keys.");
    // A server has too many symbols to give them all, so it is asked again at each key.
    const asked = { source: "locations", view_id: editor.view.id, kind };
    return pickPlace(editor, documents, title, (query) => (kind === "workspace_symbols" ? { ...asked, query } : asked));
  };
  /** @param {import("./editor.js").Keys} keys */
  const use = (keys) => () => {
    remember("localStorage", "keys", keys);
    return workspace.switchKeys(keys);
  };
  return [
    { title: "Open a file", keys: "C-p C-o", isPrompt: true, run: pick("") },
    { title: "All commands", keys: "M-p C-S-p", isPrompt: true, run: pick(">") },
    {
      title: "Search the project, and replace",
      keys: "C-S-f C-S-h",
      isPrompt: true,
      run: () => searchProject(workspace.editor, documents),
    },
    { title: "List the problems", keys: "F8", isPrompt: true, run: list("Problems", "diagnostics") },
    { title: "List the references", keys: "S-F12", isPrompt: true, run: locations("References", "references") },
    { title: "List the implementations", isPrompt: true, run: locations("Implementations", "implementation") },
    { title: "Go to the type’s definition", isPrompt: true, run: locations("Types", "type_definition") },
    { title: "List the file’s symbols", keys: "M-y", isPrompt: true, run: locations("Symbols", "symbols") },
    {
      title: "List the project’s symbols",
      keys: "M-t",
      isPrompt: true,
      run: locations("Symbols", "workspace_symbols"),
    },
    { title: "List the open files", isPrompt: true, run: list("Open files", "buffers") },
    { title: "List the changes", isPrompt: true, run: list("Unreviewed changes", "changes") },
    { title: "New file", keys: "M-n", run: () => documents.open({}) },
    { title: "Save", keys: "C-s", run: () => documents.save() },
    { title: "Save as", keys: "C-S-s", isPrompt: true, run: () => documents.saveAs() },
    { title: "Close the tab", keys: "M-w M-S-w", run: () => documents.close() },
    { title: "Next tab", keys: "M-PageDown", run: () => documents.stepTabs(1) },
    { title: "Previous tab", keys: "M-PageUp", run: () => documents.stepTabs(-1) },
    { title: "Load the file again from the disk", run: () => documents.reload() },
    { title: "Show unsaved work", run: () => unsavedWork.show("", true) },
    { title: "Paste", hint: "C-v", isPrompt: true, run: paste },
    { title: "Use ordinary keys", run: use("ordinary") },
    { title: "Use vi keys", run: use("vi") },
    { title: "Go to the toolbar, the notices or the text", keys: "F6", isPrompt: true, run: cycleFocus },
    { title: "Help", keys: "F1", isPrompt: true, run: () => typedPart("help", HTMLDialogElement).showModal() },
  ];
}

/**
 * @param {string} chord
 * @param {Command[]} commands
 */
export function commandFor(chord, commands) {
  const usual = usualChord(chord);
  return commands.find(({ keys }) => keys?.split(" ").includes(usual));
}

/** @param {Command | undefined} command */
export function runCommand(command) {
  if (command?.isPrompt) attempt(command.run);
  else if (command) inOrder(command.run);
}
