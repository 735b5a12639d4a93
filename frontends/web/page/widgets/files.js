/** The picker of files, which after `>` lists the commands and after `:` runs an Ex command. */

import { runCommand } from "../commands.js";
import { lastName } from "../dom.js";
import { projectFiles } from "../host.js";
import { labelOfKeys } from "../keyboard.js";
import { allFiles } from "../storage.js";
import { narrow, showPicker } from "./picker.js";
import { listUnsaved } from "./unsaved.js";

/**
 * @typedef {import("./picker.js").Choice & {name: string}} File
 * @typedef {import("../editor.js").Command} Command
 */

/**
 * @param {Command[]} commands
 * @param {string} query
 */
function commandChoices(commands, query) {
  return narrow(commands, query.trim(), ({ title }) => title).map((command) => ({
    label: command.title,
    note: labelOfKeys(command),
    take: () => runCommand(command),
  }));
}

/**
 * Whether it reads as the whole name of a file, and starts no known one. `b.rs` is then no way to say `big.rs`.
 * @param {string} typed
 * @param {File[]} best
 */
function isNewName(typed, best) {
  const start = `/${typed.toLowerCase()}`;
  return /[^/]\.\w+$/.test(typed) && !best.some(({ name }) => `/${name.toLowerCase()}`.includes(start));
}

/**
 * @param {object} page
 * @param {import("../workspace.js").Workspace} page.workspace
 * @param {import("../documents.js").Documents} page.documents
 * @param {Command[]} page.commands
 * @param {string} start
 */
export function pickFile({ workspace, documents, commands }, start) {
  /** @type {File[]} */
  let known = [];

  /**
   * @param {string} name
   * @param {import("../editor.js").Place} place
   * @returns {File}
   */
  const file = (name, note = name.slice(0, -lastName(name).length), place = { path: documents.absolute(name) }) => ({
    label: lastName(name) || "Untitled",
    note,
    name,
    take: () => documents.open(place),
  });

  const load = async () => {
    const [{ files, complete }, work, inBrowser] = await Promise.all([
      projectFiles(),
      listUnsaved(),
      allFiles().catch(() => []),
    ]);
    const unsaved = work.flatMap(({ id, path }) => (id ? [file(documents.relative(path), "unsaved", { id })] : []));
    const names = new Set(unsaved.map(({ name }) => name));
    known = [...unsaved, ...[...files, ...inBrowser].filter((name) => !names.has(name)).map((name) => file(name))];
    return complete
      ? "A new name makes a file. Start with > for the commands."
      : `Only ${files.length} files are listed. Type the whole path of any other.`;
  };

  /** @param {string} typed */
  const choices = (typed) => {
    if (typed.startsWith(">")) return commandChoices(commands, typed.slice(1));
    if (typed.startsWith(":")) return [{ label: typed, note: "run", take: () => workspace.runEx(typed) }];
    const best = narrow(known, typed, ({ name }) => name);
    if (!typed || best.some(({ name }) => name === typed)) return best;
    const asTyped = { ...file(typed, "open or create"), label: typed };
    return isNewName(typed, best) ? [asTyped, ...best] : [...best, asTyped];
  };

  showPicker({ title: "Open a file by name", start, choices, loading: load() });
}
