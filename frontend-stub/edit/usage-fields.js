// The fields that the dialogs about usages share.

/** @import {Amount, Product} from '../lib/types.js' */
import { ApiError, findDefinition, list } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { field, fieldError, valuesOf } from '../lib/forms.js';

/** @param {string} namespace */
export function childFields(namespace) {
  const suggestions = h('datalist', { id: 'parts' });
  /** @param {Event} event */
  async function oninput(event) {
    const input = /** @type {HTMLInputElement} */ (event.target);
    const q = input.value.trim();
    const where = valuesOf(/** @type {HTMLFormElement} */ (input.form)).namespace;
    // Suggestions are a convenience: saving reports any fault.
    /** @type {Product[]} */
    const found = q ? await list('/products', { q, namespace: where, limit: 20 }).catch(() => []) : [];
    if (q === input.value.trim()) fill(suggestions, found.map(({ number, name }) => h('option', { value: number }, name)));
  }
  return h('div', { class: 'stack' },
    field('Part number', 'child', { required: true, list: 'parts', oninput }),
    suggestions,
    h('div', { class: 'fields' },
      field('Revision', 'revision', { placeholder: 'newest released' }),
      field('Namespace', 'namespace', { value: namespace, required: true })));
}

/** @param {Record<string, string>} values */
export async function childOf({ child, namespace, revision }) {
  try {
    return await findDefinition({ product: child, namespace, revision: revision || null });
  } catch (error) {
    throw error instanceof ApiError ? fieldError('child', error.message) : error;
  }
}

/** @param {Amount | null} quantity @param {string} [label] */
export const quantityFields = (quantity, label = 'Quantity') => h('div', { class: 'fields' },
  field(label, 'quantity', { value: quantity?.value ?? quantity?.text, placeholder: '1' }),
  field('Unit', 'unit', { value: quantity?.unit, placeholder: 'ea' }));

/** @param {Record<string, string>} values @returns {Amount | null} */
export function quantityOf({ quantity, unit }) {
  if (!quantity && unit && unit !== 'ea') throw fieldError('quantity', `Say how many ${unit}.`);
  if (!quantity) return null;
  if (/^-?\d+(\.\d+)?$/.test(quantity)) return { value: quantity, unit: unit || 'ea' };
  // "1,5" or "2 m" would be stored as a description, and no total could be made of it.
  if (/\d/.test(quantity)) throw fieldError('quantity', 'Write a number such as 2.5, with its unit in the next field, or words such as “as required”.');
  return { text: quantity };
}
