/**
 * Strings for bytes that need not be UTF-8, such as the names of files. As in the core, a stray byte is the private-use
 * character U+10FF00 plus its value.
 */

const FIRST_STRAY = 0x10ff00;
const STRAY = /([\u{10ff00}-\u{10ffff}])/u;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });

/** @param {string} text */
export function bytesOf(text) {
  if (!STRAY.test(text)) return encoder.encode(text);
  // Every second part is what the pattern has captured.
  const parts = text.split(STRAY);
  return Uint8Array.from(
    parts.flatMap((part, index) =>
      index % 2 ? [Number(part.codePointAt(0)) - FIRST_STRAY] : [...encoder.encode(part)],
    ),
  );
}

/**
 * `undefined` unless they are all UTF-8.
 * @param {Uint8Array} bytes
 */
function strictly(bytes) {
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** @param {Uint8Array} bytes */
export function textOf(bytes) {
  let text = strictly(bytes);
  if (text !== undefined) return text;
  text = "";
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at];
    const length = 1 + [0xc0, 0xe0, 0xf0].filter((least) => lead >= least).length;
    const character = strictly(bytes.subarray(at, at + length));
    text += character ?? String.fromCodePoint(FIRST_STRAY + lead);
    at += character === undefined ? 1 : length;
  }
  return text;
}
