// The products, and the way in for new ones.

/** @import {Product, Version} from '../lib/types.js' */
import { addProduct } from '../edit/lifecycle.js';
import { dropZone } from '../import/drop-zone.js';
import { byName, chosenPart, get, list, messageOf } from '../lib/api.js';
import { actionButton } from '../lib/dialogs.js';
import { empty, fill, h, later, muted } from '../lib/dom.js';
import { field, form, valuesOf } from '../lib/forms.js';
import { productLink, stateBadge } from '../lib/parts.js';
import { renameView } from '../lib/place.js';
import { href } from '../lib/route.js';
import { pagedTable } from '../lib/table.js';
import { mayActAs } from '../lib/token.js';
import { newerDraft } from '../product/newer-draft.js';

/** Each row asks for its revisions, so a page is short. */
const PRODUCTS_A_PAGE = 50;

/** The revision that its link opens, and a draft that would otherwise be overlooked. @param {Product} product */
async function revisionCell(product) {
  /** @type {Version[]} */
  const versions = await list('/versions', { product_id: product.id });
  if (versions.length === 0) return muted('none');
  const [current, draft] = await Promise.all([versions.length > 1 ? chosenPart(byName(product)) : versions[0], newerDraft(product, versions)]);
  return [
    current.revision, ' ', stateBadge(versions.find(({ revision }) => revision === current.revision)?.state ?? ''),
    draft && draft.revision !== current.revision && h('a', { href: href('tree', { definition: draft.definition_id }) }, `newer draft ${draft.revision}`),
  ];
}

/** @param {string} view Where a number leads. @returns {import('../lib/table.js').Column<Product>[]} */
const columns = (view) => [
  { title: 'Number', cell: (product) => productLink(product, view), class: 'part' },
  { title: 'Name', cell: (product) => product.name, class: 'below bare' },
  { title: 'Revision', cell: (product) => later(() => revisionCell(product).catch((error) => muted(messageOf(error)))) },
  { title: 'Namespace', cell: (product) => product.namespace, class: 'below' },
  { title: 'Kind', cell: (product) => product.kind, class: 'optional' },
];

/** A search looks at every level, since the part that one looks for is seldom at the top. @param {string} q */
async function products(q) {
  const query = { ...(q ? { q } : { top: true }), limit: PRODUCTS_A_PAGE };
  const first = await get('/products', query);
  if (first.items.length === 0) return empty(q ? `No product matches “${q}”.` : 'There are no products yet. Import a file, or add one.');
  return h('div', { class: 'stack' },
    h('h2', {}, q ? 'Matches at any level' : 'Top level'),
    pagedTable(columns(q ? 'part' : 'tree'), first, 'items', (cursor) => get('/products', query, { cursor })));
}

/** @param {URLSearchParams} params */
export function homeView(params) {
  const results = h('div', {}, later(() => products(params.get('q') ?? '')));
  let pause = 0;
  function search() {
    clearTimeout(pause);
    if (!results.isConnected) return;
    const { q } = valuesOf(searchForm);
    renameView(href('', { q: q || null }));
    fill(results, later(() => products(q)));
  }
  function oninput() {
    clearTimeout(pause);
    pause = setTimeout(search, 200);
  }
  const searchForm = form({ role: 'search' }, search,
    field('Search by number, name, description, property or MPN', 'q', { type: 'search', value: params.get('q'), autofocus: true, oninput }));
  return h('div', { class: 'stack' },
    h('div', { class: 'heading' }, h('h1', {}, 'Products'), mayActAs('editor') && actionButton('Add part', addProduct)),
    mayActAs('editor') && dropZone(),
    searchForm,
    results);
}
