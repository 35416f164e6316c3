// Two revisions, serials, dates or baselines side by side.

/** @import {Diff, DiffSide, Difference, NetChange, Subject, Version} from '../lib/types.js' */
/** @import {Column} from '../lib/table.js' */
import { get, list, merge } from '../lib/api.js';
import { badge, empty, h, later, muted } from '../lib/dom.js';
import { choice, field, form } from '../lib/forms.js';
import { amount, caveats } from '../lib/parts.js';
import { changeParams, pick } from '../lib/route.js';
import { PAGE_SIZE, pagedTable, table } from '../lib/table.js';
import { downloads, tableFormats } from '../product/downloads.js';
import { byNumber } from '../product/subject.js';

/** @param {DiffSide | undefined} side @param {boolean} undecided */
const sideCell = (side, undecided) => side
  ? [h('span', { class: 'number' }, side.number), ' ', muted(side.revision), ' ', amount(side.quantity, undecided), ' ', muted(side.reference_designators.join(', '))]
  : muted('—');

/** @param {string} from @param {string} to @returns {Column<Difference>[]} */
export const changeColumns = (from, to) => [
  { title: 'In', cell: (change) => change.parent },
  { title: 'Change', cell: ({ kind, detail }) => [badge(kind, kind === 'added' ? 'good' : kind === 'removed' ? 'bad' : ''), detail && muted(detail)] },
  { title: from, cell: (change) => sideCell(change.from, change.undecided), class: 'side' },
  { title: to, cell: (change) => sideCell(change.to, change.undecided), class: 'side' },
];

/** @param {NetChange} net */
const signed = ({ change }) => (change.value && !change.fraction && Number(change.value) > 0 ? { ...change, value: `+${change.value}` } : change);

/** @param {Subject} subject @param {URLSearchParams} query */
async function differences(subject, query) {
  /** @param {string} [cursor] @returns {Promise<Diff>} */
  const page = (cursor) => get('/diff', query, { limit: PAGE_SIZE, cursor });
  const diff = await page();
  if (diff.changes.length === 0) return [caveats(diff.summary), empty('The two sides have the same usages.')];
  const [from, to] = /** @type {const} */ (['from', 'to']).map((side) =>
    [`Revision ${diff[side].revision}`, ...pick(query, new RegExp(`^${side}_(?!revision)`)).values()].join(', '));
  /** @type {Column<NetChange>[]} */
  const totals = [
    { title: 'Part', cell: (net) => h('span', { class: 'number' }, net.number) },
    { title: 'Name', cell: (net) => net.name, class: 'optional' },
    { title: from, cell: (net) => amount(net.from, net.undecided), class: 'right' },
    { title: to, cell: (net) => amount(net.to, net.undecided), class: 'right' },
    { title: 'Change', cell: (net) => amount(signed(net), net.undecided), class: 'right total' },
  ];
  return [
    caveats(diff.summary),
    h('div', { class: 'toolbar' }, h('h2', {}, `Changed usages: ${diff.summary.changes}`), downloads(subject, 'diff', tableFormats('/diff', query))),
    pagedTable(changeColumns(from, to), diff, 'changes', page),
    diff.totals.length > 0 && [h('h2', {}, 'Changed totals'), table(totals, diff.totals.slice(0, 1000))],
    diff.totals.length > 1000 && muted(`And ${diff.totals.length - 1000} more, which the JSON download lists.`),
  ];
}

/** @param {Subject} subject */
export async function compareView(subject) {
  const { product, version, params } = subject;
  /** @type {[Version[], {name: string}[]]} */
  const [versions, baselines] = await Promise.all([list('/versions', { product_id: product.id }), list('/baselines')]);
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
  /** @param {Record<string, string>} values */
  const compare = (values) => changeParams(Object.fromEntries(Object.entries(values).map(([name, value]) => [name, value || null])));

  const query = merge(subject.counting, pick(params, /^(from|to)_/), byNumber(subject), {
    from_revision: revisions.from,
    to_revision: revisions.to,
  });
  return [
    form({ class: 'sides' }, compare, sideFields('from', 'From'), sideFields('to', 'To'), h('button', {}, 'Compare')),
    later(() => differences(subject, query)),
  ];
}
