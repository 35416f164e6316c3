// Finds the part that a row names, or that there is none yet.

/** @import {Product} from '../lib/types.js' */
/** @import {Row} from './rows.js' */
import { findProduct } from '../edit/part-fields.js';
import { byName, chosenPart, get, identify, list } from '../lib/api.js';
import { differs } from './rows.js';

/**
 * A new part has no `definition_id` and no `unit`.
 * @typedef {{definition_id?: number, unit?: string, name?: string, revision: string, state?: string, similar?: string}} FoundPart
 */

/** @param {number} id @returns {Promise<FoundPart>} */
async function storedPart(id) {
  const { product, version } = await identify(id);
  return { definition_id: id, unit: product.unit, name: product.name, revision: version.revision, state: version.state };
}

/** @param {string} namespace @param {string} number @param {string} revision @returns {Promise<FoundPart>} */
async function find(namespace, number, revision) {
  const product = await findProduct(namespace, number);
  if (product) {
    const isKnown = !revision || (await get('/versions', { product_id: product.id, revision })).items.length > 0;
    if (!isKnown) throw new Error(`${number} has no revision ${revision}.`);
    return storedPart((await chosenPart(byName(product), { revision: revision || null })).definition_id);
  }
  // Numbers are case-sensitive, so a slip of the shift key would make a second part.
  /** @type {Product[]} */
  const near = await list('/products', { namespace, q: number, limit: 50 });
  return { revision: revision || 'A', similar: near.find((other) => other.number.toLowerCase() === number.toLowerCase())?.number };
}

/** Remembers its answers, so that what is saved is what the row showed. */
export function partLookup() {
  /** @type {Map<string, Promise<FoundPart>>} */
  const answers = new Map();
  /** @param {Row} row */
  return (row) => {
    // A line keeps its very definition, in whatever view, until its number or revision is changed.
    const kept = row.stored && !differs(row, 'number', 'revision') && row.stored.usages[0].child_id;
    const [number, revision] = [row.cells.number.trim(), row.cells.revision.trim()];
    const key = JSON.stringify(kept || [row.namespace, number, revision]);
    const answer = answers.get(key) ?? (kept ? storedPart(kept) : find(row.namespace, number, revision));
    answers.set(key, answer);
    answer.catch(() => answers.delete(key));
    return answer;
  };
}
