// What the table of lines has no cell for: a line's condition, scrap, effectivities and substitutes.

/** @import {Line, Product, Subject, Usage} from '../lib/types.js' */
import { batch, get, getForEdit, identify, list, send } from '../lib/api.js';
import { actionButton, openDialog } from '../lib/dialogs.js';
import { h, muted, notice } from '../lib/dom.js';
import { choice, field, fieldRow, inField } from '../lib/forms.js';
import { redraw } from '../lib/route.js';
import { quantityText, readMeasure, readQuantity } from '../lib/typed.js';
import { dependantsOf } from './dependants.js';
import { effectivitySection } from './effectivity.js';
import { partFields, partOf } from './part-fields.js';

/** @param {Usage} base @param {string} title @param {string} namespace */
function addSubstitute(base, title, namespace) {
  openDialog(`Add a substitute for ${title}`, [
    muted('A substitute may be used in place of this line, in this assembly only. It is listed, and not counted.'),
    partFields(namespace),
    fieldRow(field('Quantity', 'quantity', { value: quantityText(base.quantity), required: true }), field('Ranking (1 is best)', 'ranking', { type: 'number', min: 1 })),
    field('Reason', 'ranking_rationale'),
  ], {
    Add: async (values) => {
      const part = await partOf(values);
      const quantity = inField('quantity', () => readQuantity(values.quantity, part.unit));
      const usage = { parent_id: base.parent_id, child_id: part.definition_id, quantity, reference_designator: base.reference_designator };
      const link = { base_id: base.id, substitute_id: '$usage', ranking: values.ranking ? Number(values.ranking) : undefined, ranking_rationale: values.ranking_rationale || undefined };
      // One batch, since the usage without its link would be counted beside the base.
      await batch([{ method: 'POST', path: '/usages', body: usage, ref: 'usage' }, { method: 'POST', path: '/substitutes', body: link }]);
      redraw();
    },
  });
}

/** @param {Usage} usage @param {string} etag @param {string} title @param {() => void} then */
async function removeUsage(usage, etag, title, then) {
  const { substitutes, effectivities, operations } = await dependantsOf([usage.id]);
  const also = substitutes + effectivities > 0 ? ` Its substitutes (${substitutes}) and effectivities (${effectivities}) go with it.` : '';
  openDialog(`Remove ${title}`, h('p', {}, `The part itself stays.${also}`), {
    Remove: async () => {
      await batch([...operations, { method: 'DELETE', path: `/usages/${usage.id}`, if_match: etag }]);
      then();
      redraw();
    },
  });
}

/**
 * The table of lines has neither substitutes nor raw material, so their quantity is a field here.
 * @param {Usage} usage @param {Product} child @param {Product} parent @param {boolean} isSubstitute
 */
function usageForm(usage, child, parent, isSubstitute) {
  const isRawMaterial = usage.kind === 'make_from';
  const label = isRawMaterial ? `Yield: how much ${parent.number} comes from 1 ${child.unit}` : isSubstitute && 'Quantity';
  const fields = [
    label && field(label, 'quantity', { value: quantityText(usage.quantity), required: true }),
    field('Condition: the features it needs', 'condition', { value: usage.condition, placeholder: 'none; or ELECTRIC AND NOT SPORT' }),
    fieldRow(
      field('Scrap, as a share', 'scrap', { value: usage.scrap, placeholder: '0.02 is 2 %' }),
      field('Extra for set-up', 'setup_quantity', { value: usage.setup_quantity && quantityText(usage.setup_quantity), placeholder: child.unit })),
  ];
  /** @param {Record<string, string>} values */
  const read = ({ quantity, condition, scrap, setup_quantity }) => ({
    ...(label && quantity !== quantityText(usage.quantity) && { quantity: inField('quantity', () => readQuantity(quantity, (isRawMaterial ? parent : child).unit)) }),
    condition: condition || null,
    scrap: scrap || null,
    setup_quantity: setup_quantity ? inField('setup_quantity', () => readMeasure(setup_quantity, child.unit)) : null,
  });
  return { fields, read };
}

/** @param {Subject} subject @param {number} id @param {boolean} isSubstitute */
async function editUsage(subject, id, isSubstitute) {
  /** @type {{record: Usage, etag: string}} */
  const { record: usage, etag } = await getForEdit(`/usages/${id}`);
  const [parent, child] = await Promise.all([identify(usage.parent_id), identify(usage.child_id)]);
  const place = usage.reference_designator ? ` at ${usage.reference_designator}` : '';
  const title = `${isSubstitute ? 'substitute ' : ''}${child.product.number}${place} in ${parent.product.number}`;
  const effectivities = await effectivitySection(subject, usage, title);
  if (parent.version.state !== 'draft') {
    const frozen = notice(`${parent.product.number} ${parent.version.revision} is ${parent.version.state}, so only effectivities can change. Revise it to change the rest.`);
    return void openDialog(title, [frozen, effectivities], {});
  }
  const { fields, read } = usageForm(usage, child.product, parent.product, isSubstitute);
  /** @type {HTMLDialogElement} */
  const dialog = openDialog(title, [
    ...fields,
    effectivities,
    h('div', { class: 'actions' },
      usage.kind !== 'make_from' && !isSubstitute && actionButton('Add substitute', () => addSubstitute(usage, title, parent.product.namespace)),
      actionButton('Remove line', () => removeUsage(usage, etag, title, () => dialog.close()), { class: 'danger' })),
  ], { Save: (values) => send('PATCH', `/usages/${id}`, read(values), etag).then(redraw) });
}

/**
 * A line sums like usages and carries their substitutes, so the user first picks the one that is meant.
 * @param {Subject} subject @param {Line} line
 */
export async function editLine(subject, line) {
  const substitutes = line.substitutes ?? [];
  if (line.usage_ids.length === 1 && substitutes.length === 0) return editUsage(subject, line.usage_ids[0], false);
  /** @type {Usage} */
  const { parent_id } = await get(`/usages/${line.usage_ids[0]}`);
  /** @type {Usage[]} */
  const siblings = await list('/usages', { parent_id, child_id: line.definition_id, limit: 10_000 });
  const ids = new Set(line.usage_ids);
  const options = siblings.filter(({ id }) => ids.has(id)).map(({ id, reference_designator, quantity }) =>
    [id, `${reference_designator ?? line.number}: ${quantityText(quantity)}`]);
  openDialog(line.number, [
    muted('This line stands for several places, or has substitutes.'),
    choice('Which one', 'usage', [...options, ...substitutes.map(({ usage_id, number }) => [usage_id, `substitute ${number}`])]),
  ], { Open: ({ usage }) => editUsage(subject, Number(usage), !ids.has(Number(usage))) });
}
