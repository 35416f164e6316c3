// The fields that correct how a spreadsheet is read.

import { h, muted, words } from '../lib/dom.js';
import { choice, field } from '../lib/forms.js';

const LAYOUTS = ['flat', 'level', 'dotted', 'parent_child', 'indented'];

/** @param {string} parameter */
export const isColumn = (parameter) => parameter.startsWith('column[');

export const tableFields = () => [
  choice('The sheet is', 'target', [['', 'a bill of materials'], ['offers', 'a price list']]),
  field('Number of the top product', 'product', { placeholder: 'from the file' }),
  field('Currency of its prices', 'currency', { placeholder: 'from the file' }),
];

export const readingFields = () => h('div', { class: 'fields mapping' },
  field('Sheet', 'sheet', { placeholder: 'detect' }),
  field('Header row', 'header_row', { type: 'number', min: 1, placeholder: 'detect' }),
  choice('Layout', 'layout', [['', 'detect'], ...LAYOUTS.map((layout) => [layout, words(layout)])]),
  choice('Decimal sign', 'decimal', [['', 'detect'], ['point', 'point'], ['comma', 'comma']]));

/** A refused file has no list of headers to choose from, so those that matter most can be typed. */
export const unmappedFields = () => h('div', { class: 'fields mapping' },
  ['number', 'quantity'].map((name) => field(`Header of the ${name}`, `column[${name}]`, { placeholder: 'detect' })));

/** @param {import('./report.js').TableReport} table */
export const mappingSummary = ({ columns }) => `Columns: ${Object.entries(columns).map(([name, header]) => `“${header}” is the ${words(name)}`).join(', ')}`;

/** @param {import('./report.js').TableReport} table */
export const mappingFields = ({ header_row, headers, layout, columns, fields, rows }) => [
  muted(`${rows} rows in the layout “${words(layout)}”, with the headers in row ${header_row}.`),
  h('div', { class: 'fields mapping' }, fields.map((name) => {
    const known = new Set([...headers, columns[name]].filter(Boolean));
    return choice(words(name), `column[${name}]`, [['', '—'], ...[...known].map((header) => [header, header])], columns[name]);
  })),
];
