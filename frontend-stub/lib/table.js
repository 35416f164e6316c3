// Tables, whole or a page at a time.

/** @import {Content} from './dom.js' */
import { fill, h, problemBox } from './dom.js';

export const PAGE_SIZE = 200;

/**
 * @template T
 * @typedef {{title: string, cell: (item: T) => Content, class?: string}} Column
 */

/** @param {{title: string, class?: string}[]} columns @param {HTMLElement} body */
export function frame(columns, body) {
  const titles = columns.map((column) => h('th', { scope: 'col', class: column.class }, column.title));
  return h('div', { class: 'scroll' }, h('table', {}, h('thead', {}, h('tr', {}, titles)), body));
}

/** @template T @param {Column<T>[]} columns @param {T} item */
export const row = (columns, item) => h('tr', {}, columns.map((column) => h('td', { class: column.class }, column.cell(item))));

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
  /** @param {any} page */
  function show(page) {
    body.append(...page[key].map((/** @type {T} */ item) => row(columns, item)));
    const button = h('button', {}, 'Show more');
    button.onclick = async () => {
      button.disabled = true;
      try {
        show(await nextPage(page.next));
        footer.querySelector('button')?.focus({ preventScroll: true });
      } catch (error) {
        button.disabled = false;
        fill(footer, problemBox(error), button);
      }
    };
    fill(footer, page.next && [button, ` The first ${body.rows.length} are shown.`]);
  }
  show(first);
  return h('div', {}, frame(columns, body), footer);
}
