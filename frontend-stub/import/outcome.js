// The top of an import's report: what is new, revised and unchanged, and a sheet's first rows as they were understood.

/** @import {Report, TableReport, UnderstoodRow} from './report.js' */
import { findProduct } from '../edit/part-fields.js';
import { badge, counted, h, muted } from '../lib/dom.js';
import { table } from '../lib/table.js';

/** @param {number} count @param {string} label */
const tile = (count, label) => h('li', { class: count === 0 && 'muted' }, h('strong', {}, count.toLocaleString('en')), ' ', label);

/** @param {Report} report @param {boolean} rewritesDrafts */
export function tallies({ read = {}, created = {}, updated_offers: updatedOffers = 0 }, rewritesDrafts) {
  const [parts, revisions, offers] = [created.products ?? 0, created.versions ?? 0, created.offers ?? 0];
  return h('ul', { class: 'tallies', 'aria-label': 'Parts in the file' },
    read.versions > 0 && [
      tile(parts, 'new'),
      tile(Math.max(revisions - parts, 0), 'revised'),
      // The report does not count the drafts that are rewritten in place.
      tile(Math.max(read.versions - revisions, 0), rewritesDrafts ? 'unchanged, or rewritten in place' : 'unchanged'),
    ],
    offers + updatedOffers > 0 && [tile(offers, offers === 1 ? 'new offer' : 'new offers'), tile(updatedOffers, updatedOffers === 1 ? 'offer updated' : 'offers updated')]);
}

/** @type {import('../lib/table.js').Column<UnderstoodRow>[]} */
const COLUMNS = [
  { title: 'Row', cell: (each) => each.row, class: 'short' },
  { title: 'In', cell: (each) => each.parent ?? muted('the top'), class: 'below' },
  { title: 'Part', cell: (each) => h('span', { class: 'number' }, each.number), class: 'part' },
  { title: 'Name', cell: (each) => each.name, class: 'below bare' },
  { title: 'Quantity', cell: (each) => each.quantity && h('span', { class: 'amount' }, each.quantity), class: 'right' },
  { title: 'Designators', cell: (each) => each.designators.join(', '), class: 'below' },
];

/**
 * By part number, what a dry run would do with the parts in its first rows. A number that was made up of other columns
 * identifies no stored part, so nothing is said of it.
 * @param {Report} report @param {string} namespace @returns {Promise<Map<string, string> | undefined>}
 */
export async function fatesOf({ table, added_versions: revised = [], read }, namespace) {
  if (!table?.columns.number || !read?.versions) return undefined;
  /** @param {string} number */
  const fateOf = async (number) => (revised.some((each) => each.number === number) ? 'revised' : (await findProduct(namespace, number)) ? 'stored' : 'new');
  return new Map(await Promise.all((table.first_rows ?? []).map(async ({ number }) => /** @type {const} */ ([number, await fateOf(number)]))));
}

/** @param {TableReport} report @param {Map<string, string>} [fates] */
export function firstRows({ first_rows: shown = [], rows }, fates) {
  /** @param {UnderstoodRow} each */
  function fateCell({ number }) {
    const fate = fates?.get(number) ?? '';
    return badge(fate, fate === 'new' ? 'good' : fate === 'revised' ? 'warn' : '');
  }
  return shown.length > 0 && h('div', { class: 'stack' },
    h('h2', {}, rows > shown.length ? `The first ${shown.length} of ${counted(rows, 'row')}, as understood` : 'The rows, as understood'),
    table(fates ? [...COLUMNS, { title: 'The part is', cell: fateCell, class: 'below bare' }] : COLUMNS, shown));
}
