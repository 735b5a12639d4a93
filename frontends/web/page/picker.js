/** The file picker. */

import { showProblem } from "./dialogs.js";
import { choose, lastName, make, part, typedPart } from "./dom.js";
import { isComposing } from "./keyboard.js";
import { allFiles } from "./storage.js";

const MOST_SHOWN = 100;

/** @typedef {{label: string, note: string, path: string, act: () => Promise<unknown>}} Choice */

/**
 * How badly a path fits, or `Infinity` if it lacks the query's characters in their order. Both are in lower case.
 * @param {string} path
 * @param {string} query
 */
function distance(path, query) {
  const name = lastName(path);
  const rank = [path === query, name.startsWith(query), name.includes(query), path.includes(query)].indexOf(true);
  if (rank >= 0) return rank * 1000 + path.length;
  let at = 0;
  for (const character of query) {
    at = path.indexOf(character, at) + 1;
    if (at === 0) return Infinity;
  }
  return 4000 + path.length;
}

/**
 * Returns what opens it.
 * @param {import("./connection.js").Connection} editor
 * @param {import("./documents.js").Documents} documents
 */
export function filePicker(editor, documents) {
  const dialog = typedPart("picker", HTMLDialogElement);
  const field = typedPart("picker-text", HTMLInputElement);
  const list = part("picker-list");
  /** @type {Choice[]} */
  let known = [];
  /** @type {Choice[]} */
  let shown = [];
  let selected = 0;
  let loading = Promise.resolve();

  /**
   * @param {string} path
   * @returns {Choice}
   */
  const file = (path, note = path.slice(0, -lastName(path).length), act = () => documents.open(path)) => ({
    label: lastName(path) || "Untitled",
    note,
    path,
    act,
  });

  const load = async () => {
    const [{ files, complete }, unsaved, inBrowser] = await Promise.all([
      editor.request("web_files"),
      documents.unsavedBuffers(),
      allFiles().catch(() => []),
    ]);
    const names = new Set(unsaved.map(([, name]) => name));
    known = [
      ...unsaved.map(([buffer, name]) => file(name, "unsaved", () => documents.open(buffer))),
      ...[...files, ...inBrowser].filter((path) => !names.has(path)).map((path) => file(path)),
    ];
    part("picker-note").textContent = complete
      ? "A new name makes a file. Start with : to run a command."
      : `Only ${files.length} files are listed. Type the whole path of any other.`;
    show();
  };

  /** @returns {Choice[]} */
  const fitting = () => {
    const [typed, query] = [field.value, field.value.toLowerCase()];
    if (!typed) return known.slice(0, MOST_SHOWN);
    if (typed.startsWith(":")) return [{ label: typed, note: "run", path: "", act: () => documents.run(typed) }];
    const best = known
      .map((choice) => ({ choice, cost: distance(choice.path.toLowerCase(), query) }))
      .filter(({ cost }) => cost < Infinity)
      .toSorted((one, other) => one.cost - other.cost)
      .slice(0, MOST_SHOWN)
      .map(({ choice }) => choice);
    const asTyped = { ...file(typed, "open or create"), label: typed };
    return best.some(({ path }) => path === typed) ? best : [...best, asTyped];
  };

  /** @param {Choice | undefined} choice */
  const take = (choice) => {
    if (!choice) return;
    dialog.close();
    choice.act().catch(showProblem);
  };

  /** @param {number} index */
  const select = (index) => {
    selected = index;
    choose(list, index);
    field.setAttribute("aria-activedescendant", `choice-${index}`);
  };

  const show = () => {
    shown = fitting();
    const entries = shown.map((choice, index) => {
      const attributes = { role: "option", id: `choice-${index}` };
      const item = make("li", attributes, make("span", {}, choice.label), make("small", {}, choice.note));
      item.addEventListener("click", () => take(choice));
      return item;
    });
    list.replaceChildren(...entries);
    select(0);
  };

  field.addEventListener("input", show);
  field.addEventListener("keydown", (event) => {
    if (isComposing(event) || !["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
    event.preventDefault();
    // Part of a name that is typed before the list is in would be taken for a new file's.
    if (event.key === "Enter") loading.then(() => dialog.open && take(shown[selected]));
    else select((selected + (event.key === "ArrowUp" ? shown.length - 1 : 1)) % Math.max(1, shown.length));
  });
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());

  return () => {
    field.value = "";
    show();
    dialog.showModal();
    loading = load().catch(showProblem);
  };
}
