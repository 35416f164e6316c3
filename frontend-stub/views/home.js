// The products, and the way in for new ones.

/** @import {Product} from '../lib/types.js' */
import { addProduct } from '../edit/product.js';
import { dropZone } from '../import/drop-zone.js';
import { get } from '../lib/api.js';
import { empty, fill, h, later } from '../lib/dom.js';
import { actionButton, field, form, valuesOf } from '../lib/forms.js';
import { productLink } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { PAGE_SIZE, pagedTable } from '../lib/table.js';
import { mayActAs } from '../lib/token.js';

/** @type {import('../lib/table.js').Column<Product>[]} */
const COLUMNS = [
  { title: 'Number', cell: productLink },
  { title: 'Name', cell: (product) => product.name },
  { title: 'Namespace', cell: (product) => product.namespace },
  { title: 'Kind', cell: (product) => product.kind, class: 'optional' },
];

/** A search looks at every level, since the part that one looks for is seldom at the top. @param {string} q */
async function products(q) {
  const query = { ...(q ? { q } : { top: true }), limit: PAGE_SIZE };
  const first = await get('/products', query);
  if (first.items.length === 0) return empty(q ? `No product matches “${q}”.` : 'There are no products yet. Import a file, or add one.');
  return h('div', { class: 'stack' },
    h('h2', {}, q ? 'Matches at any level' : 'Top level'),
    pagedTable(COLUMNS, first, 'items', (cursor) => get('/products', query, { cursor })));
}

/** @param {URLSearchParams} params */
export function homeView(params) {
  const results = h('div', {}, later(() => products(params.get('q') ?? '')));
  let pause = 0;
  function search() {
    clearTimeout(pause);
    if (!results.isConnected) return;
    const { q } = valuesOf(searchForm);
    history.replaceState(null, '', href('', { q: q || null }));
    fill(results, later(() => products(q)));
  }
  function oninput() {
    clearTimeout(pause);
    pause = setTimeout(search, 200);
  }
  const searchForm = form({ role: 'search' }, search,
    field('Search by number or name', 'q', { type: 'search', value: params.get('q'), autofocus: true, oninput }));
  return h('div', { class: 'stack' },
    h('div', { class: 'heading' }, h('h1', {}, 'Products'), mayActAs('editor') && actionButton('Add product', addProduct)),
    mayActAs('editor') && dropZone(),
    searchForm,
    results);
}
