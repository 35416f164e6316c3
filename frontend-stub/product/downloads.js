// Saving a view as a file, under the filters in force.

/** @import {Query, Subject} from '../lib/types.js' */
import { download, merge } from '../lib/api.js';
import { fill, h, loading, muted, notice, problemBox } from '../lib/dom.js';

/** @typedef {{label: string, path: string, query: Query, extension: string}} Format */

/** @param {string} path @param {Query} query @returns {Format[]} */
export const tableFormats = (path, query) =>
  [['CSV', 'csv'], ['Excel', 'xlsx'], ['JSON', 'json']].map(([label, format]) =>
    ({ label, path, query: merge(query, { format }), extension: format }));

/** @param {Subject} subject @returns {Format[]} */
export const exchangeFormats = ({ filters, counting }) => [
  ...['ap242', 'ap214', 'ap203', 'ap210', 'full'].map((schema) => ({
    label: schema === 'full' ? 'Full STEP' : schema.toUpperCase(),
    path: '/export',
    query: merge(filters, { schema }),
    extension: `${schema}.stp`,
  })),
  { label: 'CycloneDX', path: '/export', query: merge(counting, { format: 'cyclonedx' }), extension: 'cdx.json' },
];

/** @param {Subject} subject @param {string} view @param {Format[]} formats */
export function downloads({ product, version }, view, formats) {
  const status = h('div', { class: 'whole-row', role: 'status' });
  /** @param {Format} format */
  async function save({ label, path, query, extension }) {
    fill(status, loading());
    try {
      const omitted = await download(path, query, `${product.number}-${version.revision}-${view}.${extension}`);
      fill(status, omitted && omitted !== '0' && notice(`${label} has no place for some records, which the file lists. Omitted: ${omitted}.`));
    } catch (error) {
      fill(status, problemBox(error));
    }
  }
  return h('div', { class: 'downloads', role: 'group', 'aria-label': 'Download' },
    muted('Download'),
    formats.map((format) => h('button', { onclick: () => save(format) }, format.label)),
    status);
}
