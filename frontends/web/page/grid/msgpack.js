/** As much of MessagePack as the protocol uses. */

import { bytesOf, textOf } from "../strays.js";

/**
 * Takes null, booleans, numbers, strings, bytes, arrays and plain objects.
 * @param {unknown} value
 */
export function encode(value) {
  /** @type {Uint8Array[]} */
  const parts = [];
  write(value, parts);
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/**
 * A marker and four bytes. The widest form is valid for any size, and the few bytes do not matter here.
 * @param {number} marker
 * @param {number} number
 */
function head(marker, number) {
  return Uint8Array.of(marker, number >>> 24, number >>> 16, number >>> 8, number);
}

/**
 * @param {unknown} value
 * @param {Uint8Array[]} parts
 */
function write(value, parts) {
  if (value === null || value === undefined) {
    parts.push(Uint8Array.of(0xc0));
  } else if (typeof value === "boolean") {
    parts.push(Uint8Array.of(value ? 0xc3 : 0xc2));
  } else if (typeof value === "number") {
    const view = new DataView(new ArrayBuffer(9));
    view.setUint8(0, Number.isSafeInteger(value) ? 0xd3 : 0xcb);
    if (Number.isSafeInteger(value)) view.setBigInt64(1, BigInt(value));
    else view.setFloat64(1, value);
    parts.push(new Uint8Array(view.buffer));
  } else if (typeof value === "string") {
    const bytes = bytesOf(value);
    parts.push(head(0xdb, bytes.length), bytes);
  } else if (value instanceof Uint8Array) {
    parts.push(head(0xc6, value.length), value);
  } else if (Array.isArray(value)) {
    parts.push(head(0xdd, value.length));
    for (const item of value) write(item, parts);
  } else {
    const entries = Object.entries(value);
    parts.push(head(0xdf, entries.length));
    for (const item of entries.flat()) write(item, parts);
  }
}

/**
 * An extension, which is Neovim's handle of a buffer, a window or a tab, becomes its number.
 * @param {Uint8Array} bytes
 * @returns {any}
 */
export function decode(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;

  /** Steps over some bytes, and returns where they start. @param {number} size */
  const skip = (size) => {
    if (at + size > bytes.length) throw new RangeError("The message is cut short");
    at += size;
    return at - size;
  };
  /** @param {number} size */
  const take = (size) => bytes.subarray(skip(size), at);
  /** @param {number} size */
  const unsigned = (size) => take(size).reduce((number, byte) => number * 256 + byte, 0);
  /** @param {number} size */
  const signed = (size) => {
    if (size === 8) return Number(view.getBigInt64(skip(8)));
    return (unsigned(size) << (32 - 8 * size)) >> (32 - 8 * size);
  };
  /** @param {number} length */
  const array = (length) => Array.from({ length }, read);
  /** @param {number} length */
  const map = (length) => Object.fromEntries(Array.from({ length }, () => [read(), read()]));

  /** @returns {any} */
  function read() {
    const marker = view.getUint8(skip(1));
    /** In a family of markers, each has twice the size of the one before. @param {number} first */
    const size = (first) => 1 << (marker - first);
    if (marker <= 0x7f) return marker;
    if (marker <= 0x8f) return map(marker - 0x80);
    if (marker <= 0x9f) return array(marker - 0x90);
    if (marker <= 0xbf) return textOf(take(marker - 0xa0));
    if (marker === 0xc0) return null;
    if (marker === 0xc1) throw new RangeError("The message is no MessagePack");
    if (marker <= 0xc3) return marker === 0xc3;
    if (marker <= 0xc6) return take(unsigned(size(0xc4)));
    if (marker <= 0xc9) return decode(take(1 + unsigned(size(0xc7))).subarray(1));
    if (marker === 0xca) return view.getFloat32(skip(4));
    if (marker === 0xcb) return view.getFloat64(skip(8));
    if (marker <= 0xcf) return unsigned(size(0xcc));
    if (marker <= 0xd3) return signed(size(0xd0));
    if (marker <= 0xd8) return decode(take(1 + size(0xd4)).subarray(1));
    if (marker <= 0xdb) return textOf(take(unsigned(size(0xd9))));
    if (marker <= 0xdd) return array(unsigned(2 * size(0xdc)));
    if (marker <= 0xdf) return map(unsigned(2 * size(0xde)));
    return marker - 0x100;
  }

  return read();
}
