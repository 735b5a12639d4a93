/** What the page needs of an editor. `rows/` has the one for ordinary keys, and `grid/` the one for vi's. */

/**
 * @typedef {"vi" | "ordinary"} Keys
 *
 * @typedef {object} Tab
 * @property {number} id Its buffer's, which is the same in either editor.
 * @property {string} path Empty if it has none.
 * @property {boolean} isUnsaved
 * @property {boolean} isBlank It has neither a name nor text.
 *
 * @typedef {object} Place A file by its buffer or its path. With neither, it is a new one.
 * @property {number} [id]
 * @property {string} [path]
 * @property {number} [cursor] In bytes.
 * @property {number} [line] In place of that, from 0.
 * @property {number} [column] In bytes.
 *
 * @typedef {{files: Place[], current: number}} Layout
 *
 * @typedef {object} SaveOptions
 * @property {string} [path] A new name.
 * @property {boolean} [replaces] That name may be an existing file's.
 * @property {boolean} [force] The file may be read-only, or changed on disk.
 * @property {boolean} [makesFolders]
 *
 * @typedef {object} Command
 * @property {string} title
 * @property {string} [keys] Its chords, with spaces between.
 * @property {string} [hint] What to show in their place.
 * @property {boolean} [isPrompt] It takes the keys that follow, and so cannot wait for earlier input.
 * @property {() => unknown} run
 *
 * @typedef {object} FileListener
 * @property {() => void} onTabs
 * @property {(path: string) => void} onConflict
 * @property {() => void} onKeptWork What a crash left has changed.
 *
 * @typedef {import("./connection.js").SessionListener & FileListener} Listener
 *
 * @typedef {object} Editor
 * @property {import("./connection.js").Connection} connection
 * @property {boolean} speaksJson
 * @property {boolean} [isLeaving] It is handing its files to another editor, and its connection will not last.
 * @property {{id: string}} [view] The current one, if it does.
 * @property {Tab[]} tabs
 * @property {number} current
 * @property {Command[]} commands
 * @property {(isResumed: boolean) => Promise<void>} begin Sets a session up, or takes one over.
 * @property {() => void} dispose Lets go of the page.
 * @property {() => Promise<string[]>} themes
 * @property {(name: string) => Promise<unknown>} setTheme
 * @property {(text: string) => void} type
 * @property {(text: string) => void} paste
 * @property {(chord: string) => boolean} takes Whether the key is the editor's, and not the page's or the browser's.
 * @property {(chord: string) => unknown} press
 * @property {(place: Place) => Promise<unknown>} open Goes to its tab, or else gives it one.
 * @property {() => void} noteJump Notes the cursor as a place to come back to.
 * @property {(ids: number[]) => Promise<void>} [openBehind]
 * @property {(index: number) => unknown} show
 * @property {(index?: number) => Promise<Tab & {others: string[], isShownTwice: boolean}>} inspect A tab as it is after
 *   all that has been sent, with the names of the others who have its file open.
 * @property {(index: number) => Promise<unknown>} close Asks nothing.
 * @property {(options: SaveOptions) => Promise<unknown>} save
 * @property {(force: boolean) => Promise<unknown>} reload
 * @property {(journal: string, force: boolean) => Promise<unknown>} recover
 * @property {(path: string) => (() => Promise<unknown>) | undefined} [clashShower] What goes to the first clash in that
 *   file, if it has any.
 * @property {() => Promise<Layout>} layout
 */

/** An error that the page may have an answer to. Its kinds are those of the JSON protocol, and `unnamed`. */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {{kind: string, path?: string, others?: string[]}} data
   */
  constructor(message, data) {
    super(message);
    this.data = data;
  }
}

/** @param {unknown} error */
export function kindOf(error) {
  return error instanceof Refusal ? error.data.kind : "";
}
