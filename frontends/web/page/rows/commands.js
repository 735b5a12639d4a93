/** What ordinary keys do. Each is one of the core's methods, or a question before one. */

import { copyText } from "../clipboard.js";
import { holdInput } from "../input.js";
import { ask } from "../widgets/dialogs.js";
import { showMessage } from "../widgets/notices.js";
import { narrow } from "../widgets/narrowing.js";
import { pickFrom, showPicker } from "../widgets/picker.js";
import { undoReplace } from "../widgets/search.js";

/** With Shift, each selects. @type {Record<string, string>} */
export const MOVES = {
  Left: "move_left",
  Right: "move_right",
  Up: "move_up",
  Down: "move_down",
  "C-Left": "move_word_left",
  "C-Right": "move_word_right",
  Home: "move_to_indentation",
  End: "move_to_right_end_of_line",
  "C-Home": "move_to_beginning_of_document",
  "C-End": "move_to_end_of_document",
  PageUp: "page_up",
  PageDown: "page_down",
};

/** Keys that the palette does not list. @type {Record<string, string>} */
export const TYPING = {
  CR: "insert_newline",
  "S-CR": "insert_newline",
  Tab: "insert_tab",
  BS: "delete_backward",
  "S-BS": "delete_backward",
  Del: "delete_forward",
  "C-BS": "delete_word_backward",
  "C-Del": "delete_word_forward",
};

/** A title, its keys and an edit method. */
const EDITS = [
  ["Undo", "C-z", "undo"],
  ["Redo", "C-y C-S-z", "redo"],
  ["Earlier state, even one that was undone and typed over", "", "earlier"],
  ["Later state", "", "later"],
  ["Select all", "C-a", "select_all"],
  ["Toggle comment", "C-/", "toggle_comment"],
  ["Indent", "C-]", "indent"],
  ["Outdent", "S-Tab C-[", "outdent"],
  ["Reindent", "", "reindent"],
  ["Duplicate the line", "C-S-d", "duplicate_line"],
  ["Add a cursor above", "M-Up", "add_selection_above"],
  ["Add a cursor below", "M-Down", "add_selection_below"],
  ["Put a cursor on each selected line", "M-l", "selection_into_lines"],
  ["Select every match", "M-a", "find_all"],
  ["Uppercase", "", "uppercase"],
  ["Lowercase", "", "lowercase"],
];

/** @typedef {import("./editor.js").RowsEditor} RowsEditor */

/**
 * With nothing selected, it takes the cursors' lines.
 * @param {RowsEditor} editor
 * @param {"copy" | "cut"} method
 */
function copy(editor, method) {
  const { view } = editor;
  const take = async () => {
    const selected = await view.request("edit", { method });
    editor.copiedLines = selected === null ? await view.request("edit", { method: `${method}_lines` }) : undefined;
    return selected ?? editor.copiedLines ?? "";
  };
  return copyText(holdInput(take()));
}

/** @param {import("./view.js").View} view */
async function selectOccurrence(view) {
  /** @type {[number, number][]} */
  const selections = await view.request("get_selections");
  if (selections.every(([anchor, cursor]) => anchor === cursor)) {
    return view.edit("gesture", { line: view.cursor.row, col: view.cursor.byte, ty: "word_select" });
  }
  view.edit("selection_for_find", { case_sensitive: true });
  view.edit("find_next", { wrap_around: true, modify_selection: "add" });
}

/** @param {RowsEditor} editor */
async function goToLine(editor) {
  const typed = await ask({ title: "Go to line", answers: ["Go"], text: "" });
  if (typed === undefined) return;
  if (!/^\s*\d{1,15}\s*$/.test(typed)) throw new Error("That is no line number.");
  editor.noteJump();
  editor.view.edit("goto_line", { line: Math.max(0, Number(typed) - 1) });
}

/**
 * Asks a language server. Typing goes on meanwhile.
 * @param {RowsEditor} editor
 * @param {string} method
 * @param {object} params
 */
async function askServer(editor, method, params = {}) {
  const { message } = await editor.view.request(method, params);
  if (message) showMessage(message);
}

/** @param {RowsEditor} editor */
function goToDefinition(editor) {
  editor.noteJump();
  return askServer(editor, "go_to_definition");
}

/**
 * @param {RowsEditor} editor
 * @param {"jump_back" | "jump_forward"} method
 */
async function retrace(editor, method) {
  const place = await editor.view.request(method);
  if (place) await editor.open({ ...place, id: place.buffer_id ?? undefined, path: place.path ?? undefined });
}

