// Fetches one level of the tree. Every total is the server's, and equals that of the root's whole answer.

/** @import {Bom, Line, Subject, Warning} from '../lib/types.js' */
import { ApiError, get, list } from '../lib/api.js';
import { PAGE_SIZE } from '../lib/table.js';

/** @typedef {{lines: Line[], warnings: Warning[], more: (() => Promise<Level>) | null}} Level */

const SCAN_PAGE_SIZE = 2000;
const SCAN_PAGES = 25;

/** Like children share a line, and a usage is on one line only. @param {Line} line */
export const lineKey = (line) => `${line.definition_id}:${line.usage_ids[0]}`;

/** Whether the filters mean the same when this line is asked about on its own. @param {Subject} subject @param {Line} line */
async function filtersCarryTo({ filters, product, moment }, line) {
  const configured = filters.has('configuration');
  // A serial or lot with no configuration would become the child's own, which matters once any product has a configuration.
  const hasPlainSerial = !configured && (filters.has('serial') || filters.has('lot'));
  if (hasPlainSerial && (await list('/configuration-designs', { limit: 1 }, moment)).length > 0) return false;
  // Names are looked up in the namespace of whatever is asked about.
  return line.namespace === product.namespace || !(configured || filters.has('features'));
}

/** `build` takes a plain decimal, and stock rounds to whole pieces. @param {Line} line */
const isPlainCount = ({ total_quantity: { value, unit, fraction }, stock }) => value != null && unit === 'ea' && !fraction && !stock;

/** @param {Subject} subject @param {string} [cursor] @returns {Promise<Level & {answer: Bom}>} */
export async function topLevel(subject, cursor) {
  /** @type {Bom} */
  const answer = await get('/bom', subject.counting, { depth: 1, limit: PAGE_SIZE, cursor });
  const { lines, summary, next } = answer;
  return { answer, lines, warnings: summary.warnings, more: next ? () => topLevel(subject, next) : null };
}

/** @param {Subject} subject @param {Line[]} path @param {string} [cursor] @returns {Promise<Level>} */
async function askParent(subject, path, cursor) {
  const parent = path[path.length - 1];
  const query = { definition: parent.definition_id, build: parent.total_quantity.value, depth: 1, limit: PAGE_SIZE, cursor };
  /** @type {Bom} */
  const { root, lines, summary, next } = await get('/bom', subject.counting, query);
  // `build` is in the product's own unit, and a count is not to be read as that many kg.
  if (root.quantity.unit !== 'ea') return scanRoot(subject, path);
  return {
    lines: lines.map((line) => ({ ...line, undecided: line.undecided || parent.undecided })),
    warnings: summary.warnings,
    more: next ? () => askParent(subject, path, next) : null,
  };
}

/**
 * Reads the root's own answer, cut just below the wanted level, up to the end of the wanted branch.
 * @param {Subject} subject @param {Line[]} path @param {string} [cursor]
 * @param {number} [matched] How much of the path the last line that was read lies on.
 * @returns {Promise<Level>}
 */
async function scanRoot(subject, path, cursor, matched = 0) {
  /** @type {Line[]} */
  const found = [];
  for (let page = 0; page < SCAN_PAGES; page++) {
    /** @type {Bom} */
    const { lines, summary, next } = await get('/bom', subject.counting, { depth: path.length + 1, limit: SCAN_PAGE_SIZE, cursor });
    const level = { lines: found, warnings: summary.warnings, more: null };
    for (const line of lines) {
      if (line.level <= matched) return level;
      if (matched === path.length) found.push(line);
      else if (line.level === matched + 1 && lineKey(line) === lineKey(path[matched])) matched++;
    }
    if (!next) return level;
    if (found.length > 0) return { ...level, more: () => scanRoot(subject, path, next, matched) };
    cursor = next;
  }
  const detail = 'This level can only be counted from the top, and lies too far down a large answer. ' +
    'Name a configuration with the serial or lot, or use the flat view or a download.';
  throw new ApiError({ status: 422, detail });
}

/** @param {Subject} subject @param {Line[]} path The lines from the top level down to the parent. */
export async function levelBelow(subject, path) {
  const parent = path[path.length - 1];
  return path.every(isPlainCount) && (await filtersCarryTo(subject, parent)) ? askParent(subject, path) : scanRoot(subject, path);
}
