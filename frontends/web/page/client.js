/** A JSON client for one job, since the page's own may be speaking Neovim's API. */

import { Connection } from "./connection.js";
import { JSON_WIRE } from "./rows/wire.js";

function ignore() {}

/**
 * It leaves when the work is done.
 * @template T
 * @param {(connection: Connection) => Promise<T>} work
 */
export async function withClient(work) {
  const events = { onState: ignore, onSession: ignore, onUndelivered: ignore, onNotification: ignore };
  const connection = new Connection(JSON_WIRE, { ...events, parameters: () => ({}), onRequest: async () => null });
  connection.open();
  try {
    connection.send("hello", { updates: false });
    return await work(connection);
  } finally {
    connection.leave();
  }
}