/** @param {RowsEditor} editor */
async function pickAction(editor) {
  const { view } = editor;
  /** @type {Promise<{actions: {title: string}[], message?: string}>} */
  const offered = view.request("code_actions");
  /** @type {import("../widgets/picker.js").Source["ask"]} */
  const listed = async (typed) => {
    const { actions, message } = await offered;
    const all = actions.map(({ title }, index) => ({
      label: title,
      key: index,
      take: () => askServer(editor, "apply_code_action", { index }),
    }));
    return { choices: narrow(all, typed, ({ label }) => label), note: message };
  };
  await showPicker({ title: "Fix or refactor", ask: listed });
}

/** @param {RowsEditor} editor */
async function rename(editor) {
  const name = (await ask({ title: "Rename the symbol to", answers: ["Rename"], text: "" }))?.trim();
  if (name) await askServer(editor, "rename", { new_name: name });
}

/**
 * @param {RowsEditor} editor
 * @param {"reopen" | "set_encoding"} method
 */
async function changeEncoding(editor, method) {
  const detail = "Such as UTF-8, windows-1252 or Shift_JIS.";
  const encoding = await ask({ title: "Encoding", detail, answers: ["OK"], text: editor.view.file.encoding ?? "" });
  if (!encoding) return;
  await editor.view.request(method, { encoding });
  await editor.askFileInfo(editor.view);
}

/** @param {RowsEditor} editor */
async function setLanguage(editor) {
  const index = await pickFrom("Language", editor.languages);
  await editor.view.request("set_language", { language_id: editor.languages[index] });
}

/** @param {RowsEditor} editor */
function escape({ view, find }) {
  view.edit("collapse_selections");
  find.close();
  return view.request("cancel_requests");
}

/**
 * @param {RowsEditor} editor
 * @returns {import("../editor.js").Command[]}
 */
export function commandsOf(editor) {
  return [
    { title: "Cut", keys: "C-x S-Del", run: () => copy(editor, "cut") },
    { title: "Copy", keys: "C-c C-Insert", run: () => copy(editor, "copy") },
    { title: "Find", keys: "C-f", isPrompt: true, run: () => editor.find.open(false) },
    { title: "Replace", keys: "C-h", isPrompt: true, run: () => editor.find.open(true) },
    { title: "Find the next", keys: "F3 C-g", run: () => editor.find.step("find_next") },
    { title: "Find the previous", keys: "S-F3 C-S-g", run: () => editor.find.step("find_previous") },
    { title: "Go to line", keys: "M-g", isPrompt: true, run: () => goToLine(editor) },
    ...EDITS.map(([title, keys, method]) => ({ title, keys, run: () => editor.view.edit(method) })),
    {
      title: "Select the word, then its next occurrence",
      keys: "C-d",
      run: () => holdInput(selectOccurrence(editor.view)),
    },
    { title: "Keep one cursor, and hide the matches", keys: "Esc", run: () => escape(editor) },
    { title: "Toggle wrapping", keys: "M-z", run: () => editor.toggleWrap() },
    { title: "Complete", keys: "C-Space", run: () => editor.completion.open() },
    { title: "Describe what is at the cursor", keys: "M-h", run: () => editor.hover.describeCursor() },
    { title: "Go to the definition", keys: "F12", run: () => goToDefinition(editor) },
    { title: "Go back", keys: "M-Left", run: () => holdInput(retrace(editor, "jump_back")) },
    { title: "Go forward", keys: "M-Right", run: () => holdInput(retrace(editor, "jump_forward")) },
    { title: "Take back the last replace in the project", run: () => undoReplace(editor) },
    { title: "Rename the symbol", keys: "F2", isPrompt: true, run: () => rename(editor) },
    { title: "Fix or refactor", keys: "C-. M-CR", isPrompt: true, run: () => pickAction(editor) },
    { title: "Show the signature", keys: "C-S-Space", run: () => editor.signature.ask(false) },
    { title: "Format the file", keys: "M-S-f", run: () => askServer(editor, "format") },
    { title: "Set the language", isPrompt: true, run: () => setLanguage(editor) },
    { title: "Reopen in another encoding", isPrompt: true, run: () => changeEncoding(editor, "reopen") },
    {
      title: "Save in another encoding from now on",
      isPrompt: true,
      run: () => changeEncoding(editor, "set_encoding"),
    },
  ];
}
