/** Narrows the few things that only the page knows of, such as its commands. The core narrows its own lists. */

const MOST_SHOWN = 100;

/**
 * How badly a text fits, or `Infinity` if it lacks the query's characters in their order. Both are in lower case.
 * @param {string} text
 * @param {string} query
 */
function distance(text, query) {
  const name = text.slice(text.lastIndexOf("/") + 1);
  const rank = [text === query, name.startsWith(query), name.includes(query), text.includes(query)].indexOf(true);
  if (rank >= 0) return rank * 1000 + text.length;
  let at = 0;
  for (const character of query) {
    at = text.indexOf(character, at) + 1;
    if (at === 0) return Infinity;
  }
  return 4000 + text.length;
}

/**
 * The items that fit a query, the best first.
 * @template T
 * @param {T[]} items
 * @param {string} query
 * @param {(item: T) => string} textOf
 */
export function narrow(items, query, textOf) {
  if (!query) return items.slice(0, MOST_SHOWN);
  return items
    .map((item) => ({ item, cost: distance(textOf(item).toLowerCase(), query.toLowerCase()) }))
    .filter(({ cost }) => cost < Infinity)
    .toSorted((one, other) => one.cost - other.cost)
    .slice(0, MOST_SHOWN)
    .map(({ item }) => item);
}
