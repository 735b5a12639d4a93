/** The commands that plugins offer. */

import { ask } from "../widgets/dialogs.js";
import { showMessage } from "../widgets/notices.js";
import { pickFrom } from "../widgets/picker.js";

const YES_OR_NO = [
  { title: "Yes", value: true },
  { title: "No", value: false },
];

/** By the type of an argument. @type {Record<string, {what: string, fits: (number: number) => boolean}>} */
const NUMBERS = {
  Number: { what: "A number.", fits: Number.isFinite },
  Int: { what: "A whole number.", fits: Number.isSafeInteger },
  PosInt: { what: "A whole number from 0.", fits: (number) => Number.isSafeInteger(number) && number >= 0 },
};

/**
 * `undefined` if the user calls it off.
 * @param {import("./view.js").Argument} argument
 * @returns {Promise<unknown>}
 */
async function askFor(argument) {
  const { title, arg_type: type } = argument;
  if (type === "Bool" || type === "Choice") {
    const options = type === "Bool" ? YES_OR_NO : (argument.options ?? []);
    return options[
      await pickFrom(
        title,
        options.map((option) => option.title),
      )
    ].value;
  }
  const text = await ask({ title, detail: NUMBERS[type]?.what, answers: ["OK"], text: "" });
  if (text === undefined || !NUMBERS[type]) return text;
  return NUMBERS[type].fits(Number(text)) ? Number(text) : askFor(argument);
}

/**
 * @param {import("./view.js").View} view
 * @param {string} receiver
 * @param {import("./view.js").PluginCommand} command
 * @returns {Promise<void>}
 */
async function run(view, receiver, { rpc_cmd: call, args: [first, ...rest], title }) {
  if (first) {
    const value = await askFor(first);
    const filled = { ...call, params: { ...call.params, [first.key]: value } };
    return value === undefined ? undefined : run(view, receiver, { title, rpc_cmd: filled, args: rest });
  }
  const rpc = { ...call, params: { ...call.params, view: view.id } };
  const result = await view.request("plugin", { command: "plugin_rpc", receiver, rpc });
  if (result !== null) showMessage(typeof result === "string" ? result : JSON.stringify(result));
}

/**
 * @param {import("./view.js").View} view
 * @returns {import("../editor.js").Command[]}
 */
export function pluginCommands(view) {
  return [...view.commands].flatMap(([plugin, commands]) =>
    commands.map((command) => ({ title: command.title, hint: plugin, run: () => run(view, plugin, command) })),
  );
}
