/** Numbers and times in words. */

/** @type {[Intl.RelativeTimeFormatUnit, number][]} */
const UNITS = [
  ["day", 86400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
];

/** @param {number} time In seconds since 1970. */
export function ageOf(time) {
  const seconds = Date.now() / 1000 - time;
  const [unit, length] = UNITS.find(([, least]) => seconds >= least) ?? [];
  return unit && length ? new Intl.RelativeTimeFormat("en").format(-Math.floor(seconds / length), unit) : "just now";
}

/**
 * @param {number} count
 * @param {string} one
 */
export function counted(count, one, several = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : several}`;
}
