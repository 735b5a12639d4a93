/** The host that served the page, and the ids by which it knows this tab and this browser. */

import { recall, remember } from "./dom.js";

const TOKEN = new URLSearchParams(location.search).get("token") ?? "";
/** How long the page before a reload may take to let go of the session, in milliseconds. */
const UNLOADING = 400;

function randomId() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** Tells this browser's files from those of the same names in another. */
export const STORE = recall("localStorage", "store") ?? randomId();
remember("localStorage", "store", STORE);

/**
 * Holds an id for as long as this page lives. False if another page does.
 * @param {string} id
 * @returns {Promise<boolean>}
 */
function claim(id) {
  if (!navigator.locks) return Promise.resolve(true);
  return new Promise((resolve) => {
    const hold = () => new Promise(() => resolve(true));
    navigator.locks
      .request(`session ${id}`, { signal: AbortSignal.timeout(UNLOADING) }, hold)
      .catch((error) => resolve(error.name === "SecurityError"));
  });
}

export async function newSession() {
  const id = randomId();
  remember("sessionStorage", "session", id);
  await claim(id);
  return id;
}

/** The one from before a reload, if there is one. */
export async function lastSession() {
  // A duplicated tab has a copy of the storage, but not of the lock.
  const stored = recall("sessionStorage", "session");
  return stored && (await claim(stored)) ? stored : newSession();
}

/**
 * @param {string} path
 * @param {Record<string, string>} parameters
 */
export function openSocket(path, parameters) {
  const query = new URLSearchParams({ ...parameters, token: TOKEN, store: STORE });
  const socket = new WebSocket(`ws://${location.host}${path}?${query}`);
  socket.binaryType = "arraybuffer";
  return socket;
}

/**
 * A socket does not tell why it was refused, and the page's own address does.
 * @returns {Promise<"gone" | "refused" | "open">}
 */
export async function probe() {
  const response = await fetch(location.href, { method: "HEAD" }).catch(() => undefined);
  if (!response) return "gone";
  return response.status === 403 ? "refused" : "open";
}
