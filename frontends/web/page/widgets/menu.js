/** The menu on a right click. With Shift, the browser shows its own. */

import { runCommand } from "../commands.js";
import { focusText, make, part } from "../dom.js";
import { floatAt } from "../geometry.js";
import { labelOfKeys } from "../keyboard.js";

/** By title, in groups. */
const ENTRIES = [
  ["Cut", "Copy", "Paste", "Select all"],
  ["Undo", "Redo", "Find", "Replace"],
  [
    "Go to the definition",
    "List the references",
    "Rename the symbol",
    "Fix or refactor",
    "Format the file",
    "Toggle comment",
  ],
  ["All commands"],
];

/** @param {import("../editor.js").Command} command */
function entry(command) {
  const label = [make("span", {}, command.title), make("small", {}, labelOfKeys(command))];
  const button = make("button", { role: "menuitem" }, ...label);
  button.addEventListener("click", () => {
    focusText();
    runCommand(command);
  });
  return button;
}

/** @param {() => import("../editor.js").Command[]} commands */
export function listenForMenu(commands) {
  const menu = part("menu");

  part("screen").addEventListener("contextmenu", (event) => {
    const isByKey = event.target === part("typing");
    if (event.shiftKey && !isByKey) return;
    event.preventDefault();
    const all = commands();
    const groups = ENTRIES.map((titles) => titles.flatMap((title) => all.find((it) => it.title === title) ?? []));
    menu.replaceChildren(...groups.map((group) => make("div", { role: "group" }, ...group.map(entry))));
    const pointer = { left: event.clientX + 2, top: event.clientY, bottom: event.clientY };
    floatAt(menu, isByKey ? part("cursor").getBoundingClientRect() : pointer, innerHeight);
    // No entry has the focus yet, so a stray Enter cuts nothing.
    menu.focus();
  });

  menu.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === " ") return;
    event.preventDefault();
    const buttons = [...menu.querySelectorAll("button")];
    const at = buttons.findIndex((button) => button === document.activeElement);
    if (event.key === "ArrowDown") buttons[(at + 1) % buttons.length].focus();
    else if (event.key === "ArrowUp") buttons.at(Math.max(at, 0) - 1)?.focus();
    else if (event.key === "Escape" || event.key === "Tab") focusText();
  });
  menu.addEventListener("mousedown", (event) => event.preventDefault());
  menu.addEventListener("contextmenu", (event) => event.preventDefault());
  menu.addEventListener("focusout", ({ relatedTarget }) => {
    if (!(relatedTarget instanceof Node && menu.contains(relatedTarget))) menu.hidden = true;
  });
}
