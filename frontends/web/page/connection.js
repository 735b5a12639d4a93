/**
 * A WebSocket that comes back to the same session after a drop or a reload.
 *
 * Every message is a request with a rising id, and the host says which it got last. So each is delivered once, and the
 * text of one that cannot be delivered is handed back.
 */

import { messageOf } from "./dom.js";
import { newSession, openSocket, probe } from "./host.js";
import { showProblem } from "./widgets/notices.js";

const SESSION_ENDED = 4000;
const TAKEN_OVER = 4001;
const NO_DAEMON = 4002;

/** In milliseconds. */
const FIRST_RETRY = 200;
const LONGEST_RETRY = 3000;

/**
 * @typedef {"connecting" | "connected" | "lost" | "quit" | "stopped" | "crashed" | "failed" | "refused"} State
 * @typedef {{resumed: boolean, folder: string, file: string | null, last_id: number}} Greeting
 * @typedef {string | Uint8Array<ArrayBuffer>} Frame
 *
 * @typedef {object} Message A response has no `method`, and only a request has `respond`.
 * @property {number} [id]
 * @property {string} [method]
 * @property {any} [params]
 * @property {Error} [error]
 * @property {unknown} [result]
 * @property {(error: string | undefined, result?: unknown) => Frame} [respond]
 *
 * @typedef {object} Wire How one protocol spells its messages.
 * @property {string} path
 * @property {(id: number, method: string, params: any) => Frame[]} encode
 * @property {(data: any) => Message} decode
 * @property {Frame} farewell Ends the session.
 *
 * @typedef {object} SessionListener
 * @property {(state: State, reason: string) => void} onState
 * @property {(greeting: Greeting) => void} onSession
 * @property {(typed: string) => void} onUndelivered
 *
 * @typedef {object} Peer
 * @property {() => Record<string, string>} parameters What to ask for in the socket's address.
 * @property {(method: string, params: any) => void} onNotification
 * @property {(method: string, params: any) => Promise<unknown>} onRequest
 *
 * @typedef {object} Call
 * @property {number} [id] Given when it is sent.
 * @property {string} method
 * @property {unknown} params
 * @property {string} typed The user's text in it.
 * @property {(result: any) => void} resolve
 * @property {(error: Error) => void} reject
 */

/** The connection's state already says what is wrong. */
export class Disconnected extends Error {}

export class Connection {
  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {State} */
  #state = "connecting";
  /** @type {State} */
  #ending = "quit";
  #session = "";
  #retry = FIRST_RETRY;
  #lastId = 0;
  #hasConnected = false;
  /** Those that have not been answered, the oldest first. @type {Set<Call>} */
  #calls = new Set();
  /** Set once the page is leaving. @type {(() => void) | undefined} */
  #onLeft;
  #wire;
  #listener;

  /**
   * @param {Wire} wire
   * @param {SessionListener & Peer} listener
   */
  constructor(wire, listener) {
    this.#wire = wire;
    this.#listener = listener;
  }

  /** @param {string} session Without one, the session ends with the socket. */
  open(session = "") {
    this.#session = session;
    this.#dial();
  }

