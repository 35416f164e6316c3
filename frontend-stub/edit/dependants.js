// The writes that keep a usage's effectivities and substitutes in step with it.

/** @import {Effectivity, Operation, Substitute, Usage} from '../lib/types.js' */
import { get, getForEdit, list } from '../lib/api.js';

/** @param {number} usageId @returns {Promise<Effectivity[]>} */
const effectivitiesOf = (usageId) => list('/effectivities', { usage_id: usageId });

/** @param {{base_id: number} | {substitute_id: number}} query @returns {Promise<Substitute[]>} */
const linksOf = (query) => list('/substitutes', query);

/**
 * What must be deleted with these usages. A substitute that stands by for no other goes too, or it would start to count.
 * @param {number[]} ids
 */
export async function dependantsOf(ids) {
  const ofEach = async (/** @type {number[]} */ usages, /** @type {(id: number) => Promise<any[]>} */ load) => (await Promise.all(usages.map(load))).flat();
  const standIns = [];
  for (const id of new Set((await ofEach(ids, (base_id) => linksOf({ base_id }))).map((link) => link.substitute_id))) {
    if (!ids.includes(id) && (await linksOf({ substitute_id: id })).every(({ base_id }) => ids.includes(base_id))) standIns.push(id);
  }
  const all = [...ids, ...standIns];
  const links = await ofEach(all, async (id) => [...(await linksOf({ base_id: id })), ...(await linksOf({ substitute_id: id }))]);
  const effectivities = await ofEach(all, effectivitiesOf);
  const paths = [...effectivities.map(({ id }) => `/effectivities/${id}`), ...links.map(({ id }) => `/substitutes/${id}`), ...standIns.map((id) => `/usages/${id}`)];
  return { substitutes: standIns.length, effectivities: effectivities.length, operations: [...new Set(paths)].map((path) => ({ method: 'DELETE', path })) };
}

/** @param {Usage} usage @param {Usage} base @param {Partial<Usage>} changes Of the base. @returns {Partial<Usage>} */
function followedChanges(usage, base, changes) {
  const spelled = (/** @type {Usage} */ { quantity }) => JSON.stringify(quantity ?? { value: '1', unit: 'ea' });
  return {
    ...('quantity' in changes && spelled(usage) === spelled(base) && { quantity: changes.quantity }),
    ...('reference_designator' in changes && usage.reference_designator === base.reference_designator && { reference_designator: changes.reference_designator }),
  };
}

/** A substitute that stood by one for one follows its base's quantity and designator. @param {Usage} base @param {Partial<Usage>} changes */
export async function followingPatches(base, changes) {
  /** @type {Operation[]} */
  const operations = [];
  for (const { substitute_id } of await linksOf({ base_id: base.id })) {
    const path = `/usages/${substitute_id}`;
    const { record, etag } = await getForEdit(path);
    const body = followedChanges(record, base, changes);
    if (Object.keys(body).length > 0) operations.push({ method: 'PATCH', path, body, if_match: etag });
  }
  return operations;
}

/** Its set-up quantity is once for all, and its placement its own, so neither is copied. @param {Usage} usage @param {Partial<Usage>} changes @param {string} ref */
async function limitedCopy(usage, changes, ref) {
  const { kind, parent_id, child_id, quantity, reference_designator, condition, find_number, description, scrap } = usage;
  const body = { kind, parent_id, child_id, quantity, reference_designator, condition, find_number, description, scrap, ...changes };
  const limits = (await effectivitiesOf(usage.id)).map(({ configuration_design_id, dates, serials, lot }) =>
    ({ method: 'POST', path: '/effectivities', body: { usage_id: `$${ref}`, configuration_design_id, dates, serials, lot } }));
  return [{ method: 'POST', path: '/usages', body, ref }, ...limits];
}

/**
 * One more usage like this one: it applies when this one does, and has the same substitutes.
 * @param {Usage} usage @param {Partial<Usage>} changes @param {string} ref Unique in the batch.
 * @returns {Promise<Operation[]>}
 */
export async function copyOperations(usage, changes, ref) {
  /** @type {Operation[]} */
  const operations = await limitedCopy(usage, changes, ref);
  for (const { id, substitute_id, ranking, ranking_rationale } of await linksOf({ base_id: usage.id })) {
    const standIn = await get(`/usages/${substitute_id}`);
    operations.push(
      ...(await limitedCopy(standIn, followedChanges(standIn, usage, changes), `${ref}-${id}`)),
      { method: 'POST', path: '/substitutes', body: { base_id: `$${ref}`, substitute_id: `$${ref}-${id}`, ranking, ranking_rationale } });
  }
  return operations;
}
