// Adding, changing and removing a usage, and giving it a substitute.

/** @import {Line, Subject, Usage} from '../lib/types.js' */
import { getForEdit, identify, list, send } from '../lib/api.js';
import { h, muted, notice } from '../lib/dom.js';
import { actionButton, choice, field, openDialog } from '../lib/forms.js';
import { amountText } from '../lib/parts.js';
import { redraw } from '../lib/route.js';
import { addEffectivity, effectivityList } from './effectivity.js';
import { childFields, childOf, quantityFields, quantityOf } from './usage-fields.js';

/** @param {Usage} [usage] */
const detailFields = (usage) => [
  quantityFields(usage?.quantity ?? null, usage?.kind === 'make_from' ? 'Yield from one of the stock' : 'Quantity'),
  field('Designator', 'reference_designator', { value: usage?.reference_designator }),
  field('Condition', 'condition', { value: usage?.condition, placeholder: 'always' }),
];

/** @param {Record<string, string>} values */
const detailsOf = (values) =>
  ({ quantity: quantityOf(values), reference_designator: values.reference_designator || null, condition: values.condition || null });

/** @param {Subject} subject */
export function addUsage({ product, definition }) {
  openDialog(`Add a usage to ${product.number}`, [childFields(product.namespace), detailFields()], {
    Add: async (values) => {
      await send('POST', '/usages', { parent_id: definition.id, child_id: await childOf(values), ...detailsOf(values) });
      redraw();
    },
  });
}

/** @param {Usage} base @param {string} title @param {string} namespace */
function addSubstitute(base, title, namespace) {
  openDialog(`Add a substitute for ${title}`, [
    childFields(namespace),
    quantityFields(base.quantity),
    field('Ranking (1 is best)', 'ranking', { type: 'number', min: 1 }),
    field('Rationale', 'ranking_rationale'),
  ], {
    Add: async (values) => {
      const usage = { parent_id: base.parent_id, child_id: await childOf(values), quantity: quantityOf(values), reference_designator: base.reference_designator };
      const link = { base_id: base.id, substitute_id: '$usage', ranking: values.ranking ? Number(values.ranking) : undefined, ranking_rationale: values.ranking_rationale || undefined };
      // One batch, since the usage without its link would be counted beside the base.
      await send('POST', '/batch', { operations: [
        { method: 'POST', path: '/usages', body: usage, ref: 'usage' },
        { method: 'POST', path: '/substitutes', body: link },
      ] });
      redraw();
    },
  });
}

/** Its substitutes go with it, since each would otherwise start to count. @param {Usage} usage @param {string} etag @param {string} title */
async function removeUsage(usage, etag, title) {
  const links = await list('/substitutes', { base_id: usage.id });
  const standIns = [];
  for (const { substitute_id } of links) {
    const servesOthers = (await list('/substitutes', { substitute_id })).some(({ base_id }) => base_id !== usage.id);
    if (!servesOthers) standIns.push(substitute_id);
  }
  const effectivities = (await Promise.all([usage.id, ...standIns].map((id) => list('/effectivities', { usage_id: id })))).flat();
  const asSubstitute = await list('/substitutes', { substitute_id: usage.id });
  const dependants = [
    ...effectivities.map(({ id }) => `/effectivities/${id}`),
    ...[...links, ...asSubstitute].map(({ id }) => `/substitutes/${id}`),
    ...standIns.map((id) => `/usages/${id}`),
  ];
  const also = standIns.length + effectivities.length > 0 ? ` Its substitutes (${standIns.length}) and effectivities (${effectivities.length}) go with it.` : '';
  openDialog(`Remove ${title}`, h('p', {}, `The part itself stays.${also}`), {
    Remove: async () => {
      await send('POST', '/batch', { operations: [
        ...dependants.map((path) => ({ method: 'DELETE', path })),
        { method: 'DELETE', path: `/usages/${usage.id}`, if_match: etag },
      ] });
      redraw();
    },
  });
}

/** @param {Subject} subject @param {number} id @param {string} title */
async function editUsage(subject, id, title) {
  /** @type {{record: Usage, etag: string}} */
  const { record: usage, etag } = await getForEdit(`/usages/${id}`);
  const [parent, effectivities] = await Promise.all([identify(usage.parent_id), effectivityList(usage)]);
  const isDraft = parent.version.state === 'draft';
  /** @param {Record<string, string>} values */
  async function save(values) {
    await send('PATCH', `/usages/${id}`, detailsOf(values), etag);
    redraw();
  }
  openDialog(title, [
    isDraft
      ? detailFields(usage)
      : notice(`${parent.product.number} ${parent.version.revision} is ${parent.version.state}, so only effectivities can change. Revise it to change the rest.`),
    effectivities,
    h('div', { class: 'actions' },
      actionButton('Add effectivity', () => addEffectivity(subject, usage, title)),
      isDraft && usage.kind !== 'make_from' && actionButton('Add substitute', () => addSubstitute(usage, title, parent.product.namespace)),
      isDraft && actionButton('Remove usage', () => removeUsage(usage, etag, title), { class: 'danger' })),
  ], isDraft ? { Save: save } : {});
}

/**
 * A line sums like usages and carries their substitutes, so the user first picks the one that is meant.
 * @param {Subject} subject @param {Line} line @param {string} parent
 */
export async function editLine(subject, line, parent) {
  const title = `${line.number} in ${parent}`;
  const substitutes = line.substitutes ?? [];
  if (line.usage_ids.length === 1 && substitutes.length === 0) return editUsage(subject, line.usage_ids[0], title);
  /** @type {Usage} */
  const { parent_id } = (await getForEdit(`/usages/${line.usage_ids[0]}`)).record;
  /** @type {Usage[]} */
  const siblings = await list('/usages', { parent_id, child_id: line.definition_id, limit: 10_000 });
  const ids = new Set(line.usage_ids);
  const options = siblings.filter(({ id }) => ids.has(id)).map(({ id, number, reference_designator, quantity }) =>
    [id, `${reference_designator ?? `usage ${number}`}: ${amountText(quantity ?? { value: '1' })}`]);
  /** @param {Record<string, string>} values */
  function edit({ usage }) {
    const substitute = substitutes.find(({ usage_id }) => usage_id === Number(usage));
    return editUsage(subject, Number(usage), substitute ? `substitute ${substitute.number} in ${parent}` : title);
  }
  openDialog(title, [
    muted('This line stands for several usages.'),
    choice('Usage', 'usage', [...options, ...substitutes.map(({ usage_id, number }) => [usage_id, `substitute ${number}`])]),
  ], { Edit: edit });
}
