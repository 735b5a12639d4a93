/** Text that was typed and did not reach a file. The browser keeps it until the user has dealt with it. */

import { copyText } from "../clipboard.js";
import { make, recall, remember } from "../dom.js";
import { ask } from "./dialogs.js";
import { offer, showMessage, withdraw } from "./notices.js";

const KEY = "undelivered";
/** Of the text, in characters. Copying takes all of it. */
const MOST_SHOWN = 2000;

let kept = recall("localStorage", KEY) ?? "";
/** @type {(text: string) => void} */
let insert;

/** @param {string} text */
function keep(text) {
  kept = text;
  remember("localStorage", KEY, text);
  if (!text) return withdraw(KEY);
  const insertHere = () => {
    keep("");
    insert(text);
  };
  const discard = async () => {
    if (await ask({ title: "Discard what you typed?", destructive: "Discard" })) keep("");
  };
  offer({
    key: KEY,
    text: "You typed this while the editor was out of reach, and it may not be in your file.",
    detail: make("pre", {}, text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}…` : text),
    actions: [
      { label: "Copy", run: () => copyText(text).then(() => showMessage("Copied.")) },
      { label: "Insert at the cursor", run: insertHere },
      { label: "Discard", isDestructive: true, run: discard },
    ],
  });
}

/** @param {string} typed In it, `\b` takes back the character before. */
export function keepUndelivered(typed) {
  if (!typed) return;
  const [first, ...rest] = typed.split("\b");
  keep(rest.reduce((text, more) => text.replace(/.$/su, "") + more, kept + first));
}

/**
 * Shows what an earlier page has left.
 * @param {(text: string) => void} paste
 */
export function offerUndelivered(paste) {
  insert = paste;
  keep(kept);
}
