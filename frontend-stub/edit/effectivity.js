// When a line applies: adding and removing its effectivities.

/** @import {Effectivity, Subject, Usage} from '../lib/types.js' */
import { list, send } from '../lib/api.js';
import { actionButton, confirmRemoval, openDialog, rowButton } from '../lib/dialogs.js';
import { bullets, fill, h, muted } from '../lib/dom.js';
import { configurationOf, describeEffectivity } from '../lib/effectivities.js';
import { choice, field, fieldError } from '../lib/forms.js';
import { redraw } from '../lib/route.js';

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

/** @param {Subject} subject @param {Usage} usage @param {string} title @param {() => Promise<void>} then */
async function addEffectivity({ definition, version }, usage, title, then) {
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
      await then();
    },
  });
}

/** A part of a line's dialog, which keeps itself up to date. @param {Subject} subject @param {Usage} usage @param {string} title */
export async function effectivitySection(subject, usage, title) {
  const section = h('div', { class: 'stack' });
  async function show() {
    /** @type {Effectivity[]} */
    const effectivities = await list('/effectivities', { usage_id: usage.id });
    const items = await Promise.all(effectivities.map(async (effectivity) => {
      const text = await describeEffectivity(effectivity);
      const remove = () => confirmRemoval(`/effectivities/${effectivity.id}`, `the effectivity ${text}`, 'A line with no effectivity left applies always.', changed);
      return [text, ' ', rowButton('Remove', text, remove)];
    }));
    fill(section,
      h('div', { class: 'toolbar' }, h('h3', {}, 'Effectivity: when it applies'), actionButton('Add effectivity', () => addEffectivity(subject, usage, title, changed))),
      bullets(items) || muted('At every date, serial and lot.'));
  }
  async function changed() {
    redraw();
    await show();
  }
  await show();
  return section;
}
