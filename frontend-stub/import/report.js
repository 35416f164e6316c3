// What an import did, or would do.

/** @import {Diff, Problem, Violation} from '../lib/types.js' */
import { badge, bullets, facts, h, muted, notice, violationText, words } from '../lib/dom.js';
import { partLink, valueText } from '../lib/parts.js';
import { table } from '../lib/table.js';
import { CHANGE_COLUMNS } from '../views/compare.js';
import { firstRows, tallies } from './outcome.js';

/**
 * @typedef {{row: number, parent: string | null, number: string, name: string, quantity: string | null,
 *   designators: string[]}} UnderstoodRow
 * @typedef {{header_row: number, headers: string[], layout: string, columns: Record<string, string>, fields: string[],
 *   rows: number, first_rows?: UnderstoodRow[], skipped_rows: {row: number, reason: string}[]}} TableReport
 * @typedef {object} Report
 * @property {number} id
 * @property {string} status
 * @property {boolean} [dry_run]
 * @property {{stage: string, done: number, total: number}} [progress]
 * @property {Problem} [problem]
 * @property {TableReport} [table]
 * @property {{name?: string, table?: TableReport}[]} [files]
 * @property {Record<string, number>} [read]
 * @property {Record<string, number>} [created]
 * @property {Record<string, number>} [not_interpreted]
 * @property {{definition_id: number | null, number: string, name: string, revision: string,
 *   similar_to?: string}[]} [roots]
 * @property {number | null} [change]
 * @property {number} [updated_offers]
 * @property {string[]} [unknown_numbers]
 * @property {{subject: string, field: string, file: any, stored: any}[]} [not_applied]
 * @property {{number: string, revision: string, differs_from: string, changes: string[]}[]} [added_versions]
 * @property {{code: string, count: number, file?: string, line?: number, message: string}[]} [warnings]
 * @property {Violation[]} [skipped]
 * @property {Diff[]} [diff]
 */

const MOST_ITEMS = 100;

/** @param {Record<string, number>} [counted] */
const counts = (counted = {}) => Object.entries(counted).filter(([, count]) => count > 0).map(([name, count]) => `${words(name)} ${count}`).join(' · ');

/** @template T @param {string} title @param {T[] | undefined} items @param {(item: T) => import('../lib/dom.js').Content} show */
const section = (title, items, show) => items && items.length > 0 && h('div', {},
  h('h2', {}, title),
  bullets(items.slice(0, MOST_ITEMS).map(show)),
  items.length > MOST_ITEMS && muted(`And ${items.length - MOST_ITEMS} more.`));

/** @param {Diff} diff */
const difference = ({ from, changes, summary }) => changes.length > 0 && h('div', { class: 'stack' },
  h('h2', {}, `How ${from.number} differs from stored revision ${from.revision}`),
  table(CHANGE_COLUMNS, changes),
  summary.changes > changes.length && notice(`These are ${changes.length} of ${summary.changes} changes.`));

/** @param {Report} report */
function skippedRows({ table, files = [] }) {
  const sources = files.length > 1 ? files : [{ name: '', table }];
  return sources.flatMap((source) => source.table?.skipped_rows.map(({ row, reason }) => `${source.name ? `${source.name}, row` : 'Row'} ${row}: ${reason}`) ?? []);
}

/**
 * @param {Report} report
 * @param {{linked?: boolean, rewritesDrafts?: boolean, fates?: Map<string, string>}} options `linked` while its parts are stored.
 */
export function reportView(report, { linked = false, rewritesDrafts = false, fates }) {
  return h('div', { class: 'card stack' },
    tallies(report, rewritesDrafts),
    section('Top-level products', report.roots, ({ definition_id, number, name, revision }) => [
      definition_id && linked ? partLink({ definition_id, number }) : h('span', { class: 'number' }, number),
      ' ', muted(`revision ${revision}`, name && name !== number && [' · ', name]),
    ]),
    section('Warnings', report.warnings, ({ code, count, ...where }) =>
      [badge(count > 1 ? `${words(code)} × ${count}` : words(code), 'warn'), violationText({ rule: code, ...where })]),
    report.table && firstRows(report.table, fates),
    section('Rows left out', skippedRows(report), (text) => text),
    section('Records left out', report.skipped, violationText),
    section(report.dry_run ? 'Revisions that would be added' : 'Revisions added', report.added_versions, (added) =>
      h('details', {}, h('summary', {}, added.number, ` ${added.differs_from} → ${added.revision}`), bullets(added.changes))),
    section('Numbers that name no stored part', report.unknown_numbers, (number) => number),
    section('Differences that are not taken over', report.not_applied, ({ subject, field, file, stored }) =>
      [subject, `, ${words(field)}: `, valueText(stored) || 'none', ' stays, though the file has ', valueText(file) || 'none']),
    report.diff?.map(difference),
    h('details', {}, h('summary', {}, 'All counts'), facts([
      ['Read', counts(report.read) || 'nothing'],
      [report.dry_run ? 'Would create' : 'Created', counts(report.created) || 'nothing'],
      ['Gave no record', counts(report.not_interpreted)],
    ])));
}
