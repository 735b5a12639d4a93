/** The core's notices, in the page's words. */

import { lastName } from "../dom.js";
import { offer, showMessage, showProblem, withdraw } from "../widgets/notices.js";
import { pluginCommands } from "./plugins.js";

/**
 * @typedef {{kind: string, path: string, message: string, cause?: string, by?: string, encoding?: string, notices?: Notice[]}} Notice
 */

/**
 * @param {Notice} notice
 * @param {import("./editor.js").RowsEditor} editor
 * @param {import("../editor.js").FileListener} listener
 * @returns {void}
 */
export function showNotice({ kind, path, message, cause, by, encoding, notices = [] }, editor, listener) {
  const name = lastName(path);
  /** @param {import("../editor.js").Tab[]} tabs */
  const lasts = (tabs) => tabs.some((tab) => tab.path === path);
  /**
   * @param {string} label
   * @param {() => unknown} work
   */
  const action = (label, work) => ({ label, run: () => editor.open({ path }).then(work) });
  switch (kind) {
    case "several":
      return notices.forEach((notice) => showNotice(notice, editor, listener));
    case "settled":
      return withdraw(path);
    case "conflict":
      return listener.onConflict(path);
    case "recoverable":
      return listener.onKeptWork();
    case "removed": {
      const actions = [action("Save it again", () => editor.save({}))];
      return offer({ key: path, text: `${name} has been removed from the disk.`, actions, lasts });
    }
    case "unreadable":
      return offer({ key: path, text: `${name} has changed on disk, and cannot be read: ${cause}`, lasts });
    case "reloaded": {
      const text = `${by} has loaded ${name} again, which dropped its unsaved text. An undo by ${by} brings that back.`;
      return offer({ key: `reloaded ${path}`, text, lasts });
    }
    case "guessed":
      return showMessage(`${name} is read as ${encoding}, which is a guess. The list of commands has other encodings.`);
    default:
      return offer({ key: `other ${path}`, text: message });
  }
}

/**
 * A plugin's alert that quotes the title of one of its commands gets a button for it.
 * @param {string} text
 * @param {import("./view.js").View} view
 */
export function showAlert(text, view) {
  const key = `alert ${text}`;
  const actions = pluginCommands(view)
    .filter(({ title }) => text.includes(`"${title}"`))
    .map(({ title, run }) => ({ label: title, run: () => Promise.resolve(run()).then(() => withdraw(key)) }));
  if (actions.length > 0) offer({ key, text, actions, lasts: (tabs) => tabs.some(({ path }) => path === view.path) });
  else showProblem(text);
}
