// Tables, whole or a page at a time.

/** @import {Attributes, Content} from './dom.js' */
import { fill, h, loading, problemBox } from './dom.js';
import { Memory } from './memory.js';
import { changeParams, currentRoute } from './route.js';

export const PAGE_SIZE = 200;

/** By address, so that Back and reload come to the same row. @type {Memory<number>} */
const rowsShown = new Memory('rows-shown');

/**
 * @template T
 * @typedef {Heading & {cell: (item: T) => Content}} Column
 */

/**
 * @typedef {object} Heading
 * @property {string} title
 * @property {string} [class] `optional` is left out of a narrow window, and `below` goes under its row there.
 * @property {boolean} [untitled] The title is only for screen readers.
 * @property {string} [sort] What the address's `sort` is when the table is in this column's order.
 */

/** @param {Heading} column */
function heading({ title, untitled, sort, class: classes }) {
  if (!sort) return h('th', { scope: 'col', class: classes }, untitled ? h('span', { class: 'unseen' }, title) : title);
  const inForce = currentRoute().params.get('sort');
  const [order, next] = inForce === sort ? ['ascending', `-${sort}`] : inForce === `-${sort}` ? ['descending', null] : [null, sort];
  return h('th', { scope: 'col', class: classes, 'aria-sort': order },
    h('button', { id: `sort-${sort}`, class: 'sort', onclick: () => changeParams({ sort: next }) }, title));
}

/**
 * A box that scrolls only while its content is too wide. Otherwise the window does, and a table's header sticks to its top.
 * @param {Element} content @param {string} [classes]
 */
export function scrollBox(content, classes = '') {
  const box = h('div', { class: `scroll ${classes}` }, content);
  const observer = new ResizeObserver(() => requestAnimationFrame(() => {
    const overflows = box.scrollWidth > box.clientWidth;
    box.classList.toggle('overflows', overflows);
    if (overflows) box.tabIndex = 0;
    else box.removeAttribute('tabindex');
  }));
  for (const element of [box, content]) observer.observe(element);
  return box;
}

/** @param {Heading[]} columns @param {HTMLElement} body @param {Attributes} [attributes] */
export function frame(columns, body, attributes = {}) {
  const folds = columns.some((column) => column.class?.includes('below'));
  return scrollBox(h('table', { class: folds && 'folds', ...attributes }, h('thead', {}, h('tr', {}, columns.map(heading))), body));
}

/** @template T @param {Column<T>[]} columns @param {T} item @param {Attributes} [attributes] */
export const row = (columns, item, attributes = {}) => h('tr', attributes,
  columns.map((column) => h('td', { class: column.class, 'data-title': !column.untitled && column.title }, column.cell(item))));

/** The last column, for a row's buttons. @template T @param {(item: T) => Content} cell @returns {Column<T>} */
export const actionColumn = (cell) => ({ title: 'Actions', untitled: true, class: 'row-actions', cell });

/** @template T @param {Column<T>[]} columns @param {T[]} items */
export const table = (columns, items) => frame(columns, h('tbody', {}, items.map((item) => row(columns, item))));

/**
 * @template T
 * @param {Column<T>[]} columns
 * @param {any} first The first page of an answer.
 * @param {string} key Where a page has its items.
 * @param {(cursor: string) => Promise<any>} nextPage
 */
export function pagedTable(columns, first, key, nextPage) {
  const body = h('tbody');
  const footer = h('div', { class: 'more' });
  const address = location.hash;
  const wanted = rowsShown.get(address) ?? 0;
  /** @param {any} page */
  function show(page) {
    body.append(...page[key].map((/** @type {T} */ item) => row(columns, item)));
    const button = h('button', {}, 'Show more');
    async function showMore() {
      const hadFocus = document.activeElement === button;
      fill(footer, loading());
      try {
        show(await nextPage(page.next));
        rowsShown.set(address, Math.max(body.rows.length, wanted));
        if (hadFocus) footer.querySelector('button')?.focus({ preventScroll: true });
      } catch (error) {
        fill(footer, problemBox(error), button);
      }
    }
    button.onclick = showMore;
    fill(footer, page.next && [button, ` The first ${body.rows.length} are shown.`]);
    if (page.next && body.rows.length < wanted) showMore();
  }
  show(first);
  return h('div', {}, frame(columns, body), footer);
}