  /**
   * @param {string} method
   * @param {unknown} params
   * @returns {Promise<any>}
   */
  request(method, params, typed = "") {
    return new Promise((resolve, reject) => {
      const call = { method, params, typed, resolve, reject };
      this.#calls.add(call);
      if (this.#onLeft || !["connecting", "connected", "lost"].includes(this.#state)) this.#giveUp(call);
      else if (this.#state === "connected") this.#transmit(call);
    });
  }

  /**
   * For a call whose result is of no use. A refusal is shown.
   * @param {string} method
   * @param {unknown} params
   */
  send(method, params, typed = "") {
    this.request(method, params, typed).catch((error) => error instanceof Disconnected || showProblem(error));
  }

  /** What was typed and may not have arrived, should the page go now. */
  get typedInDoubt() {
    return this.#state === "connected" ? "" : [...this.#calls].map((call) => call.typed).join("");
  }

  /**
   * Ends the session. Resolves once the daemon has let go of its files.
   * @returns {Promise<void>}
   */
  leave() {
    return new Promise((resolve) => {
      this.#onLeft = resolve;
      if (this.#socket?.readyState === WebSocket.OPEN) return this.#socket.send(this.#wire.farewell);
      this.#socket?.close();
      resolve();
    });
  }

  /** @param {Call} call */
  #transmit(call) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return;
    try {
      call.id = ++this.#lastId;
      for (const frame of this.#wire.encode(call.id, call.method, call.params)) this.#socket.send(frame);
    } catch (error) {
      this.#calls.delete(call);
      call.reject(new Error(messageOf(error)));
    }
  }

  /** @param {Call} call */
  #giveUp(call, hasArrived = false) {
    this.#calls.delete(call);
    if (call.typed && !hasArrived) this.#listener.onUndelivered(call.typed);
    call.reject(new Disconnected("The connection dropped before the editor answered."));
  }

  /** @param {State} state */
  #end(state, reason = "") {
    this.#state = state;
    for (const call of this.#calls) this.#giveUp(call);
    this.#listener.onState(state, reason);
  }

  #dial() {
    const session = this.#session && { session: this.#session };
    const socket = openSocket(this.#wire.path, { ...this.#listener.parameters(), ...session });
    socket.addEventListener("message", ({ data }) => this.#receive(socket, this.#wire.decode(data)));
    socket.addEventListener("close", (event) => this.#closed(event));
    this.#socket = socket;
  }

  /**
   * @param {WebSocket} socket
   * @param {Message} message
   */
  #receive(socket, { id, method, params, error, result, respond }) {
    if (method === undefined) {
      this.#settle(id, error, result);
    } else if (respond) {
      // An answer belongs to the socket that asked, even if there is another by then.
      this.#listener.onRequest(method, params).then(
        (answer) => socket.send(respond(undefined, answer)),
        (failure) => socket.send(respond(messageOf(failure))),
      );
    } else if (method === "web_session") {
      this.#begin(params);
    } else if (method === "web_ended") {
      this.#ending = params.cause;
    } else if (!this.#onLeft) {
      this.#listener.onNotification(method, params);
    }
  }

  /**
   * @param {number | undefined} id
   * @param {Error | undefined} error
   * @param {unknown} result
   */
  #settle(id, error, result) {
    for (const call of this.#calls) {
      if (call.id !== id) continue;
      this.#calls.delete(call);
      return error ? call.reject(error) : call.resolve(result);
    }
  }

  /** @param {Greeting} greeting */
  #begin(greeting) {
    // Keys that were meant for one mode and place could do anything in another.
    const isLost = this.#hasConnected && !greeting.resumed;
    this.#lastId = Math.max(this.#lastId, greeting.last_id);
    this.#hasConnected = true;
    this.#retry = FIRST_RETRY;
    this.#state = "connected";
    for (const call of this.#calls) {
      if (isLost) this.#giveUp(call);
      else if (call.id !== undefined && call.id <= greeting.last_id) this.#giveUp(call, true);
      else this.#transmit(call);
    }
    this.#listener.onSession(greeting);
  }

  /** @param {CloseEvent} event */
  async #closed({ code, reason }) {
    if (this.#onLeft) {
      for (const call of this.#calls) this.#giveUp(call, code === SESSION_ENDED);
      return this.#onLeft();
    }
    if (code === SESSION_ENDED) return this.#end(this.#ending);
    if (code === NO_DAEMON) return this.#end("failed", reason);
    this.#state = "lost";
    this.#listener.onState("lost", "");
    if (code === TAKEN_OVER) this.#session = await newSession();
    await this.#redial();
  }

  async #redial() {
    await new Promise((resolve) => setTimeout(resolve, this.#retry));
    this.#retry = Math.min(2 * this.#retry, LONGEST_RETRY);
    const host = await probe();
    if (this.#onLeft) return;
    if (host === "gone") this.#redial();
    else if (host === "refused") this.#end("refused");
    else this.#dial();
  }
}
