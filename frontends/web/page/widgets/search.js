/** Searching the project, and replacing in it. */

import { make, part, typedPart } from "../dom.js";
import { attempt } from "../input.js";
import { counted } from "../wording.js";
import { offer, withdraw } from "./notices.js";
import { refreshPicker, showPicker } from "./picker.js";
import { PlaceList, withJson } from "./places.js";

const KEY = "replaced";
const OPTIONS = ["search-case", "search-word", "search-regex"];

const dialog = typedPart("picker", HTMLDialogElement);
const field = typedPart("picker-text", HTMLInputElement);
const globs = typedPart("search-globs", HTMLInputElement);
const replacement = typedPart("search-replacement", HTMLInputElement);

let lastSearch = "";

/**
 * @typedef {{places: number, files: number, unsaved: number[], skipped: {name: string, cause: string}[]}} Report
 * @typedef {import("../editor.js").Editor} Editor
 */

/** @param {string} chars */
function sourceFor(chars) {
  const [isCased, isWhole, regex] = OPTIONS.map((id) => part(id).getAttribute("aria-pressed") === "true");
  const patterns = globs.value.split(/\s+/).filter(Boolean);
  return { source: "search", chars, case_sensitive: isCased, whole_words: isWhole, regex, globs: patterns };
}

/**
 * @param {Editor} editor
 * @param {Report} report
 * @param {boolean} isTakenBack
 */
async function tell(editor, { places, files, unsaved, skipped }, isTakenBack) {
  const done = `${isTakenBack ? "Took back" : "Replaced"} ${counted(places, "match", "matches")} in ${counted(files, "file")}.`;
  const left = unsaved.length > 0 ? ` Of those, ${unsaved.length} had unsaved changes and are still unsaved.` : "";
  const reasons = skipped.map(({ name, cause }) => `Skipped ${name}: ${cause}`).join("\n");
  offer({
    key: KEY,
    text: done + left,
    detail: reasons ? make("pre", {}, reasons) : undefined,
    actions: isTakenBack || files === 0 ? [] : [{ label: "Take it all back", run: () => undoReplace(editor) }],
  });
  await editor.openBehind?.(unsaved);
}

/** @param {Editor} editor */
export async function undoReplace(editor) {
  withdraw(KEY);
  await tell(editor, await editor.connection.request("undo_replace", {}), true);
}

/**
 * @param {Editor} editor
 * @param {import("../documents.js").Documents} documents
 */
export function searchProject(editor, documents) {
  return withJson(editor, async (connection) => {
    /** @type {{source: string, list: PlaceList, leftOut: Set<number>} | undefined} */
    let search;
    /** @param {string} typed */
    const searchFor = (typed) => {
      const source = JSON.stringify(sourceFor((lastSearch = typed)));
      if (search?.source === source) return search;
      search?.list.close();
      return (search = { source, list: new PlaceList(connection, documents, sourceFor(typed)), leftOut: new Set() });
    };
    /** @type {import("./picker.js").Source["ask"]} */
    const ask = async (typed, count, waits) => {
      const { list, leftOut } = searchFor(typed);
      const { choices, matched, shortfall, isGrowing } = await list.read("", count, waits);
      const ticked = choices.map((choice) => ({
        ...choice,
        lead: editor.speaksJson ? tickFor(choice, leftOut) : undefined,
      }));
      const found = typed ? `${counted(matched, "match", "matches")}${isGrowing ? " so far" : ""}. ` : "";
      return { choices: ticked, isGrowing, note: found + shortfall };
    };
    const replace = async () => {
      const { list, leftOut } = searchFor(field.value);
      const params = { list_id: await list.id, chars: replacement.value, escapes: true, except: [...leftOut] };
      const replaced = connection.request("replace_in_list", params);
      dialog.close();
      await tell(editor, await replaced, false);
    };

    const lifetime = new AbortController();
    // The client that has made a replace is the one that can take it back.
    part("search-replacing").hidden = !editor.speaksJson;
    part("search-replace").addEventListener("click", () => field.value && attempt(replace), {
      signal: lifetime.signal,
    });
    await showPicker({ title: "Search the project", start: lastSearch, hasOptions: true, ask });
    lifetime.abort();
    search?.list.close();
  });
}

/**
 * @param {{key: number, note?: string}} choice
 * @param {Set<number>} leftOut
 */
function tickFor({ key, note }, leftOut) {
  const box = make("input", { type: "checkbox", "aria-label": `Replace at ${note}` });
  box.checked = !leftOut.has(key);
  box.addEventListener("change", () => (box.checked ? leftOut.delete(key) : leftOut.add(key)));
  return box;
}

globs.addEventListener("input", refreshPicker);
for (const button of OPTIONS.map(part)) {
  button.addEventListener("mousedown", (event) => event.preventDefault());
  button.addEventListener("click", () => {
    button.setAttribute("aria-pressed", String(button.getAttribute("aria-pressed") !== "true"));
    refreshPicker();
  });
}
