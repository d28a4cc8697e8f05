// Who lacks paths over the links that stand, by the rules of the package's check.

import { PathCounter } from "./flows.js";
import { Network } from "./network.js";

/**
 * @typedef {import("./data.js").Need} Need
 * @typedef {{node: number, target: number | null, found: number, risk: string | null}} Shortfall
 *   With a risk, that is what is found while the risk is down as well.
 */

/**
 * By node, or by pair where a table lists pairs. A node that has failed needs nothing.
 * @param {Network} network @param {import("./data.js").Failures} rules @param {Need[]} needs
 * @param {(link: number) => boolean} stands @param {number} failedNode
 */
export function shortfalls(network, rules, needs, stands, failedNode) {
  /** @type {Map<string, Shortfall>} */ const found = new Map();
  const sharesNodes = rules.disjoint === "links",
    isUp = (/** @type {number} */ node) => node !== failedNode;
  const risks = rules.checked ? network.data.risks.filter((risk) => risk.links.filter(stands).length > 1) : [];
  for (const risk of [null, ...risks]) {
    const lost = new Set(risk?.links),
      counter = new PathCounter(network, (link) => stands(link) && !lost.has(link), sharesNodes);
    for (const need of needs) {
      const paths = need.paths - Number(risk !== null),
        members = need.members.filter(isUp);
      const target = rules.by_pair && need.targets ? need.targets[0] : null;
      if (!paths || target === failedNode) continue;
      const short = need.targets
        ? counter.shortOf(members, need.targets.filter(isUp), paths)
        : amongThemselves(counter, members, paths, sharesNodes ? 1 : paths);
      for (const [node, count] of short) {
        const key = `${node} ${target}`,
          known = found.get(key);
        if (!known || (!risk && count < known.found))
          found.set(key, { node, target, found: count, risk: risk?.name ?? null });
      }
    }
  }
  return found;
}

/**
 * Paths between all members follow from those to a hub, or for k node-disjoint paths to k hubs. Who is short is
 * reckoned from the largest group that holds together, as far as a few tries find it.
 * @param {PathCounter} counter @param {number[]} members @param {number} paths @param {number} hubs
 */
function amongThemselves(counter, members, paths, hubs) {
  /** @type {Map<number, number>} */ const sizes = new Map();
  for (const node of members) sizes.set(counter.pieceOf(node), (sizes.get(counter.pieceOf(node)) ?? 0) + 1);
  const largest = [...sizes].reduce((best, one) => (one[1] > best[1] ? one : best), [-1, 0])[0];
  const joined = members.filter((node) => counter.pieceOf(node) === largest);
  const towards = (/** @type {number} */ hub) =>
    counter.shortOf(
      members.filter((node) => node !== hub),
      [hub],
      paths,
    );
  /** @type {Map<number, number> | null} */ let short = null;
  let first = -1;
  for (
    let attempt = 0;
    attempt < Math.min(6, joined.length) && (!short || 2 * short.size >= members.length);
    attempt++
  ) {
    const hub = joined[joined.length <= 6 ? attempt : Math.floor((attempt * joined.length) / 6)],
      own = towards(hub);
    if (!short || own.size < short.size) [short, first] = [own, hub];
  }
  const all = short ?? new Map(),
    others = joined.filter((node) => node !== first && !all.has(node));
  for (const hub of others.slice(0, hubs - 1)) {
    for (const [node, count] of towards(hub)) if (!all.has(node)) all.set(node, count);
  }
  if (!others.length && joined.length > 1) all.set(first, Math.max(...new Set(all.values())));
  return all;
}
