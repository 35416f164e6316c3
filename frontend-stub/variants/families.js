// The product families that a part belongs to, with their configurations. The standard calls a family a product concept.

/** @import {Query, Subject} from '../lib/types.js' */
import { findProduct } from '../edit/part-fields.js';
import { get, list } from '../lib/api.js';

/**
 * @typedef {{id: number, number: string, namespace: string}} Concept
 * @typedef {{id: number, number: string, name: string, concept_id: number, feature_association_ids: number[]}} Configuration
 */

/** A design is carried on to each new revision, so the newest few have them all. */
const REVISIONS_ASKED = 3;

/** @param {Subject} subject @returns {Promise<Configuration[]>} */
async function configurationsOf({ version, versions, moment }) {
  const asked = new Set([version.id, ...versions.slice(-REVISIONS_ASKED).map(({ id }) => id)]);
  const designs = await Promise.all([...asked].map(async (version_id) => {
    const holders = [{ version_id }, ...(await list('/definitions', { version_id }, moment)).map(({ id }) => ({ definition_id: id }))];
    return (await Promise.all(holders.map((holder) => list('/configuration-designs', holder, moment)))).flat();
  }));
  const ids = new Set(designs.flat().filter((design) => !design.only_carries_effectivities).map((design) => design.configuration_item_id));
  return Promise.all([...ids].map((id) => get(`/configuration-items/${id}`, moment)));
}

/** @param {Concept} concept @param {Query} moment */
const isUnclaimed = async ({ id, number, namespace }, moment) =>
  (await list('/configuration-items', { concept_id: id, limit: 1 }, moment)).length === 0 && !(await findProduct(namespace, number));

/**
 * Only a configuration ties a family to a part. So a family is also a part's if it has its number, and a part with no
 * family is offered those that belong to none.
 * @param {Subject} subject @returns {Promise<{concepts: Concept[], configurations: Configuration[]}>}
 */
export async function familiesOf(subject) {
  const { product, moment } = subject;
  if ((await list('/concepts', { limit: 1 }, moment)).length === 0) return { concepts: [], configurations: [] };
  const nearby = (/** @type {Query} */ query) => list('/concepts', { namespace: product.namespace }, query, moment);
  const [configurations, namesake, others] = await Promise.all([configurationsOf(subject), nearby({ number: product.number }), nearby({ limit: 20 })]);
  const ids = new Set([...configurations.map((each) => each.concept_id), ...namesake.map(({ id }) => id)]);
  if (ids.size > 0) return { configurations, concepts: await Promise.all([...ids].map((id) => get(`/concepts/${id}`, moment))) };
  const unclaimed = await Promise.all(others.map((concept) => isUnclaimed(concept, moment)));
  return { configurations, concepts: others.filter((_, index) => unclaimed[index]) };
}
