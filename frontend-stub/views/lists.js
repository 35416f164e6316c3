// The questions whose answer is a plain table.

/** @import {Finding, Line, Query, Subject} from '../lib/types.js' */
/** @import {Column} from '../lib/table.js' */
import { get, merge } from '../lib/api.js';
import { badge, empty, h, muted, words } from '../lib/dom.js';
import { amount, caveats, marks, partLink, stateBadge } from '../lib/parts.js';
import { PAGE_SIZE, pagedTable } from '../lib/table.js';
import { downloads, tableFormats } from '../product/downloads.js';
import { byNumber } from '../product/subject.js';

/**
 * @template T
 * @param {Subject} subject
 * @param {{name: string, path: string, query: Query, key?: string, about: string, none: string, columns: Column<T>[],
 *   controls?: import('../lib/dom.js').Content}} question
 */
export async function answerTable(subject, { name, path, query, key = 'lines', about, none, columns, controls }) {
  /** @param {string} [cursor] */
  const page = (cursor) => get(path, query, { limit: PAGE_SIZE, cursor });
  const first = await page();
  const toolbar = (/** @type {HTMLElement | false} */ end) => h('div', { class: 'toolbar' }, controls ? h('div', { class: 'actions' }, controls) : muted(about), end);
  const warnings = first.summary?.warnings && caveats(first.summary);
  if (first[key].length === 0) return [warnings, controls && toolbar(false), empty(none)];
  return [
    warnings,
    toolbar(downloads(subject, name, tableFormats(path, query))),
    controls && muted(about),
    pagedTable(columns, first, key, page),
  ];
}

/** @type {Column<Line>[]} */
const PART = [
  { title: 'Part', cell: (line) => partLink(line) },
  { title: 'Name', cell: (line) => line.name, class: 'optional' },
  { title: 'Rev', cell: (line) => line.revision },
];

/** @param {string} title @returns {Column<Line>} */
const quantity = (title) => ({ title, cell: (line) => amount(line.quantity, line.undecided), class: 'right total' });

/** @param {Subject} subject */
export function occurrencesView(subject) {
  /** @type {Column<Line & {label: string, shuo?: {number: string, reference_designator?: string}, placement?: {location?: number[], unit?: string}}>[]} */
  const columns = [
    { title: 'Occurrence', cell: (line) => line.label.split(/(?<=\/)/).map((step) => [step, h('wbr')]) },
    { title: 'Part', cell: (line) => partLink(line) },
    { title: 'Total', cell: (line) => amount(line.total_quantity, line.undecided), class: 'right total' },
    { title: 'Named as', cell: ({ shuo }) => shuo && (shuo.reference_designator ?? shuo.number), class: 'optional' },
    { title: 'Location', cell: ({ placement }) => placement?.location && `${placement.location.map((axis) => +axis.toFixed(4)).join(', ')} ${placement.unit ?? ''}`, class: 'optional' },
    { title: 'Remarks', cell: marks },
  ];
  const query = merge(subject.counting, { shape: 'occurrences' });
  return answerTable(subject, { name: 'occurrences', path: '/bom', query, about: 'An occurrence is one place where a part sits: a line for each path from the top.', none: 'There is no part below this one.', columns });
}

/** @param {Subject} subject */
export function whereUsedView(subject) {
  /** @type {Column<Line & {top: boolean, holds: string[], state: string, current: boolean}>[]} */
  const columns = [
    ...PART,
    { title: 'Levels up', cell: (line) => line.level, class: 'right optional' },
    quantity('One needs'),
    { title: 'Of revision', cell: (line) => line.holds.join(', '), class: 'optional' },
    { title: 'Remarks', cell: (line) => [line.top && badge('top level', 'good'), stateBadge(line.state), !line.current && badge('not current'), marks(line)] },
  ];
  const { number } = subject.product;
  const about = `How much of ${number}, in any revision, one of each assembly needs. The lines are not to be added up.`;
  const query = merge(subject.filters, byNumber(subject));
  return answerTable(subject, { name: 'where-used', path: '/where-used', query, about, none: `No assembly uses ${number}.`, columns });
}

/** @param {Subject} subject */
export function auditView(subject) {
  /** @type {Column<Finding>[]} */
  const columns = [
    { title: 'In', cell: (finding) => partLink(finding, finding.code.startsWith('effectivity') ? 'effectivity' : 'tree') },
    { title: 'Finding', cell: (finding) => [badge(words(finding.code), 'warn'), finding.message] },
  ];
  const about = 'Faults that break no rule, at every level. A usage is one entry of a part in an assembly.';
  return answerTable(subject, { name: 'audit', path: '/audit', query: subject.filters, key: 'findings', about, none: 'The audit finds no fault.', columns });
}
