// Disjoint paths by augmenting flows of one unit, as the package's check counts them.

import { Network } from "./network.js";

const TARGET = 2,
  PROVEN = 1;

/** Each node has an entry 2v and an exit 2v + 1. Arc a and its reverse are a and a ^ 1. */
export class PathCounter {
  /** @param {Network} network @param {(link: number) => boolean} stands @param {boolean} sharesNodes */
  constructor(network, stands, sharesNodes) {
    const { tail, head } = network.data.links,
      size = network.names.length;
    this.first = new Int32Array(2 * size).fill(-1);
    /** @type {number[]} */ this.next = [];
    /** @type {number[]} */ this.end = [];
    /** @type {number[]} */ this.room = [];
    /** @type {number[]} For each pair of arcs, its link or -1. */ this.link = [];
    for (let node = 0; node < size; node++) this.addArc(2 * node, 2 * node + 1, sharesNodes ? tail.length : 1, -1);
    this.piece = Int32Array.from(network.names, (_, node) => node);
    tail.forEach((a, link) => {
      if (!stands(link) || a === head[link]) return;
      this.addArc(2 * a + 1, 2 * head[link], 1, link);
      this.addArc(2 * head[link] + 1, 2 * a, 1, link);
      this.piece[this.pieceOf(a)] = this.pieceOf(head[link]);
    });
    this.sink = new Uint8Array(size);
    this.cameBy = new Int32Array(2 * size);
    this.seenIn = new Int32Array(2 * size);
    this.searches = 0;
    /** @type {number[]} What the last search reached. */ this.reached = [];
    /** @type {number[]} The arcs that were given flow. */ this.used = [];
  }

  /** @param {number} from @param {number} to @param {number} room @param {number} link */
  addArc(from, to, room, link) {
    this.next.push(this.first[from], this.first[to]);
    this.first[from] = this.end.length;
    this.first[to] = this.end.length + 1;
    this.end.push(to, from);
    this.room.push(room, 0);
    this.link.push(link);
  }

  /**
   * The node that stands for its component.
   * @param {number} node
   */
  pieceOf(node) {
    while (this.piece[node] !== node) node = this.piece[node] = this.piece[this.piece[node]];
    return node;
  }

  /**
   * The members with fewer than so many paths to the targets, and how many each has.
   * A member that has its paths serves the next ones as a target for one path, which keeps searches short where the
   * members come in a scattered order. All on the near side of a cut of one have one path.
   * @param {number[]} members @param {number[]} targets @param {number} paths
   */
  shortOf(members, targets, paths) {
    const short = new Map(),
      single = new Set(),
      pieces = new Set(targets.map((node) => this.pieceOf(node)));
    for (const node of targets) this.sink[node] = TARGET;
    for (const node of [...members].sort((a, b) => Math.imul(a, 0x9e3779b1) - Math.imul(b, 0x9e3779b1))) {
      let found = Number(pieces.has(this.pieceOf(node)));
      if (found && paths > 1 && !single.has(node)) {
        found = this.flow(node, paths);
        if (found === 1) for (const state of this.reached) if (state % 2) single.add(state >> 1);
        this.clear();
      }
      if (found < paths) short.set(node, found);
      else this.sink[node] = PROVEN;
    }
    for (const node of [...members, ...targets]) this.sink[node] = 0;
    return /** @type {Map<number, number>} */ (short);
  }

  /**
   * As many disjoint paths as there are, each as its links.
   * @param {number} source @param {number} target
   */
  pathsBetween(source, target) {
    this.sink[target] = TARGET;
    const count = this.flow(source, Infinity);
    /** @type {Map<number, number>} */ const arcs = new Map();
    for (const arc of new Set(this.used.map((one) => one & ~1))) {
      const link = this.link[arc >> 1];
      if (link >= 0 && !this.room[arc] && !arcs.delete(link)) arcs.set(link, arc); // flow both ways is none
    }
    /** @type {Map<number, number[]>} */ const leaving = new Map();
    for (const arc of arcs.values())
      leaving.set(this.end[arc ^ 1] >> 1, [...(leaving.get(this.end[arc ^ 1] >> 1) ?? []), arc]);
    this.clear();
    this.sink[target] = 0;
    return Array.from({ length: count }, () => {
      const nodes = [source],
        links = [];
      for (let node = source; node !== target;) {
        const arc = leaving.get(node)?.pop() ?? 0,
          again = nodes.indexOf((node = this.end[arc] >> 1));
        links.push(this.link[arc >> 1]);
        nodes.push(node);
        if (again >= 0) [nodes.length, links.length] = [again + 1, again];
      }
      return { nodes, links };
    });
  }

  /** @param {number} source @param {number} most */
  flow(source, most) {
    let found = 0;
    while (found < most && this.augment(2 * source + 1)) found++;
    return found;
  }

  /** @param {number} start */
  augment(start) {
    const { first, next, end, room, cameBy, seenIn } = this,
      search = ++this.searches;
    this.reached = [start];
    seenIn[start] = search;
    for (const state of this.reached) {
      if (this.sink[state >> 1] === (state % 2 ? PROVEN : TARGET)) {
        for (let at = state; at !== start; at = end[cameBy[at] ^ 1]) {
          room[cameBy[at]]--;
          room[cameBy[at] ^ 1]++;
          this.used.push(cameBy[at]);
        }
        return true;
      }
      for (let arc = first[state]; arc >= 0; arc = next[arc]) {
        if (room[arc] > 0 && seenIn[end[arc]] !== search) {
          seenIn[end[arc]] = search;
          cameBy[end[arc]] = arc;
          this.reached.push(end[arc]);
        }
      }
    }
    return false;
  }

  clear() {
    for (const arc of this.used.splice(0)) {
      this.room[arc]++;
      this.room[arc ^ 1]--;
    }
  }
}
