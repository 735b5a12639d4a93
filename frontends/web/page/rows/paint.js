/** Turns one row into elements. */

import { make } from "../dom.js";
import { cssColour } from "../widgets/themes.js";
import { bodyOf, indexer } from "./cache.js";

/** The styles that a frontend draws itself, by id. */
const OWN_STYLES = ["selected", "match"];
const SEVERITIES = new Set(["error", "warning"]);

/** Controls, those that reorder text unseen, and bytes that did not decode. */
const UNPRINTABLE = /(?!\t)[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}\u{10ff00}-\u{10ffff}]/gu;

/**
 * @typedef {{name?: string, style?: Partial<CSSStyleDeclaration>}} Look
 * @typedef {Look & {start: number, end: number}} Mark
 *
 * @typedef {object} Picture All that a row's elements depend on.
 * @property {string} text
 * @property {Mark[]} marks
 * @property {number | undefined} line
 * @property {string} severity
 * @property {{kind: string, author: string} | undefined} change
 * @property {{text: string, colour: string} | undefined} sign
 * @property {string} after
 * @property {{name: string, colour: string}[]} peers Those whose cursors are in it.
 */

/**
 * @param {{fg_color?: number, bg_color?: number, weight?: number, italic?: boolean, underline?: boolean}} definition
 * @returns {Partial<CSSStyleDeclaration>}
 */
export function styleOf({ fg_color: ink, bg_color: paper, weight, italic, underline }) {
  return {
    ...(ink === undefined ? {} : { color: withOpacity(ink) }),
    ...(paper === undefined ? {} : { backgroundColor: withOpacity(paper) }),
    ...(weight ? { fontWeight: String(weight) } : {}),
    ...(italic ? { fontStyle: "italic" } : {}),
    ...(underline ? { textDecorationLine: "underline" } : {}),
  };
}

/** @param {number} argb */
function withOpacity(argb) {
  return cssColour(argb) + (argb >>> 24).toString(16).padStart(2, "0");
}

/**
 * The same for a client wherever it is shown.
 * @param {unknown} client Its id.
 */
export function peerColour(client, opacity = 1) {
  return `hsl(${(Number(client) * 137) % 360} 70% 38% / ${opacity})`;
}

/** @param {any} diagnostic Its payload. */
export function severityOf({ severity }) {
  return SEVERITIES.has(severity) ? severity : "note";
}

/** A stand-in of the same length, so that offsets hold. @param {string} character */
function printable(character) {
  if (character < " ") return String.fromCharCode(0x2400 + character.charCodeAt(0));
  return "\ufffd".padEnd(character.length, "\ufe0e");
}

/**
 * The text of a row as it is drawn. A space stands for the line end, which can be selected and have the cursor.
 * @param {import("./cache.js").Row} row
 */
export function shownText(row) {
  return `${bodyOf(row).replace(UNPRINTABLE, printable)} `;
}

/**
 * @param {import("./view.js").View} view
 * @param {number} index
 * @param {Map<number, Partial<CSSStyleDeclaration>>} styles By id.
 * @returns {Picture}
 */
export function pictureOf(view, index, styles) {
  const row = view.rows.get(index) ?? { text: "", styles: [] };
  const indexOf = indexer(bodyOf(row));
  /** @type {Mark[]} */
  const marks = [];
  for (let at = 0, end = 0; at < row.styles.length; at += 3) {
    const [gap, length, id] = row.styles.slice(at, at + 3);
    const start = end + gap;
    end = start + length;
    marks.push({ start: indexOf(start), end: indexOf(end), name: OWN_STYLES[id], style: styles.get(id) });
  }
  /** @param {import("./view.js").Annotation} annotation */
  const extentOf = ({ start, end }) => ({
    start: start.row < index ? 0 : indexOf(start.byte),
    end: end.row > index ? bodyOf(row).length : indexOf(end.byte),
  });
  for (const peer of view.annotationsIn("cursor", index)) {
    marks.push({ ...extentOf(peer), style: { backgroundColor: peerColour(peer.payload.client_id, 0.25) } });
  }
  const diagnostics = view.diagnosticsIn(index);
  for (const diagnostic of diagnostics) {
    const { start, end } = extentOf(diagnostic);
    marks.push({ start, end: Math.max(end, start + 1), name: `flagged ${severityOf(diagnostic.payload)}` });
  }
  const sign = view.annotationsIn("sign", index).at(-1)?.payload;
  return {
    text: shownText(row),
    marks,
    line: row.ln,
    change: view.changeIn(index),
    severity: diagnostics[0] ? severityOf(diagnostics[0].payload) : "",
    sign: sign && { text: String(sign.text ?? ""), colour: sign.fg_color ? cssColour(sign.fg_color) : "" },
    after: view
      .annotationsIn("virtual_text", index)
      .map(({ payload }) => payload.text)
      .join(" "),
    peers: view.peers
      .filter(({ point }) => point.row === index)
      .map(({ payload }) => ({ name: String(payload.name ?? ""), colour: peerColour(payload.client_id) })),
  };
}

/**
 * A span for each stretch that has the same marks throughout.
 * @param {string} text
 * @param {Mark[]} marks
 */
function spansOf(text, marks) {
  const edges = new Set([0, text.length, ...marks.flatMap(({ start, end }) => [start, end])]);
  const stops = [...edges].filter((edge) => edge <= text.length).toSorted((one, other) => one - other);
  const spans = stops.slice(1).map((end, at) => make("span", {}, text.slice(stops[at], end)));
  const firstAt = new Map(stops.map((stop, at) => [stop, at]));
  for (const { start, end, name, style } of marks) {
    for (let at = firstAt.get(start) ?? spans.length; at < spans.length && stops[at] < end; at++) {
      if (name) spans[at].classList.add(...name.split(" "));
      Object.assign(spans[at].style, style);
    }
  }
  return spans;
}

/** @param {Picture} picture */
export function elementsOf({ text, marks, line, severity, change, sign, after, peers }) {
  const gutter = make("span", { class: `gutter ${severity}` }, line ? `${line} ` : "");
  if (sign) gutter.appendChild(make("span", { class: "sign" }, sign.text)).style.color = sign.colour;
  if (change) {
    const title = change.kind === "clash" ? "Clashes with the disk" : `Changed by ${change.author}`;
    gutter.append(make("span", { class: "change", "data-kind": String(change.kind), title }));
  }
  const elements = [gutter, make("span", { class: "text" }, ...spansOf(text, marks))];
  if (after) elements.push(make("span", { class: "virtual" }, after));
  for (const { name, colour } of peers) {
    const label = make("span", { class: "name", "data-name": name });
    label.style.backgroundColor = colour;
    elements.push(label);
  }
  return elements;
}
