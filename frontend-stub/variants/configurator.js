// The configurator: check boxes that show what a choice forces or forbids, and why.

/** @import {ConflictItem, Subject} from '../lib/types.js' */
/** @import {Concept} from './families.js' */
import { get, list, send } from '../lib/api.js';
import { badge, conflictText, empty, fill, h, later, muted, problemBox } from '../lib/dom.js';
import { changeParams } from '../lib/route.js';

/**
 * @typedef {{id: number, number: string, name: string, condition: string | null}} Feature
 * @typedef {{valid: boolean, conflict: ConflictItem[], required: string[], forbidden: string[]}} Verdict
 */

/** A reason is one request; past this many, it is fetched when asked for. */
const REASONS_AT_ONCE = 12;

/** @param {string} condition */
const namesIn = (condition) =>
  [...condition.matchAll(/"((?:[^"]|"")*)"|[^\s(),]+/g)].map(([word, quoted]) => quoted?.replaceAll('""', '"') ?? word);

/** A concept's features and rules, and all those of its namespace. @param {Concept} concept @param {URLSearchParams} moment */
export async function associatedFeatures(concept, moment) {
  const all = { limit: 10_000 };
  /** @type {Feature[]} */
  const nearby = await list('/features', { namespace: concept.namespace }, all, moment);
  const associations = await list('/feature-associations', { concept_id: concept.id }, all, moment);
  /** @type {(Feature & {association: number})[]} */
  const offered = await Promise.all(associations.map(async ({ id: association, feature_id }) =>
    ({ ...(nearby.find(({ id }) => id === feature_id) ?? (await get(`/features/${feature_id}`, moment))), association })));
  return { offered, nearby };
}

/** A concept's plain features, and any others that its rules name. @param {Concept} concept @param {URLSearchParams} moment */
async function optionsOf(concept, moment) {
  const { offered, nearby } = await associatedFeatures(concept, moment);
  const named = new Set(offered.flatMap(({ condition }) => namesIn(condition ?? '')));
  return [...new Map([...offered, ...nearby.filter(({ number }) => named.has(number))].map((each) => [each.id, each])).values()].filter(({ condition }) => !condition);
}

/** @param {Concept} concept @param {Subject} subject */
async function configurator(concept, { params, moment }) {
  const options = await optionsOf(concept, moment);
  if (options.length === 0) return empty('This product has no features yet.');
  const inAddress = (params.get('features') ?? '').split(',').filter(Boolean);
  const ofOtherConcepts = inAddress.filter((name) => !options.some(({ number }) => number === name));
  const chosen = new Set(inAddress.filter((name) => !ofOtherConcepts.includes(name)));
  const status = h('div', { role: 'status' });
  const apply = h('button', { class: 'primary' }, 'Show this variant');
  /** @param {object} choice @returns {Promise<Verdict>} */
  const check = (choice) => send('POST', `/concepts/${concept.id}/check?${moment}`, choice);

  const rows = options.map(({ number, name }) => {
    const box = h('input', { type: 'checkbox' });
    box.onchange = () => {
      if (box.checked) chosen.add(number);
      else chosen.delete(number);
      update();
    };
    const why = h('span', { class: 'why' });
    return { number, box, why, element: h('li', {}, h('label', { class: 'check' }, box, number, ' ', muted(name)), why) };
  });

  /** The reason is the conflict that the opposite choice would meet. @param {string} number @param {boolean} required @param {string[]} selected */
  async function reason(number, required, selected) {
    const { conflict } = await check(required ? { selected, excluded: [number] } : { selected: [...selected, number] });
    return muted(conflict.filter((item) => item.kind === 'rule' || item.number !== number).map(conflictText).join('; '));
  }

  let newestUpdate = 0;
  async function update() {
    const thisUpdate = ++newestUpdate;
    const selected = [...chosen];
    apply.disabled = true;
    try {
      const verdict = await check({ selected });
      const variant = [...new Set([...selected, ...verdict.required])];
      const whole = verdict.valid ? await check({ selected: variant, complete: true }) : verdict;
      if (thisUpdate !== newestUpdate) return;
      let reasons = 0;
      for (const { number, box, why } of rows) {
        const required = verdict.required.includes(number);
        box.checked = required || chosen.has(number);
        box.disabled = !chosen.has(number) && (required || verdict.forbidden.includes(number));
        fill(why, box.disabled && badge(required ? 'forced' : 'forbidden', required ? 'good' : 'bad'));
        if (!box.disabled) continue;
        const explain = () => later(() => reason(number, required, selected));
        const ask = h('button', { class: 'quiet' }, 'Why?');
        ask.onclick = () => ask.replaceWith(explain());
        why.append(++reasons <= REASONS_AT_ONCE ? explain() : ask);
      }
      const lead = verdict.valid ? 'Not a whole variant yet' : 'These cannot hold together';
      fill(status, !whole.valid && h('p', { class: 'notice' }, `${lead}: ${whole.conflict.map(conflictText).join('; ')}.`));
      apply.disabled = !whole.valid;
      apply.onclick = () => changeParams({ features: [...ofOtherConcepts, ...variant].join(','), configuration: null });
    } catch (error) {
      fill(status, problemBox(error));
    }
  }
  await update();
  return [h('ul', { class: 'features' }, rows.map(({ element }) => element)), status, apply];
}

/** @param {Concept} concept @param {boolean} oneOfSeveral @param {Subject} subject */
export function featurePanel(concept, oneOfSeveral, subject) {
  const panel = h('details', {}, h('summary', {}, oneOfSeveral ? `Features of ${concept.number}` : 'Features'));
  panel.addEventListener('toggle', () => panel.append(later(() => configurator(concept, subject))), { once: true });
  return panel;
}
