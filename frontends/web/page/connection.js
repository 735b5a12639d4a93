/** The WebSocket, which comes back to the same session after a drop or a reload. */

import { messageOf, recall, remember } from "./dom.js";
import { decode, encode } from "./msgpack.js";

const SESSION_ENDED = 4000;
const TAKEN_OVER = 4001;
const NO_DAEMON = 4002;

/** In milliseconds. */
const FIRST_RETRY = 200;
const LONGEST_RETRY = 3000;
/** How long the page before a reload may take to let go of the session. */
const UNLOADING = 400;
/** Of a paste, in UTF-16 units. It keeps each frame far below the host's limit. */
const PASTE_PART = 1 << 20;

/**
 * @typedef {"connecting" | "connected" | "lost" | "ended" | "refused"} State
 * @typedef {object} Listener
 * @property {() => Record<string, string>} parameters What to ask for in the socket's address.
 * @property {(state: State, reason: string) => void} onState
 * @property {(method: string, params: any[]) => void} onNotification
 * @property {(operation: any[]) => Promise<unknown>} onFileOperation
 */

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

async function freshId() {
  const id = crypto.getRandomValues(new Uint32Array(4)).join("-");
  remember("sessionStorage", "session", id);
  await claim(id);
  return id;
}

export class Connection {
  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {State} */
  #state = "connecting";
  #id = "";
  #token = new URLSearchParams(location.search).get("token") ?? "";
  #retry = FIRST_RETRY;
  #lastRequest = 0;
  #hasConnected = false;
  /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
  #waiting = new Map();
  /** What was typed while there was no socket. @type {unknown[][]} */
  #unsent = [];
  #listener;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  async open() {
    this.#enter("connecting");
    if (!this.#id) {
      // A duplicated tab has a copy of the storage, but not of the lock.
      const stored = recall("sessionStorage", "session");
      this.#id = stored && (await claim(stored)) ? stored : await freshId();
    }
    this.#dial();
  }

  /**
   * @param {string} method
   * @param {unknown[]} params
   */
  notify(method, ...params) {
    this.#send([method, ...params]);
  }

  /**
   * @param {string} method
   * @param {unknown[]} params
   * @returns {Promise<any>}
   */
  request(method, ...params) {
    if (!this.#takesInput) return Promise.reject(new Error("The editor is not connected."));
    const id = ++this.#lastRequest;
    this.#send([0, id, method, params]);
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** @param {string} keys In Vim's notation. */
  press(keys) {
    this.notify("nvim_input", keys);
  }

  /** @param {string} text */
  type(text) {
    this.press(text.replaceAll("<", "<lt>"));
  }

  /** @param {string} text */
  paste(text) {
    for (let start = 0, end = 0; start < text.length; start = end) {
      end = start + PASTE_PART;
      if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end += 1;
      const laterPhase = end < text.length ? 2 : 3;
      const firstPhase = end < text.length ? 1 : -1;
      this.notify("nvim_paste", text.slice(start, end), true, start === 0 ? firstPhase : laterPhase);
    }
  }

  get #takesInput() {
    return this.#state !== "ended" && this.#state !== "refused";
  }

  /** @param {unknown[]} message */
  #send(message) {
    if (this.#state === "connected" && this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(encode(message));
    else if (this.#takesInput) this.#unsent.push(message);
  }

  /** @param {State} state */
  #enter(state, reason = "") {
    this.#state = state;
    this.#listener.onState(state, reason);
  }

  #dial() {
    const query = new URLSearchParams({ ...this.#listener.parameters(), token: this.#token, session: this.#id });
    const socket = new WebSocket(`ws://${location.host}/ws?${query}`);
    socket.binaryType = "arraybuffer";
    socket.addEventListener("message", ({ data }) => this.#receive(socket, decode(new Uint8Array(data))));
    socket.addEventListener("close", (event) => this.#closed(event));
    this.#socket = socket;
  }

  /**
   * @param {WebSocket} socket
   * @param {any[]} message
   */
  #receive(socket, [type, id, first, second]) {
    if (type === 0) {
      socket.send(encode([1, id, `The page has no method ${first}`, null]));
    } else if (type === 1) {
      if (first) this.#waiting.get(id)?.reject(new Error(first[1]));
      else this.#waiting.get(id)?.resolve(second);
      this.#waiting.delete(id);
    } else if (typeof id === "number") {
      // An answer belongs to the socket that asked, even if there is another by then.
      this.#listener.onFileOperation(first).then(
        (result) => socket.send(encode([3, id, true, result])),
        (error) => socket.send(encode([3, id, false, messageOf(error)])),
      );
    } else {
      if (id === "web_session") this.#begin(first[0].resumed);
      this.#listener.onNotification(id, first);
    }
  }

  /** @param {boolean} isResumed */
  #begin(isResumed) {
    // Keys that were meant for one mode and place could do anything in another.
    if (this.#hasConnected && !isResumed) this.#giveUp();
    this.#hasConnected = true;
    this.#retry = FIRST_RETRY;
    this.#enter("connected");
    for (const message of this.#unsent.splice(0)) this.#send(message);
  }

  #giveUp() {
    this.#unsent = [];
    this.#failSentRequests();
  }

  #failSentRequests() {
    for (const [id, { reject }] of this.#waiting) {
      if (this.#unsent.some((message) => message[0] === 0 && message[1] === id)) continue;
      this.#waiting.delete(id);
      reject(new Error("The connection dropped before the editor answered."));
    }
  }

  /** @param {CloseEvent} event */
  async #closed({ code, reason }) {
    if (code === SESSION_ENDED || code === NO_DAEMON) {
      this.#giveUp();
      this.#enter("ended", reason);
      return;
    }
    this.#failSentRequests();
    this.#enter("lost");
    if (code === TAKEN_OVER) this.#id = await freshId();
    await this.#redial();
  }

  /** A socket does not tell why it was refused, and the page's own address does. */
  async #redial() {
    await new Promise((resolve) => setTimeout(resolve, this.#retry));
    this.#retry = Math.min(2 * this.#retry, LONGEST_RETRY);
    const probe = await fetch(location.href, { method: "HEAD" }).catch(() => undefined);
    if (!probe) {
      this.#redial();
    } else if (probe.status === 403) {
      this.#giveUp();
      this.#enter("refused");
    } else {
      this.#dial();
    }
  }
}
