// A revision's properties, all of them, and their form.

/** @import {Amount, Definition, Subject} from '../lib/types.js' */
import { getForEdit, send } from '../lib/api.js';
import { actionButton, openDialog } from '../lib/dialogs.js';
import { card, facts, fill, h, muted } from '../lib/dom.js';
import { fieldError } from '../lib/forms.js';
import { valueText } from '../lib/parts.js';
import { redraw } from '../lib/route.js';
import { measureIn } from '../lib/typed.js';

/** @param {number} index @param {string} [name] @param {Amount | string} [stored] */
function propertyRow(index, name = '', stored) {
  const nameInput = h('input', { name: `name-${index}`, value: name, 'aria-label': `Name of property ${index + 1}`, placeholder: 'name' });
  const valueInput = h('input', { name: `value-${index}`, value: valueText(stored), 'aria-label': `Value of ${name || `property ${index + 1}`}`, placeholder: 'value' });
  const shown = valueInput.value;
  const kind = h('span', { class: 'muted' });
  /** A number, a space and a unit are a quantity. `10k` and `0603` are texts. @returns {Amount | string} */
  function value() {
    if (stored !== undefined && valueInput.value === shown) return stored;
    const text = valueInput.value.trim();
    const measure = measureIn(text);
    if (typeof stored === 'object' && stored.unit && measure) return { value: measure.value, unit: measure.unit ?? stored.unit };
    return measure?.unit && /\s/.test(text) ? measure : text;
  }
  function showKind() {
    const now = value();
    fill(kind, now === '' ? '' : typeof now === 'string' || !now.unit ? 'text' : `in ${now.unit}`);
  }
  valueInput.oninput = showKind;
  showKind();
  return { nameInput, value, element: h('div', { class: 'field property' }, nameInput, valueInput, kind) };
}

/** @param {Subject} subject */
async function editProperties({ product, definition }) {
  const path = `/definitions/${definition.id}`;
  /** @type {{record: Definition, etag: string}} */
  const { record: { properties }, etag } = await getForEdit(path);
  const rows = Object.entries(properties).map(([name, value], index) => propertyRow(index, name, value));
  const list = h('div', { class: 'properties' }, rows.map(({ element }) => element));
  function addRow() {
    const row = propertyRow(rows.length);
    row.nameInput.addEventListener('input', addRow, { once: true });
    rows.push(row);
    list.append(row.element);
  }
  addRow();
  function patch() {
    /** @type {Map<string, Amount | string>} */
    const wanted = new Map();
    for (const { nameInput, value } of rows.filter((row) => row.value() !== '')) {
      const name = Object.hasOwn(properties, nameInput.value) ? nameInput.value : nameInput.value.trim();
      if (!name || wanted.has(name)) throw fieldError(nameInput.name, name ? `${name} is there twice.` : 'Give this value a name.');
      wanted.set(name, value());
    }
    const gone = Object.keys(properties).filter((name) => !wanted.has(name)).map((name) => [name, null]);
    return Object.fromEntries([...gone, ...[...wanted].filter(([name, value]) => value !== properties[name])]);
  }
  openDialog(`Properties of ${product.number}`, [
    muted(`For 1 ${product.unit}. A number, a space and a unit, such as 12.5 g, can be rolled up. An empty value removes its property.`),
    list,
  ], { Save: async () => send('PATCH', path, { properties: patch() }, etag).then(redraw) });
}

/** @param {Subject} subject */
export function propertiesCard(subject) {
  const { definition, version, editable } = subject;
  const entries = Object.entries(definition.properties);
  const action = editable && (version.state === 'draft'
    ? actionButton('Edit', () => editProperties(subject), { id: 'edit-properties', 'aria-label': 'Edit properties' })
    : muted('Revise to change them'));
  return card('Properties', action, entries.length > 0 ? facts(entries.map(([name, value]) => [name, valueText(value) || '—'])) : muted('None.'));
}
