// Starting a change order, from a released part or line, or from a draft.

/** @import {Definition, Operation, Product, Subject, Version} from '../lib/types.js' */
import { cutInFields, cutInOf } from '../edit/lifecycle.js';
import { partFields, partOf } from '../edit/part-fields.js';
import { batch } from '../lib/api.js';
import { openDialog } from '../lib/dialogs.js';
import { h, muted } from '../lib/dom.js';
import { checkbox, choice, field, textArea } from '../lib/forms.js';
import { go, href } from '../lib/route.js';
import { unsavedNotice } from '../sheet/unsaved.js';

/** @param {import('../lib/types.js').ChangeOrder} [order] */
export const orderFields = (order) => [
  cutInFields(order?.in_force_from),
  field('Title', 'name', { value: order?.name }),
  textArea('Why', 'description', order?.description ?? ''),
];

/** @param {Record<string, string>} values Of `orderFields`. */
export const orderOf = (values) => ({ name: values.name, description: values.description || null, in_force_from: cutInOf(values) });

const nothingChangesYet = () => muted('A serial is that of the top product. Nothing changes until the order is approved and applied.');

/** @param {Operation[]} before @param {object} body */
async function create(before, body) {
  const results = await batch([...before, { method: 'POST', path: '/change-orders', body }]);
  go(href('change-order', { id: results.at(-1).id }));
}

/**
 * @param {{product: Product, version: Version, definition: Definition}} old
 * @param {Subject | null} top The released assembly from whose tree the change is started.
 */
export function replacePart({ product, version, definition }, top) {
  const scopes = top && [[top.definition.id, `at every level of ${top.product.number}, as the top product`], ['', 'in every product that uses it']];
  openDialog(`Replace ${product.number} ${version.revision} by a change order`, [
    partFields(product.namespace, { label: 'With the part' }),
    checkbox('It is a new part: create it', { name: 'create' }),
    scopes ? choice('Where', 'root', scopes) : h('p', {}, 'In every product that uses it.'),
    ...orderFields(),
    nothingChangesYet(),
  ], {
    'Start the order': async (values) => {
      const newPart = { number: values.child, namespace: values.namespace, revision: values.revision || 'A', unit: product.unit, kind: product.kind };
      const to_id = values.create ? '$new.definition_id' : (await partOf(values)).definition_id;
      await create(values.create ? [{ method: 'POST', path: '/products', body: newPart, ref: 'new' }] : [], {
        ...orderOf({ ...values, name: values.name || `${values.child} in place of ${product.number}` }),
        replacements: [{ from_id: definition.id, to_id }],
        root_ids: values.root ? [Number(values.root)] : [],
      });
    },
  });
}

/** @param {Subject} subject A draft of a part that has a released revision. */
export function releaseByOrder(subject) {
  const { product, version } = subject;
  const draft = `${product.number} ${version.revision}`;
  openDialog(`Release ${draft} by a change order`, [
    unsavedNotice(subject),
    h('p', {}, 'It takes the place of the released revision, and each assembly above it gets a new revision.'),
    ...orderFields(),
    nothingChangesYet(),
  ], {
    'Start the order': (values) => create([], { ...orderOf({ ...values, name: values.name || `Release ${draft}` }), version_ids: [version.id] }),
  });
}
