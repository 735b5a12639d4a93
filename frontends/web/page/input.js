/** Keeps the user's input in order, so that keys typed while a file opens go to that file. */

import { showProblem } from "./widgets/notices.js";

/** @type {{work: () => unknown, typed: string}[]} */
const waiting = [];
let holds = 0;

function drain() {
  while (waiting.length > 0) {
    if (holds > 0) return;
    attempt(waiting.splice(0, 1)[0].work);
  }
}

/**
 * Does it now, and shows why if it fails.
 * @param {() => unknown} work
 */
export async function attempt(work) {
  try {
    await work();
  } catch (error) {
    showProblem(error);
  }
}

/**
 * Does it now, unless input is held.
 * @param {() => unknown} work
 * @param {string} typed The user's text in it.
 */
export function inOrder(work, typed = "") {
  waiting.push({ work, typed });
  drain();
}

/**
 * Holds later input until some work has ended.
 * @template T
 * @param {Promise<T>} work
 */
export async function holdInput(work) {
  holds += 1;
  try {
    return await work;
  } finally {
    holds -= 1;
    drain();
  }
}

/** Drops the input that waits, and returns the text in it. */
export function dropHeldInput() {
  return waiting
    .splice(0)
    .map(({ typed }) => typed)
    .join("");
}
