// Whether a released part has a newer draft. The order of revisions is the server's.

/** @import {Product, Query, Version} from '../lib/types.js' */
import { byName, chosenPart } from '../lib/api.js';

/** @param {Product} product @param {Version[]} versions @param {Query} [moment] */
export async function newerDraft(product, versions, moment = {}) {
  const drafts = versions.filter(({ state }) => state === 'draft');
  if (drafts.length === 0 || drafts.length === versions.length) return null;
  const newest = await chosenPart(byName(product), { revision: '*' }, moment);
  return drafts.some(({ revision }) => revision === newest.revision) ? newest : null;
}
