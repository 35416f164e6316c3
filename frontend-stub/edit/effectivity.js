// Adding and removing a usage's effectivities.

/** @import {Effectivity, Subject, Usage} from '../lib/types.js' */
import { getForEdit, list, send } from '../lib/api.js';
import { bullets, fill, h, muted } from '../lib/dom.js';
import { configurationOf, effectivityText } from '../lib/effectivities.js';
import { actionButton, choice, field, fieldError, openDialog } from '../lib/forms.js';
import { redraw } from '../lib/route.js';

/** @param {Effectivity} effectivity */
const describe = async (effectivity) =>
  effectivityText(effectivity) + (effectivity.configuration_design_id ? ` in ${await configurationOf(effectivity.configuration_design_id)}` : '');

/** @param {number} id */
async function removeEffectivity(id) {
  const { record, etag } = await getForEdit(`/effectivities/${id}`);
  openDialog(`Remove the effectivity: ${await describe(record)}`, h('p', {}, 'A usage with no effectivity left applies always.'), {
    Remove: async () => {
      await send('DELETE', `/effectivities/${id}`, undefined, etag);
      redraw();
    },
  });
}

/** @param {Usage} usage */
export async function effectivityList(usage) {
  /** @type {Effectivity[]} */
  const effectivities = await list('/effectivities', { usage_id: usage.id });
  const items = await Promise.all(effectivities.map(async (effectivity) =>
    [await describe(effectivity), ' ', actionButton('Remove', () => removeEffectivity(effectivity.id), { class: 'quiet' })]));
  return h('div', {}, h('h3', {}, 'Effectivity'), bullets(items) || muted('None: it applies at every date, serial and lot.'));
}

/** @param {string} by */
function rangeFields(by) {
  if (by === 'lot') return [field('Lot', 'lot', { required: true })];
  const type = by === 'dates' ? 'date' : 'text';
  return by ? [field('First', 'start', { type }), field('Last (included)', 'end', { type, placeholder: 'open' })] : [];
}

/** @param {Record<string, string>} values */
function rangeOf({ by, start, end, lot, design }) {
  if (by === 'lot') return { lot: { number: lot } };
  if (!by && !design) throw fieldError('design', 'Choose a configuration, or a kind of range.');
  if (by && !start && !end) throw fieldError('start', 'Give at least one end of the range.');
  return by ? { [by]: { start: start || undefined, end: end || undefined } } : {};
}

/** @param {Subject} subject @param {Usage} usage @param {string} title */
export async function addEffectivity({ definition, version }, usage, title) {
  const designs = (await Promise.all([{ definition_id: definition.id }, { version_id: version.id }]
    .map((query) => list('/configuration-designs', query)))).flat();
  const configurations = await Promise.all(designs.map(async ({ id }) => [id, await configurationOf(id)]));
  const range = h('div', { class: 'fields' }, rangeFields('serials'));
  /** @param {Event} event */
  const onchange = (event) => fill(range, rangeFields(/** @type {HTMLSelectElement} */ (event.target).value));
  openDialog(`Add an effectivity to ${title}`, [
    choice('By', 'by', [['serials', 'serial'], ['dates', 'date'], ['lot', 'lot'], ['', 'configuration alone']], 'serials', { onchange }),
    range,
    choice('Configuration', 'design', [['', 'any'], ...configurations]),
  ], {
    Add: async (values) => {
      const design = values.design ? Number(values.design) : undefined;
      await send('POST', '/effectivities', { usage_id: usage.id, configuration_design_id: design, ...rangeOf(values) });
      redraw();
    },
  });
}
