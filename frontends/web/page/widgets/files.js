/** The picker of files, which after `>` lists the commands and after `:` runs an Ex command. */

import { runCommand } from "../commands.js";
import { lastName } from "../dom.js";
import { labelOfKeys } from "../keyboard.js";
import { allFiles } from "../storage.js";
import { narrow } from "./narrowing.js";
import { showPicker } from "./picker.js";
import { PlaceList, withJson } from "./places.js";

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
  const inBrowser = allFiles().catch(() => []);
  /**
   * @param {string} name
   * @returns {File}
   */
  const file = (name, label = lastName(name), note = name.slice(0, -label.length)) => ({
    label,
    note,
    name,
    key: name,
    take: () => documents.jump({ path: documents.absolute(name) }),
  });

  return withJson(workspace.editor, async (connection) => {
    /** It is not asked for until a file is. @type {PlaceList | undefined} */
    let list;
    /** @type {import("./picker.js").Source["ask"]} */
    const ask = async (typed, count, waits) => {
      if (typed.startsWith(">")) return { choices: commandChoices(commands, typed.slice(1)) };
      if (typed.startsWith(":"))
        return { choices: [{ label: typed, note: "run", take: () => workspace.runEx(typed) }] };
      list ??= new PlaceList(connection, documents, { source: "files" });
      const { choices, shortfall, isGrowing } = await list.read(typed, Math.max(count, 20), waits);
      const unlisted = (await inBrowser).filter((name) => !choices.some((choice) => choice.name === name));
      const best = [...choices, ...narrow(unlisted, typed, (name) => name).map((name) => file(name))];
      const exact = best.filter(({ name }) => name === typed);
      const asTyped = typed && exact.length === 0 ? [file(typed, typed, "open or create")] : [];
      const rest = best.filter(({ name }) => name !== typed);
      return {
        choices: isNewName(typed, best) ? [...asTyped, ...exact, ...rest] : [...exact, ...rest, ...asTyped],
        note: shortfall || "A new name makes a file. Start with > for the commands.",
        isGrowing,
      };
    };
    await showPicker({ title: "Open a file by name", start, ask });
    list?.close();
  });
}
