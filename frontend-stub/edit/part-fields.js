// Naming a part by its number: suggestions while it is typed, and the revision that it then means.

/** @import {Part, Product} from '../lib/types.js' */
import { ApiError, byName, chosenPart, list } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { field, fieldError, fieldRow, valuesOf } from '../lib/forms.js';

const TYPING_PAUSE_MS = 150;
let listCount = 0;

/** A list for an input's `list` attribute, and what fills it as the input changes. */
export function partSuggestions() {
  const element = h('datalist', { id: `parts-${++listCount}` });
  let pause = 0;
  /** @param {HTMLInputElement} input @param {string} namespace */
  function suggest(input, namespace) {
    clearTimeout(pause);
    pause = setTimeout(async () => {
      const q = input.value.trim();
      // Suggestions are a convenience: saving reports any fault.
      /** @type {Product[]} */
      const found = q ? await list('/products', { q, namespace, limit: 20 }).catch(() => []) : [];
      if (q === input.value.trim()) fill(element, found.map(({ number, name }) => h('option', { value: number }, name)));
    }, TYPING_PAUSE_MS);
  }
  return { element, suggest };
}

/** @param {string} namespace @param {string} number @returns {Promise<Product | undefined>} */
export const findProduct = async (namespace, number) => (await list('/products', { namespace, number }))[0];

/** @param {string} namespace @param {{label?: string, withRevision?: boolean}} [options] */
export function partFields(namespace, { label = 'Part number', withRevision = true } = {}) {
  const { element, suggest } = partSuggestions();
  /** @param {{target: HTMLInputElement}} event */
  const oninput = ({ target }) => suggest(target, valuesOf(/** @type {HTMLFormElement} */ (target.form)).namespace);
  return h('div', { class: 'stack' },
    field(label, 'child', { required: true, list: element.id, oninput }),
    element,
    fieldRow(
      withRevision && field('Revision', 'revision', { placeholder: 'current' }),
      field('Namespace', 'namespace', { value: namespace, required: true })));
}

/** @param {Record<string, string>} values Of `partFields`. */
export async function productOf({ child, namespace }) {
  const product = await findProduct(namespace, child);
  if (!product) throw fieldError('child', `There is no part ${child} in the namespace ${namespace}.`);
  return product;
}

/** @param {Record<string, string>} values Of `partFields`. @returns {Promise<Part & {unit: string}>} */
export async function partOf(values) {
  const product = await productOf(values);
  try {
    return { ...(await chosenPart(byName(product), { revision: values.revision || null })), unit: product.unit };
  } catch (error) {
    throw error instanceof ApiError ? fieldError('revision', error.message) : error;
  }
}
