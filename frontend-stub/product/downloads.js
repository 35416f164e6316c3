// Saving a view as a file, under the filters in force.

/** @import {Query, Subject} from '../lib/types.js' */
import { download, merge } from '../lib/api.js';
import { fill, h, loading, menu, muted, notice, problemBox } from '../lib/dom.js';

/** @typedef {{label: string, path: string, query: Query, extension: string}} Format */

/** @param {string} path @param {Query} query @returns {Format[]} */
export const tableFormats = (path, query) =>
  [['CSV', 'csv'], ['Excel', 'xlsx'], ['JSON', 'json']].map(([label, format]) =>
    ({ label, path, query: merge(query, { format }), extension: format }));

/** @param {Subject} subject @returns {Format[]} */
export const exchangeFormats = ({ filters, counting }) => [
  ...['ap242', 'ap214', 'ap203', 'ap210', 'full'].map((schema) => ({
    label: schema === 'full' ? 'STEP with every record' : `STEP ${schema.toUpperCase()}`,
    path: '/export',
    query: merge(filters, { schema }),
    extension: `${schema}.stp`,
  })),
  { label: 'CycloneDX', path: '/export', query: merge(counting, { format: 'cyclonedx' }), extension: 'cdx.json' },
];

/** @param {Format} format */
const isSpreadsheet = ({ extension }) => ['csv', 'xlsx'].includes(extension);

/** @param {Subject} subject @param {string} view @param {Format[]} formats @param {string} [title] */
export function downloads({ product, version }, view, formats, title = 'Download') {
  const status = h('div', { class: 'whole-row', role: 'status' });
  /** @param {Format} format */
  async function save({ label, path, query, extension }) {
    status.parentElement?.querySelector('.menu')?.removeAttribute('open');
    fill(status, loading());
    try {
      const omitted = await download(path, query, `${product.number}-${version.revision}-${view}.${extension}`);
      fill(status, omitted && omitted !== '0' && notice(`${label} has no place for some records, which the file lists. Omitted: ${omitted}.`));
    } catch (error) {
      fill(status, problemBox(error));
    }
  }
  /** @param {Format} format */
  const button = (format) => h('button', { onclick: () => save(format) }, format.label);
  const [tables, others] = [formats.filter(isSpreadsheet), formats.filter((format) => !isSpreadsheet(format))];
  return h('div', { class: 'downloads', role: 'group', 'aria-label': title },
    muted('Download'),
    tables.map(button),
    others.length > 1 ? menu(tables.length > 0 ? 'Other' : 'Choose a format', others.map(button)) : others.map(button),
    status);
}
