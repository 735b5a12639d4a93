/** The bar below the text. */

import { lastName, make, part } from "../dom.js";
import { announceLine } from "../widgets/reader.js";
import { counted } from "../wording.js";
import { severityOf } from "./paint.js";
import { covers } from "./view.js";

/** @param {import("./view.js").View} view */
export function showStatus(view) {
  const { encoding, guessed, line_ending: lineEnding } = view.file;
  const facts = [
    ...view.statusItems.values(),
    view.settings.read_only && "Read-only",
    encoding !== "UTF-8" && encoding && (guessed ? `${encoding} (a guess)` : encoding),
    lineEnding === "\r\n" && "CRLF",
    view.language,
  ];
  part("facts").replaceChildren(...facts.flatMap((fact) => (fact ? [make("span", {}, fact)] : [])));
  const { changes, clashes, authors } = view.unreviewed;
  const toReview = [
    clashes && counted(clashes, "clash", "clashes"),
    changes && `${counted(changes, "change")} by ${authors.join(", ")}`,
  ].filter(Boolean);
  part("to-review").textContent = toReview.join(", ");
  part("to-review").hidden = toReview.length === 0;

  // While the cursor is scrolled out of sight, the bar stays as it was.
  const place = view.place();
  if (!place) return;
  part("position").textContent = `Line ${place.line}, column ${place.column}`;
  announceLine(`${view.id} ${place.line}`, `${place.line}: ${place.text}`);
  const inRow = view.diagnosticsIn(view.cursor.row);
  const { payload } = inRow.find((diagnostic) => covers(diagnostic, view.cursor)) ?? inRow[0] ?? {};
  part("diagnostic").textContent = String(payload?.message ?? "");
  part("diagnostic").className = payload ? severityOf(payload) : "";
}

/** @param {import("./view.js").View} view */
export function showTitle({ path, isUnsaved }) {
  document.title = `${lastName(path) || "Untitled"}${isUnsaved ? " +" : ""} - Ropewalk`;
}
