// What the address is about. The server chooses the revision, unless the address names one.

/** @import {Bom, Query, Subject} from '../lib/types.js' */
import { get, identify, list, merge } from '../lib/api.js';
import { h, notice } from '../lib/dom.js';
import { currentRoute, href, pastOf, pick } from '../lib/route.js';
import { mayActAs } from '../lib/token.js';

const FILTERS = /^(configuration|date|features|as_of|baseline|(serial|lot)(\[.*\])?)$/;
const CHOOSING = /^(configuration|date|as_of|baseline|serial(\[.*\])?)$/;
const COUNTING = /^(build|stock)$/;
const SUBJECT = /^(definition|product|namespace|revision|view)$/;
const OF_THE_CHOICE = ['revision_assumed', 'newer_revision', 'serial_pattern'];

/** @param {string} name */
export const isOfSubject = (name) => [FILTERS, COUNTING, SUBJECT].some((names) => names.test(name));

/** @param {Query[]} queries @returns {Promise<Bom>} */
const ask = (...queries) => get('/bom', ...queries, { depth: 1, limit: 1 });

/** @param {URLSearchParams} params @returns {Promise<Subject>} */
export async function loadSubject(params) {
  const [moment, named] = [pastOf(params), pick(params, SUBJECT)];
  const chosen = named.has('definition') ? null : await ask(named, pick(params, CHOOSING)).catch(() => null);
  // Filters that choose nothing leave the plain part, so that the filter bar is there to correct them.
  const id = named.get('definition') ?? (chosen ?? (await ask(named, moment))).root.definition_id;
  // Where the past has no such part, the view says so, and the filter bar is still there to leave the past.
  const records = await identify(id, moment).catch(() => identify(id));
  const ofProduct = { product_id: records.product.id };
  const versions = await list('/versions', ofProduct, moment).catch(() => list('/versions', ofProduct));
  if (!versions.some(({ id }) => id === records.version.id)) versions.push(records.version);
  const filters = merge(chosen || named.has('definition') ? { definition: id } : named, pick(params, FILTERS));
  const counting = merge(filters, pick(params, COUNTING));
  const address = merge(counting, { definition: null }, named);
  const warnings = (chosen?.summary.warnings ?? []).filter(({ code = '' }) => OF_THE_CHOICE.includes(code));
  return { ...records, versions, params, filters, counting, address, warnings, moment, editable: mayActAs('editor') && moment.size === 0 };
}

/** Whether the address names a revision, which a serial or a date then does not change. @param {Subject} subject */
export const isPinned = ({ params }) => params.has('definition') || params.has('revision');

/** The same part by its number alone. @param {Subject} subject */
export const byNumber = ({ product, definition }) =>
  ({ definition: null, revision: null, product: product.number, namespace: product.namespace, view: definition.view });

/** What the reader should know about the revision that is shown. @param {Subject} subject */
export async function revisionNotices(subject) {
  const { params, version, warnings } = subject;
  if (!isPinned(subject) || !['configuration', 'date', 'serial'].some((name) => params.has(name))) {
    return warnings.map(({ message }) => notice(message));
  }
  const root = await ask(byNumber(subject), pick(params, CHOOSING)).then((answer) => answer.root, () => null);
  if (!root || root.chosen_by === 'default' || root.revision === version.revision) return [];
  const link = h('a', { href: href(currentRoute().view, params, byNumber(subject)) }, `Show revision ${root.revision}.`);
  return [notice(`This is revision ${version.revision}, but these filters are those of another. `, link)];
}
