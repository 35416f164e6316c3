// The BOM as a tree table, with what searches, sorts and opens it.

/** @import {Bom, Line, Subject} from '../lib/types.js' */
/** @import {PlacedLine} from './tree-rows.js' */
import { lineActions } from '../edit/line-actions.js';
import { get, merge } from '../lib/api.js';
import { actionButton } from '../lib/dialogs.js';
import { counted, empty, fill, h, loading, muted, notice } from '../lib/dom.js';
import { Memory } from '../lib/memory.js';
import { amountText, caveats, notes, partLink } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { PAGE_SIZE, actionColumn, frame } from '../lib/table.js';
import { downloads, exchangeFormats, tableFormats } from '../product/downloads.js';
import { sheetLink, unsavedNotice } from '../sheet/unsaved.js';
import { dependencyCells, stateCells } from './annotations.js';
import { bomColumns } from './columns.js';
import { MOST_LINES, branchOf, levelsOf } from './levels.js';
import { searchField } from './search.js';
import { sorted } from './sorting.js';
import { treeRows } from './tree-rows.js';

/** Of the branches that were open, the deepest so many are fetched one by one. For the rest, one request is tried first. */
const BRANCHES_ONE_BY_ONE = 8;

/** By definition, so that an edit, a new filter or a reload does not fold the tree. @type {Memory<string[]>} */
const openBranches = new Memory('branches', 20);

/** Gathers the warnings of all levels above the table. */
function caveatList() {
  const [element, totalsFor] = [h('div'), muted()];
  const messages = new Set();
  let undecided = false;
  /** @param {Bom} answer */
  function add({ root, lines, summary }) {
    undecided ||= lines.some((line) => line.undecided);
    for (const { message } of summary.warnings) messages.add(message);
    fill(element, caveats({ undecided, warnings: [...messages].map((message) => ({ message })) }));
    fill(totalsFor, `Totals for ${amountText(root.quantity)}`);
  }
  return { element, totalsFor, add };
}

/**
 * The server says which parts match, and the tree is cut down to the paths that lead to them.
 * @param {Subject} subject @param {string} q @param {ReturnType<typeof levelsOf>} levels
 */
async function search(subject, q, levels) {
  const [found, paths] = await Promise.all([get('/bom', subject.counting, { shape: 'flat', q, limit: MOST_LINES }), levels.fetchWhole()]);
  if (!paths) return null;
  const matches = new Set(found.lines.map((/** @type {Line} */ line) => line.definition_id));
  const hits = paths.filter((path) => matches.has(path[path.length - 1].definition_id));
  const leading = new Set(hits.flatMap((path) => path.slice(0, -1).map((_, index) => branchOf(path.slice(0, index + 1)))));
  const shown = new Set([...leading, ...hits.map(branchOf)]);
  /** A match that is opened by hand shows all its lines. @param {Line[]} path @param {Line[]} lines */
  const narrow = (path, lines) =>
    (path.length === 0 || leading.has(branchOf(path)) ? lines.filter((line) => shown.has(branchOf([...path, line]))) : lines);
  return { matches, leading, narrow, count: hits.length };
}

/** @param {Subject} subject */
export async function treeView(subject) {
  const { params, definition, product } = subject;
  const { stateCell, status } = stateCells(subject);
  const dependency = dependencyCells(subject);
  const { columns, picker, query } = bomColumns(subject, {
    flat: false,
    stateCell,
    partCell: (line) => partLink(line),
    remarks: (line) => [dependency(line, /** @type {PlacedLine} */ (line).above.at(-1)), notes({ ...line, undecided: false })],
  });
  const question = merge(subject.counting, query);
  const warnings = caveatList();
  const levels = levelsOf(question, warnings.add);
  const remarks = h('div', { class: 'stack', role: 'status' });

  const q = params.get('q');
  const found = q ? await search(subject, q, levels) : null;
  if (q && !found) {
    return [searchField(subject), empty('This tree is too large to search in place. ', h('a', { href: href('flat', subject.address, { q }) }, `Find “${q}” in the flat list.`))];
  }
  if (found) fill(remarks, muted(`${counted(found.count, 'line')} found. The other lines are hidden.`));
  const opened = new Set(found?.leading ?? openBranches.get(definition.id));
  const depths = [...opened].map((branch) => branch.split(',').length).sort((a, b) => b - a);
  if (!found && depths.length > BRANCHES_ONE_BY_ONE) await levels.fetchWhole(depths[BRANCHES_ONE_BY_ONE] + 1);

  const sort = params.get('sort') ?? '';
  const sortColumn = columns.find((column) => column.sort === sort.replace(/^-/, ''));
  /** @param {Line[]} path @param {string | null} [cursor] */
  async function fetchLevel(path, cursor) {
    const { lines, next } = await levels.below(path, cursor, sortColumn ? MOST_LINES : PAGE_SIZE);
    if (sortColumn && next) fill(remarks, notice(`A level of over ${counted(MOST_LINES, 'line')} is sorted page by page. The flat list is sorted whole.`));
    const wanted = found?.narrow(path, lines) ?? lines;
    return { lines: sortColumn ? sorted(wanted, sortColumn, sort.startsWith('-')) : wanted, next };
  }
  const top = await fetchLevel([]);
  const editLines = subject.editable && subject.version.state === 'draft' && sheetLink(definition.id, 'Edit lines', { class: 'button primary' });
  if (top.lines.length === 0 && !found) {
    const text = `${product.number} uses no other part${subject.filters.size > 1 ? ' under these filters' : ''}.`;
    return [warnings.element, unsavedNotice(subject), h('div', { class: 'toolbar' }, h('div', {}, editLines), downloads(subject, 'bom', exchangeFormats(subject))), empty(text)];
  }

  const allColumns = subject.editable ? [...columns, actionColumn((/** @type {PlacedLine} */ line) => lineActions(subject, line))] : columns;
  const onToggle = () => found || openBranches.set(definition.id, [...opened]);
  const rows = treeRows({ columns: allColumns, fetchLevel, opened, onToggle, isMatch: (line) => Boolean(found?.matches.has(line.definition_id)) });
  /** @param {string[]} branches */
  async function openOnly(branches) {
    opened.clear();
    for (const branch of branches) opened.add(branch);
    onToggle();
    rows.draw(await fetchLevel([]));
  }
  async function openAll() {
    fill(remarks, loading());
    const { paths, depth } = await levels.fetchMost().finally(() => fill(remarks));
    await openOnly([...opened, ...paths.filter((path) => path.length < depth && !path[path.length - 1].leaf).map(branchOf)]);
    if (depth < Infinity) fill(remarks, notice(`Open to level ${depth}, since the whole tree has over ${counted(MOST_LINES, 'line')}. Open further branches one by one.`));
  }
  rows.draw(top);
  return [
    warnings.element,
    unsavedNotice(subject),
    h('div', { class: 'toolbar' },
      h('div', { class: 'actions' },
        editLines, searchField(subject), !found && [actionButton('Open all', openAll), actionButton('Close all', () => openOnly([]))], picker, warnings.totalsFor),
      downloads(subject, 'bom', [...tableFormats('/bom', question), ...exchangeFormats(subject)])),
    remarks,
    frame(allColumns, rows.body, { role: 'treegrid', 'aria-label': 'Bill of materials' }),
    status,
  ];
}
