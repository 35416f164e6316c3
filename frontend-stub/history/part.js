// Who changed a revision and its usages, when and why.

/** @import {Subject} from '../lib/types.js' */
import { get, identify, list } from '../lib/api.js';
import { badge, bullets, h, muted, notice, timeText, words } from '../lib/dom.js';
import { effectivityText } from '../lib/effectivities.js';
import { amountText, valueText } from '../lib/parts.js';
import { go, href } from '../lib/route.js';
import { actionColumn, table } from '../lib/table.js';
import { addBaselineButton } from './baselines.js';
import { VERBS, undoButton, undoings } from './undo.js';

/**
 * @typedef {{change: number, action: string, author: string, time: string, message?: string, record: any}} Entry
 * @typedef {Entry & {text: string}} Told
 */

/** The API keeps history by record, so each of these costs a request. */
const MOST_RECORDS = 100;

/** @type {Record<string, string>} */
const FIELD_NAMES = { reference_designator: 'designator', in_force_from: 'cut-in', setup_quantity: 'set-up' };

/** @param {Record<string, any>} before @param {Record<string, any>} after @returns {string[]} */
function differences(before, after) {
  const changed = Object.keys({ ...before, ...after }).filter((key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]));
  return changed.flatMap((key) => {
    if (key === 'properties') return differences(before[key], after[key]);
    return `${FIELD_NAMES[key] ?? words(key)} ${valueText(before[key]) || 'none'} → ${valueText(after[key]) || 'none'}`;
  });
}

/** @param {Entry[]} entries One record's, oldest first. @param {string} name @returns {Told[]} */
const tell = (entries, name) => entries.map((entry, index) => {
  const before = entries[index - 1]?.record;
  if (entry.action !== 'updated' || !before) {
    return { ...entry, text: `${name} ${VERBS[entry.action]}${entry.record.quantity ? `, ${amountText(entry.record.quantity)}` : ''}` };
  }
  return { ...entry, text: `${name}: ${differences(before, entry.record).join('; ')}` };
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

  /** @type {Map<number, Promise<string>>} */
  const parts = new Map();
  /** @param {number} id @param {number} as_of */
  function partName(id, as_of) {
    if (!parts.has(id)) parts.set(id, identify(id, { as_of }).then(({ product, version }) => `${product.number} ${version.revision}`));
    return parts.get(id);
  }
  /** @type {Map<number, string>} */
  const names = new Map();
  const usages = await Promise.all([...present.items, ...deleted.slice(-MOST_RECORDS)].map(async ({ id }) => {
    /** @type {Entry[]} */
    const entries = await list(`/usages/${id}/history`);
    const { record } = entries[entries.length - 1];
    if (record.parent_id !== parentId) return [];
    // A line's part may have been changed, and the old one deleted since.
    const told = await Promise.all(entries.map(async (entry) => {
      const { child_id, ...rest } = entry.record;
      return { ...entry, record: { ...rest, part: await partName(child_id, entry.action === 'deleted' ? entry.change - 1 : entry.change) } };
    }));
    const name = `${told[told.length - 1].record.part}${record.reference_designator ? ` at ${record.reference_designator}` : ''}`;
    names.set(id, name);
    return tell(told, `line ${name}`);
  }));
  const effectivities = await Promise.all(effectivityIds.slice(-MOST_RECORDS).map(async (id) => {
    const entries = await list(`/effectivities/${id}/history`);
    const [{ record }] = entries;
    return names.has(record.usage_id) ? tell(entries, `effectivity of ${names.get(record.usage_id)} (${effectivityText(record)})`) : [];
  }));
  const partial = Boolean(present.next || feed.next) || Math.max(deleted.length, effectivityIds.length) > MOST_RECORDS;
  return { told: [...usages, ...effectivities].flat(), partial, undoneBy: undoings(feed.items) };
}

/** The history of those records of a collection that are still there. @param {string} path @param {import('../lib/types.js').Query} query @param {(record: any) => string} nameOf */
async function historyOfEach(path, query, nameOf) {
  const records = await list(path, query, { limit: MOST_RECORDS });
  return (await Promise.all(records.map(async (record) => tell(await list(`${path}/${record.id}/history`), nameOf(record))))).flat();
}

/** @param {Subject} subject */
export async function historyView({ product, version, definition, editable }) {
  const [ofProduct, ofVersion, ofDefinition] = await Promise.all(
    [`/products/${product.id}`, `/versions/${version.id}`, `/definitions/${definition.id}`].map((path) => list(`${path}/history`)));
  const created = ofDefinition[0].change;
  const usages = await usageHistory(definition.id, created);
  const told = [
    ...tell(ofProduct, `part ${product.number}`),
    ...tell(ofVersion, `revision ${version.revision}`),
    ...tell(ofDefinition, 'properties').filter(({ action }) => action === 'updated'),
    ...(await historyOfEach('/offers', { product_id: product.id }, ({ supplier }) => (supplier ? `offer of ${supplier}` : 'offer'))),
    ...(await historyOfEach('/attachments', { version_id: version.id }, ({ name }) => `file ${name}`)),
    ...usages.told,
  ];
  const changes = [...new Set(told.map(({ change }) => change))].sort((a, b) => b - a)
    .map((number) => told.filter(({ change }) => change === number));
  /** @param {Told[]} entries */
  function what(entries) {
    const texts = bullets(entries.map(({ text }) => text));
    const undoneBy = usages.undoneBy.get(entries[0].change);
    return [
      undoneBy && badge(`undone by ${undoneBy}`, 'warn'),
      entries[0].message && h('strong', {}, entries[0].message),
      entries.length > 5 ? h('details', { open: changes.length === 1 }, h('summary', {}, `${entries.length} records`), texts) : texts,
    ];
  }
  /** A release is not undone. Undoing the change that made this revision leaves nothing to show here. @param {Told[]} entries */
  function undoCell([{ change }]) {
    const setsState = ofVersion.some((entry, index) => entry.change === change && entry.record.state !== (ofVersion[index - 1]?.record.state ?? 'draft'));
    return !setsState && !usages.undoneBy.has(change) && undoButton(change, change === created ? () => go(href('changes')) : undefined);
  }
  return [
    usages.partial && notice('This history is too long to gather whole, so changes are missing. Compare two baselines to see every difference.'),
    h('div', { class: 'toolbar' },
      muted(`Revision ${version.revision} and its own lines, newest first. Choose a change to see the tree as it then was.`),
      editable && addBaselineButton()),
    table([
      { title: 'Change', class: 'short', cell: ([{ change }]) => (change < created ? change : h('a', { href: href('tree', { definition: definition.id, as_of: change }) }, change)) },
      { title: 'What', cell: what, class: 'part prose' },
      { title: 'When', cell: ([{ time }]) => timeText(time), class: 'below bare nowrap' },
      { title: 'Who', cell: ([{ author }]) => author, class: 'below bare' },
      ...(editable ? [actionColumn(undoCell)] : []),
    ], changes),
  ];
}
