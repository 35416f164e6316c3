// Two revisions, serials, dates or baselines side by side.

/** @import {Diff, DiffSide, Difference, NetChange, Subject, Version} from '../lib/types.js' */
/** @import {Content} from '../lib/dom.js' */
/** @import {Column} from '../lib/table.js' */
import { get, list, merge } from '../lib/api.js';
import { badge, counted, empty, h, later, muted, words } from '../lib/dom.js';
import { blanksAsNull, choice, field, form } from '../lib/forms.js';
import { amount, amountText, caveats, signedChange } from '../lib/parts.js';
import { changeParams, pick } from '../lib/route.js';
import { PAGE_SIZE, pagedTable, table } from '../lib/table.js';
import { downloads, tableFormats } from '../product/downloads.js';
import { byNumber } from '../product/subject.js';

/** The API's kinds of change in an engineer's words. Any other is shown as it is named. @type {Record<string, string>} */
const KINDS = {
  requantified: 'quantity', revised: 'revision', moved: 'designator', repositioned: 'position', reshaped: 'shape', allowance: 'scrap or set-up', file: 'files',
};
const MOST_TOTALS = 1000;

/**
 * One value if both sides have the same, and else the old and the new.
 * @param {string} title @param {(side: DiffSide) => string} textOf @param {string} classes
 * @param {(side: DiffSide, change: Difference) => Content} [show]
 * @returns {Column<Difference>}
 */
const sidesColumn = (title, textOf, classes, show = textOf) => ({
  title,
  class: classes,
  cell(change) {
    const { from, to } = change;
    if (from && to && textOf(from) !== textOf(to)) return [h('del', {}, show(from, change) || 'none'), ' → ', h('ins', {}, show(to, change) || 'none')];
    const side = to ?? from;
    return side && show(side, change);
  },
});

/** @type {Column<Difference>[]} */
export const CHANGE_COLUMNS = [
  { title: 'In', cell: (change) => change.level > 0 && change.parent, class: 'below' },
  { title: 'Part', class: 'part number', cell: ({ from, to, number }) => (from && to && from.number !== to.number ? [h('del', {}, from.number), ' → ', h('ins', {}, to.number)] : number) },
  { title: 'Change', cell: ({ kind }) => badge(KINDS[kind] ?? words(kind), kind === 'added' ? 'good' : kind === 'removed' ? 'bad' : 'warn') },
  sidesColumn('Rev', (side) => side.revision, 'below nowrap'),
  sidesColumn('Quantity', (side) => amountText(side.quantity) + (side.quantity.fraction ?? ''), 'below right nowrap', (side, { undecided }) => amount(side.quantity, undecided)),
  sidesColumn('Designators', (side) => side.reference_designators.join(', '), 'below'),
  { title: 'Detail', cell: (change) => change.detail, class: 'below bare' },
];

/** @param {string} from @param {string} to @param {NetChange[]} totals */
export const netChanges = (from, to, totals) => h('div', {},
  table([
    { title: 'Part', cell: (net) => h('span', { class: 'number' }, net.number) },
    { title: 'Name', cell: (net) => net.name, class: 'optional' },
    { title: from, cell: (net) => amount(net.from, net.undecided), class: 'right' },
    { title: to, cell: (net) => amount(net.to, net.undecided), class: 'right' },
    { title: 'Change', cell: signedChange, class: 'right total' },
  ], totals.slice(0, MOST_TOTALS)),
  totals.length > MOST_TOTALS && muted(`And ${totals.length - MOST_TOTALS} more.`));

/** @param {Subject} subject @param {URLSearchParams} query */
async function differences(subject, query) {
  /** @param {string} [cursor] @returns {Promise<Diff>} */
  const page = (cursor) => get('/diff', query, { limit: PAGE_SIZE, cursor });
  const diff = await page();
  if (diff.changes.length === 0) return [caveats(diff.summary), empty('The two sides are the same.')];
  const [from, to] = /** @type {const} */ (['from', 'to']).map((side) =>
    [`rev ${diff[side].revision}`, ...pick(query, new RegExp(`^${side}_(?!revision)`)).values()].join(', '));
  return [
    caveats(diff.summary),
    h('div', { class: 'toolbar' }, h('h2', {}, counted(diff.summary.changes, 'change'), muted(` from ${from} to ${to}`)), downloads(subject, 'diff', tableFormats('/diff', query))),
    pagedTable(CHANGE_COLUMNS, diff, 'changes', page),
    diff.totals.length > 0 && [
      h('div', { class: 'toolbar' }, h('h2', {}, 'Totals that change'), downloads(subject, 'diff-totals', tableFormats('/diff', merge(query, { table: 'totals' })).slice(0, 2), 'Download the totals')),
      netChanges(from, to, diff.totals),
    ],
  ];
}

/** @param {Subject} subject */
export async function compareView(subject) {
  const { version, versions, params } = subject;
  /** @type {{name: string}[]} */
  const baselines = await list('/baselines');
  const index = versions.findIndex(({ id }) => id === version.id);
  const neighbours = index > 0 ? [versions[index - 1], version] : [version, versions[1] ?? version];
  /** With a serial or a date of its own, a side is by default the revision in force. @param {string} side @param {Version} otherwise */
  const revisionOf = (side, otherwise) => params.get(side) ?? (params.has(`${side}_serial`) || params.has(`${side}_date`) ? null : otherwise.revision);
  const revisions = { from: revisionOf('from', neighbours[0]), to: revisionOf('to', neighbours[1]) };

  /** @param {'from' | 'to'} side @param {string} legend */
  const sideFields = (side, legend) => h('fieldset', { class: 'fields' },
    h('legend', {}, legend),
    choice('Revision', side, [['', 'by serial or date'], ...versions.map(({ revision }) => [revision, revision])], revisions[side]),
    field('Serial', `${side}_serial`, { value: params.get(`${side}_serial`) }),
    field('Date', `${side}_date`, { type: 'date', value: params.get(`${side}_date`) }),
    baselines.length > 0 &&
      choice('Baseline', `${side}_baseline`, [['', 'now'], ...baselines.map(({ name }) => [name, name])], params.get(`${side}_baseline`)));

  const query = merge(subject.counting, pick(params, /^(from|to)_/), byNumber(subject), {
    from_revision: revisions.from,
    to_revision: revisions.to,
  });
  return [
    form({ class: 'sides' }, (values) => changeParams(blanksAsNull(values)), sideFields('from', 'From'), sideFields('to', 'To'), h('button', {}, 'Compare')),
    later(() => differences(subject, query)),
  ];
}
