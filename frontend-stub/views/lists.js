// The questions whose answer is a plain table.

/** @import {Finding, Line, Query, Subject} from '../lib/types.js' */
/** @import {Column} from '../lib/table.js' */
import { get, merge } from '../lib/api.js';
import { badge, empty, h, muted, words } from '../lib/dom.js';
import { amount, caveats, marks, notes, partLink, stateBadge } from '../lib/parts.js';
import { PAGE_SIZE, pagedTable } from '../lib/table.js';
import { downloads, tableFormats } from '../product/downloads.js';
import { byNumber } from '../product/subject.js';

/**
 * @template T
 * @param {Subject} subject
 * @param {{name: string, path: string, query: Query, key?: string, about: string, none: string, columns: Column<T>[]}} question
 */
export async function answerTable(subject, { name, path, query, key = 'lines', about, none, columns }) {
  /** @param {string} [cursor] */
  const page = (cursor) => get(path, query, { limit: PAGE_SIZE, cursor });
  const first = await page();
  if (first[key].length === 0) return empty(none);
  return [
    first.summary?.warnings && caveats(first.summary),
    h('div', { class: 'toolbar' }, muted(about), downloads(subject, name, tableFormats(path, query))),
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
export const flatView = (subject) => answerTable(subject, {
  name: 'flat',
  path: '/bom',
  query: merge(subject.counting, { shape: 'flat' }),
  about: 'Each part once, with its total. An assembly’s contents have lines of their own.',
  none: 'There is no part below this one.',
  columns: [...PART, quantity('Total'), { title: 'Notes', cell: (line) => [!line.leaf && badge('assembly'), notes(line)] }],
});

/** @param {Subject} subject */
export function occurrencesView(subject) {
  /** @type {Column<Line & {label: string, shuo?: {number: string, reference_designator?: string}, placement?: {location?: number[], unit?: string}}>[]} */
  const columns = [
    { title: 'Occurrence', cell: (line) => line.label.split(/(?<=\/)/).map((step) => [step, h('wbr')]) },
    { title: 'Part', cell: (line) => partLink(line) },
    { title: 'Total', cell: (line) => amount(line.total_quantity, line.undecided), class: 'right total' },
    { title: 'Named as', cell: ({ shuo }) => shuo && (shuo.reference_designator ?? shuo.number), class: 'optional' },
    { title: 'Location', cell: ({ placement }) => placement?.location && `${placement.location.map((axis) => +axis.toFixed(4)).join(', ')} ${placement.unit ?? ''}`, class: 'optional' },
    { title: 'Notes', cell: marks },
  ];
  const query = merge(subject.counting, { shape: 'occurrences' });
  return answerTable(subject, { name: 'occurrences', path: '/bom', query, about: 'A line for each path from the top.', none: 'There is no part below this one.', columns });
}

/** @param {Subject} subject */
export function whereUsedView(subject) {
  /** @type {Column<Line & {top: boolean, holds: string[], state: string, current: boolean}>[]} */
  const columns = [
    ...PART,
    { title: 'Levels up', cell: (line) => line.level, class: 'right optional' },
    quantity('One needs'),
    { title: 'Of revision', cell: (line) => line.holds.join(', '), class: 'optional' },
    { title: 'Notes', cell: (line) => [line.top && badge('top level', 'good'), stateBadge(line.state), !line.current && badge('not current'), marks(line)] },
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
  const about = 'Faults that break no rule, at every level.';
  return answerTable(subject, { name: 'audit', path: '/audit', query: subject.filters, key: 'findings', about, none: 'The audit finds no fault.', columns });
}
