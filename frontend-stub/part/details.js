// A part's number, name and description, and what can be done with it as a whole.

/** @import {Subject} from '../lib/types.js' */
import { MAKE_OR_BUY } from '../bom/columns.js';
import { copy, deletePart, makeObsolete } from '../edit/lifecycle.js';
import { batch, getForEdit } from '../lib/api.js';
import { actionButton, openDialog } from '../lib/dialogs.js';
import { card, facts, h, muted } from '../lib/dom.js';
import { choice, field, fieldRow, textArea } from '../lib/forms.js';
import { amountText } from '../lib/parts.js';
import { changeParams, redraw } from '../lib/route.js';
import { mayActAs } from '../lib/token.js';

/** @param {Subject} subject */
async function editDetails(subject) {
  const paths = [`/products/${subject.product.id}`, `/versions/${subject.version.id}`];
  const [product, version] = await Promise.all(paths.map(getForEdit));
  const { number, name, description, unit } = product.record;
  const isUnitFrozen = subject.versions.some(({ state }) => state !== 'draft');
  openDialog(`Edit ${number}`, [
    field('Number', 'number', { value: number, required: true }),
    field('Name', 'name', { value: name }),
    textArea('Description', 'description', description),
    fieldRow(
      field(isUnitFrozen ? 'Unit (fixed by a release)' : 'Unit', 'unit', { value: unit, required: true, readonly: isUnitFrozen }),
      choice('Make or buy', 'make_or_buy', Object.entries(MAKE_OR_BUY), version.record.make_or_buy)),
    muted('An order list stops at a part that is bought, whatever is in it.'),
  ], {
    Save: async ({ make_or_buy, ...values }) => {
      await batch([
        { method: 'PATCH', path: paths[0], if_match: product.etag, body: { ...values, description: values.description || null } },
        { method: 'PATCH', path: paths[1], if_match: version.etag, body: { make_or_buy } },
      ]);
      // An address that names the old number would name nothing now.
      if (subject.params.has('product')) changeParams({ product: values.number });
      else redraw();
    },
  });
}

/** @param {Subject} subject */
export function detailsCard(subject) {
  const { product, version, versions, definition, editable } = subject;
  const actions = editable && [
    actionButton('Edit', () => editDetails(subject), { id: 'edit-details', 'aria-label': 'Edit details' }),
    actionButton('Copy', () => copy(subject)),
    version.state === 'released' && mayActAs('releaser') && actionButton('Make obsolete', () => makeObsolete(subject), { class: 'danger' }),
    versions.every(({ state }) => state === 'draft') && actionButton('Delete', () => deletePart(subject), { class: 'danger' }),
  ];
  return card('Details', actions, facts([
    ['Number', product.number],
    ['Name', product.name],
    ['Description', product.description && h('span', { class: 'prose' }, product.description)],
    ['This revision', version.description],
    ['Kind', product.kind],
    ['Unit', [product.unit, ...product.equals.map(amountText)].join(' = ')],
    ['Make or buy', MAKE_OR_BUY[version.make_or_buy]],
    ['Namespace', product.namespace],
    ['View', definition.view],
  ]));
}
