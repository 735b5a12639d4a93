/** The core's notices, in the page's words. */

import { lastName } from "../dom.js";
import { offer, showMessage, showProblem, withdraw } from "../widgets/notices.js";
import { pluginCommands } from "./plugins.js";

/**
 * @typedef {{kind: string, path: string, message: string, cause?: string, by?: string, encoding?: string, notices?: Notice[], line?: number, text?: string}} Notice
 */

/**
 * @param {Notice} notice
 * @param {import("./editor.js").RowsEditor} editor
 * @param {import("../editor.js").FileListener} listener
 * @returns {void}
 */
export function showNotice(notice, editor, listener) {
  const { kind, path, message, cause, by = "", encoding, notices = [], line = 0 } = notice;
  const name = lastName(path);
  /** @param {import("../editor.js").Tab[]} tabs */
  const lasts = (tabs) => editor.isInUse && tabs.some((tab) => tab.path === path);
  /**
   * @param {string} label
   * @param {() => unknown} work
   */
  const action = (label, work) => ({ label, run: () => editor.open({ path }).then(work) });
  switch (kind) {
    case "several":
      return notices.forEach((each) => showNotice(each, editor, listener));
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
    case "changed":
      return offer({
        key: `changed ${by}`,
        text: `${message}.`,
        actions: [
          { label: "Review", run: () => editor.review.step("next_change").then(() => withdraw(`changed ${by}`)) },
          { label: "Keep all", run: () => editor.review.decideAll("keep_changes", { author: by }) },
          {
            label: "Revert all",
            isDestructive: true,
            run: () => editor.review.decideAll("revert_changes", { author: by }),
          },
        ],
        lasts: () => editor.views.some(({ unreviewed }) => unreviewed.authors.includes(by)) && editor.isInUse,
      });
    case "pointed": {
      const go = action("Go there", () => {
        editor.view.edit("goto_line", { line });
        withdraw(`pointed ${by}`);
      });
      const text = `${by} points at line ${line + 1} of ${name}${notice.text ? `: ${notice.text}` : "."}`;
      return offer({ key: `pointed ${by}`, text, actions: [go], lasts: () => editor.isInUse });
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
