// The newest changes on the whole server, each with Undo. A deleted part has no history page, so it comes back from here.

/** @import {Change} from '../lib/types.js' */
import { get, identify, list, newestChange } from '../lib/api.js';
import { badge, empty, h, later, timeText } from '../lib/dom.js';
import { href } from '../lib/route.js';
import { actionColumn, pagedTable } from '../lib/table.js';
import { mayActAs } from '../lib/token.js';
import { baselinesCard } from './baselines.js';
import { countTexts, undoButton, undoings } from './undo.js';

const CHANGES_A_PAGE = 25;

/** The part, or other numbered thing, that a change begins with. Counts alone do not say where it was. @param {Change} change */
async function subjectOf({ number }) {
  const [first] = await list(`/changes/${number}/records`, { limit: 1 });
  if (!first) return '';
  const { collection, action, record } = first;
  const moment = { as_of: action === 'deleted' ? number - 1 : number };
  const usage = record.usage_id ?? (collection === 'substitutes' && record.base_id);
  const definition = usage ? (await get(`/usages/${usage}`, moment)).parent_id : record.parent_id;
  if (definition) return (await identify(definition, moment)).product.number;
  const product = record.product_id ?? (record.version_id && (await get(`/versions/${record.version_id}`, moment)).product_id);
  return product ? (await get(`/products/${product}`, moment)).number : record.number ?? record.name;
}

/** @param {Change['counts']} counts */
const isOfOnePart = ({ products = {}, versions = {}, offers = {} }) => [products, versions, offers].every((actions) => Object.values(actions).every((count) => count === 1));

export async function changesView() {
  /** @type {Change[]} */
  let seen = [];
  /** The API lists the oldest first, and its numbers have no gaps. @param {string | number} last */
  async function page(last) {
    const after = Math.max(Number(last) - CHANGES_A_PAGE, 0);
    /** @type {Change[]} */
    const changes = Number(last) > 0 ? await list('/changes', { after, limit: Number(last) - after }) : [];
    seen = [...changes, ...seen];
    const undoneBy = undoings(seen);
    const items = await Promise.all(changes.toReversed().map(async (change) => ({ ...change, about: await subjectOf(change), undoneBy: undoneBy.get(change.number) })));
    return { items, next: after > 0 ? String(after) : null };
  }
  /** @type {import('../lib/table.js').Column<Change & {about: string, undoneBy?: number}>[]} */
  const columns = [
    { title: 'Change', cell: (change) => change.number, class: 'short' },
    {
      title: 'What',
      class: 'part prose',
      cell: ({ message, counts, about, import_id: id, reverts, undoneBy }) => [
        message && h('strong', {}, message, ' '),
        id && [h('a', { href: href('import', { id }) }, `Import ${id}`), ' '],
        reverts && badge(`undoes ${reverts}`),
        undoneBy && badge(`undone by ${undoneBy}`, 'warn'),
        h('div', {}, about && [h('span', { class: 'number' }, about), isOfOnePart(counts) ? ': ' : ' and others: '], countTexts(counts).join(', ')),
      ],
    },
    { title: 'When', cell: (change) => timeText(change.time), class: 'below bare nowrap' },
    { title: 'Who', cell: (change) => change.author, class: 'below bare' },
    ...(mayActAs('editor') ? [actionColumn((/** @type {Change & {undoneBy?: number}} */ { number, undoneBy }) => !undoneBy && undoButton(number))] : []),
  ];
  const first = await page(await newestChange());
  return h('div', { class: 'stack' },
    h('h1', {}, 'Recent changes'),
    later(baselinesCard),
    first.items.length > 0 ? pagedTable(columns, first, 'items', page) : empty('Nothing has been stored yet.'));
}
