// The change orders, by their state.

/** @import {ChangeOrder} from '../lib/types.js' */
import { get } from '../lib/api.js';
import { empty, h, muted } from '../lib/dom.js';
import { choice } from '../lib/forms.js';
import { cutInText, stateBadge } from '../lib/parts.js';
import { changeParams, href } from '../lib/route.js';
import { PAGE_SIZE, pagedTable } from '../lib/table.js';

const STATES = ['open', 'approved', 'applied', 'rejected', 'cancelled'];

/** @type {import('../lib/table.js').Column<ChangeOrder>[]} */
const COLUMNS = [
  { title: 'Order', cell: ({ id, number }) => h('a', { class: 'number', href: href('change-order', { id }) }, number), class: 'part' },
  { title: 'Title', cell: (order) => order.name, class: 'below bare' },
  { title: 'State', cell: (order) => stateBadge(order.state) },
  { title: 'From', cell: (order) => cutInText(order.in_force_from), class: 'below' },
  { title: 'Author', cell: (order) => order.author, class: 'below' },
];

/** @param {URLSearchParams} params */
export async function changeOrderList(params) {
  const state = params.get('state');
  /** @param {string} [cursor] */
  const page = (cursor) => get('/change-orders', { state, limit: PAGE_SIZE, cursor });
  const first = await page();
  /** @param {{target: HTMLSelectElement}} event */
  const onchange = ({ target }) => changeParams({ state: target.value || null });
  return h('div', { class: 'stack' },
    h('div', { class: 'heading' }, h('h1', {}, 'Change orders'), choice('State', 'state', [['', 'any'], ...STATES.map((each) => [each, each])], state, { id: 'state', onchange })),
    muted('A change order revises every released assembly above a change at once. Start one from a released part, or with “Change” on its line.'),
    first.items.length > 0 ? pagedTable(COLUMNS, first, 'items', page) : empty(`There is no ${state ?? ''} change order.`));
}
