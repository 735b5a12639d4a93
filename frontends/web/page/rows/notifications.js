/** Takes in what the core sends unasked. */

import { lastName } from "../dom.js";
import { attempt } from "../input.js";
import { showMessage } from "../widgets/notices.js";
import { showColours } from "../widgets/themes.js";
import { showAlert, showNotice } from "./notices.js";
import { styleOf } from "./paint.js";

/**
 * @param {{r: number, g: number, b: number} | null} colour
 * @param {number} otherwise
 */
function rgbOf(colour, otherwise) {
  return colour ? (colour.r << 16) | (colour.g << 8) | colour.b : otherwise;
}

/**
 * @param {import("./editor.js").RowsEditor} editor
 * @param {import("../editor.js").FileListener} listener
 * @returns {(method: string, params: any) => void}
 */
export function notificationHandler(editor, listener) {
  /** @type {Record<string, (params: any) => unknown>} */
  const general = {
    alert: ({ msg }) => showAlert(msg, editor.view),
    notice: (notice) => showNotice(notice, editor, listener),
    available_themes: ({ themes }) => (editor.themeNames = themes),
    available_languages: ({ languages }) => (editor.languages = languages),
    theme_changed: ({ theme }) => showColours(rgbOf(theme.foreground, 0), rgbOf(theme.background, 0xffffff)),
    def_style: (definition) => editor.screen.styles.set(definition.id, styleOf(definition)),
    show_hover: (answer) => editor.hover.take(answer),
    recovery_applied: listener.onKeptWork,
    view_opened({ view_id: id, path }) {
      editor.adopt(id, path);
      attempt(() => editor.survey());
    },
    resynced() {
      editor.isInStep = true;
      for (const view of editor.views) view.forgetRows();
    },
  };

  /** @type {Record<string, (view: import("./view.js").View, params: any) => unknown>} */
  const ofView = {
    update(view, { update }) {
      const wasUnsaved = view.isUnsaved;
      if (editor.isInStep) view.update(update);
      if (wasUnsaved !== view.isUnsaved) editor.noteTabs();
      // It has been saved or read again, perhaps by another client and in another encoding.
      if (wasUnsaved && !view.isUnsaved) editor.askFileInfo(view);
    },
    scroll_to: (view, { line, col }) => editor.isInStep && view.reveal({ row: line, byte: col }),
    config_changed: (view, { changes }) => Object.assign(view.settings, changes),
    language_changed: (view, { language_id: name }) => (view.language = name),
    find_status(view, { queries }) {
      view.matches = queries[0]?.matches;
      editor.find.showCount();
    },
    changes_status(view, status) {
      view.unreviewed = status;
      editor.noteTabs();
    },
    show_view: (view) => editor.show(editor.views.indexOf(view)),
    file_renamed: () => attempt(() => editor.survey()),
    work_resumed: ({ path, isHandedOver }) =>
      path && !isHandedOver && showMessage(`${lastName(path)} has unsaved changes from earlier.`),
    update_cmds: (view, { plugin, cmds }) => view.commands.set(plugin, cmds),
    add_status_item: (view, { source, key, value }) => view.statusItems.set(`${source} ${key}`, value),
    update_status_item: (view, params) => ofView.add_status_item(view, params),
    remove_status_item: (view, { source, key }) => view.statusItems.delete(`${source} ${key}`),
  };

  return (method, params) => {
    general[method]?.(params);
    const view = editor.views.find(({ id }) => id === params.view_id);
    if (view) ofView[method]?.(view, params);
    if (view === editor.screen.view) editor.screen.refresh();
  };
}
