// Who changed a revision and its usages, when and why.

/** @import {Subject} from '../lib/types.js' */
import { get, identify, list } from '../lib/api.js';
import { bullets, h, muted, notice, words } from '../lib/dom.js';
import { effectivityText } from '../lib/effectivities.js';
import { amountText } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';

/**
 * @typedef {{change: number, action: string, author: string, time: string, message?: string, record: any}} Entry
 * @typedef {Entry & {text: string}} Told
 */

/** The API keeps history by record, so each of these costs a request. */
const MOST_RECORDS = 100;

/** @param {any} value @returns {string} */
function valueText(value) {
  if (value == null || value === '') return 'none';
  if (typeof value !== 'object') return String(value);
  if ('value' in value || 'text' in value) return amountText(value);
  return Object.entries(value).map(([name, inner]) => `${name} ${valueText(inner)}`).join(', ') || 'none';
}

/** @param {Entry[]} entries One record's, oldest first. @param {string} name @returns {Told[]} */
const tell = (entries, name) => entries.map((entry, index) => {
  const before = entries[index - 1]?.record;
  if (entry.action !== 'updated' || !before) {
    return { ...entry, text: `${name} ${entry.action}${entry.record.quantity ? `, ${amountText(entry.record.quantity)}` : ''}` };
  }
  const fields = Object.keys(entry.record).filter((key) => JSON.stringify(entry.record[key]) !== JSON.stringify(before[key]));
  return { ...entry, text: `${name}: ${fields.map((key) => `${words(key)} ${valueText(before[key])} → ${valueText(entry.record[key])}`).join('; ')}` };
});

/** The history of the usages, with those that are gone and with their effectivities. @param {number} parentId @param {number} since */
async function usageHistory(parentId, since) {
  const [present, feed] = await Promise.all([
    get('/usages', { parent_id: parentId, limit: MOST_RECORDS }),
    get('/changes', { after: since - 1, limit: 1000 }),
  ]);
  // No list has a deleted record, so those are found through the change feed.
  /** @type {{collection: string, id: number, action: string}[]} */
  const written = feed.items.flatMap((/** @type {any} */ change) => change.records);
  const deleted = written.filter(({ collection, action }) => collection === 'usages' && action === 'deleted');
  const effectivityIds = [...new Set(written.filter(({ collection }) => collection === 'effectivities').map(({ id }) => id))];

  /** @type {Map<number, string>} */
  const names = new Map();
  const usages = await Promise.all([...present.items, ...deleted.slice(-MOST_RECORDS)].map(async ({ id }) => {
    /** @type {Entry[]} */
    const entries = await list(`/usages/${id}/history`);
    const { record, change, action } = entries[entries.length - 1];
    if (record.parent_id !== parentId) return [];
    const { product } = await identify(record.child_id, action === 'deleted' ? { as_of: change - 1 } : {});
    const name = `${product.number}${record.reference_designator ? ` at ${record.reference_designator}` : ''}`;
    names.set(id, name);
    return tell(entries, `usage of ${name}`);
  }));
  const effectivities = await Promise.all(effectivityIds.slice(-MOST_RECORDS).map(async (id) => {
    const entries = await list(`/effectivities/${id}/history`);
    const [{ record }] = entries;
    return names.has(record.usage_id) ? tell(entries, `effectivity of ${names.get(record.usage_id)} (${effectivityText(record)})`) : [];
  }));
  const partial = Boolean(present.next || feed.next) || Math.max(deleted.length, effectivityIds.length) > MOST_RECORDS;
  return { told: [...usages, ...effectivities].flat(), partial };
}

/** @param {Subject} subject */
export async function historyView({ product, version, definition }) {
  const [ofProduct, ofVersion, ofDefinition] = await Promise.all(
    [`/products/${product.id}`, `/versions/${version.id}`, `/definitions/${definition.id}`].map((path) => list(`${path}/history`)));
  const created = ofDefinition[0].change;
  const usages = await usageHistory(definition.id, created);
  const told = [
    ...tell(ofProduct, `product ${product.number}`),
    ...tell(ofVersion, `revision ${version.revision}`),
    ...tell(ofDefinition, `${definition.view} view`),
    ...usages.told,
  ];
  const changes = [...new Set(told.map(({ change }) => change))].sort((a, b) => b - a)
    .map((number) => told.filter(({ change }) => change === number));
  /** @param {Told[]} entries */
  function what(entries) {
    const texts = bullets(entries.map(({ text }) => text));
    return [
      entries[0].message && h('strong', {}, entries[0].message),
      entries.length > 5 ? h('details', { open: changes.length === 1 }, h('summary', {}, `${entries.length} records`), texts) : texts,
    ];
  }
  return [
    usages.partial && notice('This history is too long to gather whole, so changes are missing. Compare two baselines to see every difference.'),
    muted(`Revision ${version.revision}, its own usages and their effectivities, newest first. Choose a change to see the tree as it then was.`),
    table([
      { title: 'Change', cell: ([{ change }]) => (change < created ? change : h('a', { href: href('tree', { definition: definition.id, as_of: change }) }, change)) },
      { title: 'When and who', cell: ([{ time, author }]) => [new Date(time).toLocaleString(), h('div', {}, muted(author))] },
      { title: 'What', cell: what },
    ], changes),
  ];
}
