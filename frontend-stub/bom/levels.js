// Fetches the tree's levels. Each is a part of the root's own answer, so every total is the server's.

/** @import {Bom, Line, Query} from '../lib/types.js' */
import { get } from '../lib/api.js';
import { PAGE_SIZE } from '../lib/table.js';

/** @typedef {{lines: Line[], next: string | null}} Level */

/** The most lines that are fetched in one go. */
export const MOST_LINES = 2000;
/** Of a tree that is too large, each level that is tried costs a request. */
const MOST_LEVELS = 12;

/** Names a branch as the API's `below` does. @param {Line[]} path The lines from the top level down. */
export const branchOf = (path) => path.map((line) => line.usage_ids[0]).join(',');

/**
 * @param {Query} question The subject, its filters and the columns.
 * @param {(answer: Bom) => void} onAnswer Hears of each answer, for its warnings.
 */
export function levelsOf(question, onAnswer) {
  /** Whole levels by their branch. @type {Map<string, Line[]>} */
  const known = new Map();

  /** @param {Query} query */
  async function ask(query) {
    /** @type {Bom} */
    const answer = await get('/bom', question, query);
    onAnswer(answer);
    return answer;
  }

  /** @param {Line[]} path @param {string | null} [cursor] @param {number} [limit] @returns {Promise<Level>} */
  async function below(path, cursor, limit = PAGE_SIZE) {
    const lines = !cursor && known.get(branchOf(path));
    return lines ? { lines, next: null } : ask({ below: branchOf(path) || null, depth: 1, limit, cursor });
  }

  /**
   * Fetches the whole tree to a depth in one request.
   * @param {number} [depth]
   * @returns {Promise<Line[][] | null>} The path of each line; null if they are too many.
   */
  async function fetchWhole(depth = Infinity) {
    const { lines, next } = await ask({ depth: depth === Infinity ? null : depth, limit: MOST_LINES });
    if (next) return null;
    /** @type {Line[]} */
    let path = [];
    known.set('', []);
    return lines.map((line) => {
      path = [...path.slice(0, line.level - 1), line];
      known.get(branchOf(path.slice(0, -1)))?.push(line);
      if (!line.leaf && line.level < depth) known.set(branchOf(path), []);
      return path;
    });
  }

  /** Fetches as many whole levels as fit. */
  async function fetchMost() {
    const all = await fetchWhole();
    if (all) return { paths: all, depth: Infinity };
    /** @type {{paths: Line[][], depth: number}} */
    let most = { paths: [], depth: 1 };
    for (let paths; most.depth < MOST_LEVELS && (paths = await fetchWhole(most.depth + 1));) most = { paths, depth: most.depth + 1 };
    return most;
  }

  return { below, fetchWhole, fetchMost };
}
