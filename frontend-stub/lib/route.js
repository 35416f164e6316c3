// The address is the page's state: `#/VIEW?QUERY`, with the API's own parameter names.

/** @import {Query} from './types.js' */
import { merge } from './api.js';

export function currentRoute() {
  const [, view = '', query = ''] = /^#\/([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { view, params: new URLSearchParams(query) };
}

/** @param {string} view @param {Query[]} queries */
export function href(view, ...queries) {
  const query = String(merge(...queries));
  return `#/${view}${query && '?'}${query}`;
}

/** Draws the same address anew. Forms that are open stay open. */
export const redraw = () => void dispatchEvent(new Event('redraw'));

/** @param {string} address */
export function go(address) {
  if (address === location.hash) redraw();
  else location.hash = address;
}

/** Stays in this view. @param {Query} changes */
export function changeParams(changes) {
  const { view, params } = currentRoute();
  go(href(view, params, changes));
}

/** @param {URLSearchParams} params @param {RegExp} names */
export const pick = (params, names) => new URLSearchParams([...params].filter(([name]) => names.test(name)));

/** The moment in the past that an address is about, if any. @param {URLSearchParams} params */
export const pastOf = (params) => pick(params, /^(as_of|baseline)$/);

/**
 * The address of another part. A serial or lot with no configuration is the subject's own, so it stays behind.
 * @param {number} definition @param {string} [view]
 */
export function partHref(definition, view = 'tree') {
  const { params } = currentRoute();
  const carried = params.has('configuration')
    ? /^(configuration|date|features|as_of|baseline|(serial|lot)(\[.*\])?)$/
    : /^(date|features|as_of|baseline)$/;
  return href(view, { definition }, pick(params, carried));
}
