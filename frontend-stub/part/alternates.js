// The parts that may take this one's place in any assembly.

/** @import {Subject} from '../lib/types.js' */
import { partFields, productOf } from '../edit/part-fields.js';
import { get, list, send } from '../lib/api.js';
import { actionButton, confirmRemoval, openDialog, rowButton } from '../lib/dialogs.js';
import { bullets, card, muted } from '../lib/dom.js';
import { field } from '../lib/forms.js';
import { productLink } from '../lib/parts.js';
import { redraw } from '../lib/route.js';

/** @param {Subject} subject */
function addAlternate({ product }) {
  openDialog(`Add an alternate for ${product.number}`, [
    muted(`It may be used wherever ${product.number} is, but not the other way round. For one assembly only, give that line a substitute.`),
    partFields(product.namespace, { withRevision: false }),
    field('Why it may', 'basis', { required: true, value: 'same form, fit and function' }),
  ], {
    Add: async (values) => send('POST', '/alternates', { base_id: product.id, alternate_id: (await productOf(values)).id, basis: values.basis }).then(redraw),
  });
}

/** @param {Subject} subject */
export async function alternatesCard(subject) {
  const { product, moment, editable } = subject;
  const items = await Promise.all((await list('/alternates', { base_id: product.id }, moment)).map(async ({ id, alternate_id, basis }) => {
    const other = await get(`/products/${alternate_id}`, moment);
    const remove = () => confirmRemoval(`/alternates/${id}`, `the alternate ${other.number}`, 'The part itself stays.');
    return [productLink(other), ' ', muted(basis), editable && rowButton('Remove', other.number, remove)];
  }));
  return card('Alternates', editable && actionButton('Add alternate', () => addAlternate(subject), { id: 'add-alternate' }), bullets(items) || muted('None.'));
}
