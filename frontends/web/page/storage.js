/**
 * Serves browser files from the origin's private file system, where each namespace is a folder.
 *
 * A stream changes its file only when it is closed. A file that is new exists from the start, though, so it is removed
 * again if its write fails, or by the next page if this one goes first.
 */

import { recall, remember } from "./dom.js";

const PREFIX = "vfs://browser/";
/** In bytes, as in the core. */
const LARGEST_FILE = 128 << 20;

/**
 * @typedef {object} Write
 * @property {FileSystemWritableFileStream} stream
 * @property {() => Promise<void>} undo
 * @property {() => void} keep
 */

/** @type {Map<number, Write>} */
const writes = new Map();
let lastWrite = 0;
/** The files that are being read in chunks, as they were at the first. @type {Map<string, File>} */
const snapshots = new Map();

/**
 * @param {string} namespace
 * @param {string} path
 */
function namesOf(namespace, path) {
  const names = [namespace, ...path.split("/").filter(Boolean)];
  if (names.some((name) => /^\.{0,2}$|[/\\]/.test(name))) throw new Error("the path leaves its namespace");
  return names;
}

/** @param {string[]} names */
async function folderAt(names, create = false) {
  if (!navigator.storage?.getDirectory) throw new Error("this browser keeps no files for this address");
  let folder = await navigator.storage.getDirectory();
  for (const name of names) folder = await folder.getDirectoryHandle(name, { create });
  return folder;
}

/** @param {string[]} names */
async function fileAt(names, create = false) {
  if (names.length < 2) throw new DOMException("a namespace is a folder", "TypeMismatchError");
  return (await folderAt(names.slice(0, -1), create)).getFileHandle(names[names.length - 1], { create });
}

/**
 * @param {unknown} error
 * @param {string} name
 */
function isError(error, name) {
  return error instanceof DOMException && error.name === name;
}

/** @param {string[]} names */
async function stat(names) {
  try {
    const file = await (await fileAt(names)).getFile();
    return { is_dir: false, size: file.size, modified: file.lastModified };
  } catch (error) {
    if (isError(error, "NotFoundError")) return null;
    if (!isError(error, "TypeMismatchError")) throw error;
    if (names.length > 1) await folderAt(names);
    return { is_dir: true, size: 0 };
  }
}

/** @param {string[]} names */
async function list(names) {
  const entries = [];
  try {
    for await (const { name, kind } of (await folderAt(names)).values()) {
      entries.push({ name, is_dir: kind === "directory" });
    }
  } catch (error) {
    // A namespace is there before anything is written to it.
    if (names.length > 1 || !isError(error, "NotFoundError")) throw error;
  }
  return entries;
}

/** The new files that this tab has begun and not finished. @returns {string[]} */
function unfinished() {
  return JSON.parse(recall("sessionStorage", "unfinished") ?? "[]");
}

/**
 * @param {string[]} names
 * @param {boolean} isUnfinished
 */
function noteUnfinished(names, isUnfinished) {
  const others = unfinished().filter((path) => path !== names.join("/"));
  remember("sessionStorage", "unfinished", JSON.stringify(isUnfinished ? [...others, names.join("/")] : others));
}

/** @param {string[]} names */
async function removeIfEmpty(names) {
  if ((await stat(names))?.size === 0) await (await folderAt(names.slice(0, -1))).removeEntry(names[names.length - 1]);
  noteUnfinished(names, false);
}

/**
 * @param {string[]} names
 * @returns {Promise<Write>}
 */
async function begin(names) {
  const isNew = (await stat(names)) === null;
  const remove = async () => (isNew ? removeIfEmpty(names) : undefined);
  noteUnfinished(names, isNew);
  // Without it a browser that is short of room may clear the files. It is not awaited, since it may ask the user.
  if (isNew) navigator.storage.persist?.().catch(() => {});
  try {
    const stream = await (await fileAt(names, true)).createWritable();
    return { stream, undo: () => stream.abort().then(remove, remove), keep: () => noteUnfinished(names, false) };
  } catch (error) {
    await remove();
    throw error;
  }
}

/**
 * @param {Write} write
 * @param {Uint8Array<ArrayBuffer>} [bytes]
 */
async function commit({ stream, undo, keep }, bytes) {
  try {
    if (bytes) await stream.write(bytes);
    await stream.close();
    keep();
  } catch (error) {
    await undo();
    throw error;
  }
}

/** @param {number} handle */
function writeOf(handle) {
  const write = writes.get(handle);
  if (!write) throw new Error("the write was given up");
  return write;
}

/** @param {Blob} blob */
async function bytesOf(blob) {
  return new Uint8Array(await blob.arrayBuffer());
}

/** @type {Record<string, (names: string[], data: any) => Promise<unknown>>} */
const OPERATIONS = {
  fs_stat: stat,
  fs_list: list,
  fs_read: async (names) => bytesOf(await (await fileAt(names)).getFile()),
  fs_write: async (names, bytes) => commit(await begin(names), bytes),
  async fs_read_chunk(names, [offset, length]) {
    const path = names.join("/");
    const file = offset === 0 ? await (await fileAt(names)).getFile() : snapshots.get(path);
    if (!file) throw new Error("the read was given up");
    if (offset + length > file.size) snapshots.delete(path);
    else snapshots.set(path, file);
    return bytesOf(file.slice(offset, offset + length));
  },
  async fs_write_begin(names) {
    const write = await begin(names);
    writes.set(++lastWrite, write);
    return lastWrite;
  },
  fs_write_chunk: (_, [handle, bytes]) => writeOf(handle).stream.write(bytes),
  async fs_write_commit(_, handle) {
    const write = writeOf(handle);
    writes.delete(handle);
    await commit(write);
  },
  async fs_write_abort(_, handle) {
    await writes.get(handle)?.undo();
    writes.delete(handle);
  },
};

/** Operations run one after another, so that none sees another half done. @type {Promise<unknown>} */
let queue = Promise.resolve();

/**
 * @template T
 * @param {() => Promise<T>} work
 */
function inTurn(work) {
  const outcome = queue.then(work);
  queue = outcome.catch(() => {});
  return outcome;
}

/** @param {any[]} request */
export function serve([operation, namespace, path, data]) {
  return inTurn(() => {
    if (!Object.hasOwn(OPERATIONS, operation)) throw new Error(`there is no operation ${operation}`);
    return OPERATIONS[operation](namesOf(namespace, path), data);
  });
}

/** @param {string} path */
export function isBrowserFile(path) {
  return path.startsWith("vfs://");
}

/** @param {string} path */
function namesOfFile(path) {
  if (!path.startsWith(PREFIX)) throw new Error(`the name must start with ${PREFIX}`);
  const [namespace, ...rest] = path.slice(PREFIX.length).split("/");
  return namesOf(namespace, rest.join("/"));
}

/** @param {number} size */
function checkSize(size) {
  if (size > LARGEST_FILE) throw new Error("it is over the limit of 128 MiB for a browser file");
}

/**
 * `undefined` if there is no such file.
 * @param {string} path
 */
export function readFile(path) {
  return inTurn(async () => {
    const names = namesOfFile(path);
    const found = await stat(names);
    if (!found) return undefined;
    if (found.is_dir) throw new Error("it is a folder");
    checkSize(found.size);
    return bytesOf(await (await fileAt(names)).getFile());
  });
}

/** @param {string} path */
export function fileExists(path) {
  return inTurn(async () => (await stat(namesOfFile(path))) !== null);
}

/**
 * @param {string} path
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
export function writeFile(path, bytes) {
  checkSize(bytes.length);
  return inTurn(async () => commit(await begin(namesOfFile(path)), bytes));
}

/** Gives up the writes that a drop or a reload has cut off. */
export function abandonWrites() {
  inTurn(async () => {
    snapshots.clear();
    const cutOff = [...writes.values()];
    writes.clear();
    await Promise.allSettled(cutOff.map((write) => write.undo()));
    await Promise.allSettled(unfinished().map((path) => removeIfEmpty(path.split("/"))));
  });
}

/**
 * The name of every browser file.
 * @param {string[]} names
 * @returns {Promise<string[]>}
 */
export async function allFiles(names = []) {
  const below = (await list(names)).map(({ name, is_dir }) =>
    is_dir ? allFiles([...names, name]) : [PREFIX + [...names, name].join("/")],
  );
  return (await Promise.all(below)).flat();
}
