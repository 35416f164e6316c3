// One change order: what it changes, its impact, and its next step.

/** @import {ChangeOrder, CutIn, NetChange, Part, Violation} from '../lib/types.js' */
import { byName, chosenPart, get, getForEdit, send } from '../lib/api.js';
import { actionButton, openDialog } from '../lib/dialogs.js';
import { bullets, card, counted, facts, h, later, muted, notice, problemBox, violationText } from '../lib/dom.js';
import { field } from '../lib/forms.js';
import { cutInText, partLink, stateBadge } from '../lib/parts.js';
import { href, redraw } from '../lib/route.js';
import { account, hasToken, mayActAs } from '../lib/token.js';
import { netChanges } from '../views/compare.js';
import { impactTree } from './impact-tree.js';
import { orderFields, orderOf } from './start.js';

/**
 * @typedef {{product_id: number, number: string, name: string, namespace: string, from_revision: string | null,
 *   to_revision: string, in_force_from: CutIn | null}} Succession
 * @typedef {{digest: string, approved: boolean, assemblies: Succession[], released: Succession[], violations: Violation[],
 *   tops: (Succession & {definition_id: number | null, totals: NetChange[]})[],
 *   left: {number: string, namespace: string, revision: string, state: string, current: boolean}[]}} Impact
 * @typedef {{from: Part, to: Part}} Replacement
 */

const MOST_LISTED = 100;
const TOPS_DRAWN_AT_ONCE = 5;

/** @param {{number: string, namespace: string}} product @param {string} revision */
const revisionLink = (product, revision) => h('a', { class: 'number', href: href('tree', byName(product), { revision }) }, product.number, ' ', revision);

/** @param {ChangeOrder} order @param {string} label @param {string} step @param {string} consequence @param {object} [body] */
const stepButton = (order, label, step, consequence, body) => actionButton(label, () => openDialog(`${label}: ${order.number}`, [h('p', {}, consequence), field('Remark', 'message')], {
  [label]: ({ message }) => send('POST', `/change-orders/${order.id}/${step}`, { ...body, message: message || undefined }).then(redraw),
}), { class: ['approve', 'apply'].includes(step) && 'primary' });

/** @param {number} id */
async function editOrder(id) {
  const { record, etag } = await getForEdit(`/change-orders/${id}`);
  openDialog(`Edit ${record.number}`, [...orderFields(record), muted('After an edit the order is open, and needs approval anew.')], {
    Save: (values) => send('PATCH', `/change-orders/${id}`, orderOf(values), etag).then(redraw),
  });
}

/** @param {ChangeOrder} order @param {Impact | null} impact */
function steps(order, impact) {
  if (!mayActAs('editor') || ['applied', 'cancelled'].includes(order.state)) return null;
  const isOwn = hasToken() && order.author === account.name;
  const mayJudge = mayActAs('releaser') && !isOwn && order.state !== 'rejected';
  const isSound = impact?.violations.length === 0 && order.state !== 'rejected';
  const isReady = isSound && order.state === 'approved' && impact.approved;
  return [
    isSound && !isReady && (mayJudge
      ? stepButton(order, 'Approve', 'approve', 'You approve the impact that is shown. If it changes, the order needs approval anew.', { digest: impact.digest })
      : muted(`Waits for a releaser${isOwn ? ' other than you' : ''}.`)),
    isReady && stepButton(order, 'Apply', 'apply', `This releases ${counted(impact.assemblies.length + impact.released.length, 'revision')}, and cannot be undone.`),
    mayJudge && stepButton(order, 'Reject', 'reject', 'Its author can edit it, which opens it again.'),
    actionButton('Edit', () => editOrder(order.id)),
    stepButton(order, 'Cancel the order', 'cancel', 'It is closed for good. Its drafts stay.'),
  ];
}

/** @param {string} title @param {import('../lib/dom.js').Content[]} items */
const listCard = (title, items) => items.length > 0 &&
  card(title, null, bullets(items.slice(0, MOST_LISTED)), items.length > MOST_LISTED && muted(`And ${items.length - MOST_LISTED} more.`));

/** @param {ChangeOrder} order @param {Impact} impact @param {Replacement[]} replacements @param {Succession[]} drafts */
function impactView(order, impact, replacements, drafts) {
  const isApplied = order.state === 'applied';
  /** @param {Impact['tops'][number]} top @param {number} index */
  function topView(top, index) {
    const { definition_id: definition, in_force_from: cutIn } = top;
    const section = h('details', { class: 'top-impact', open: index < TOPS_DRAWN_AT_ONCE },
      h('summary', {}, h('h2', {}, top.number, top.from_revision && ` ${top.from_revision} →`, ` ${top.to_revision}`, cutIn && muted(` from ${cutInText(cutIn)}`))));
    const draw = () => section.append(later(async () => h('div', { class: 'stack' },
      definition !== null && (await impactTree(definition, impact, replacements, drafts)),
      top.totals.length > 0 ? [h('h3', {}, 'Totals that change, for one'), netChanges('Before', 'After', top.totals)] : muted('No part’s total changes.'))));
    if (section.open) draw();
    else section.addEventListener('toggle', draw, { once: true });
    return section;
  }
  /** @param {Succession} each @param {boolean} exists */
  const succession = (each, exists) => [
    exists ? revisionLink(each, each.to_revision) : h('span', { class: 'number' }, each.number, ' ', each.to_revision),
    muted(each.from_revision ? ` follows ${each.from_revision} ` : ' is its first release '),
    exists && each.from_revision && h('a', { href: href('compare', byName(each), { from: each.from_revision, to: each.to_revision }) }, 'Compare'),
  ];
  return [
    impact.violations.length > 0 && h('div', { class: 'problem' }, 'The order cannot be approved as it is:', bullets(impact.violations.map(violationText))),
    order.state === 'approved' && !impact.approved && notice('The structure has changed since the approval, so the order needs approval anew.'),
    ...impact.tops.map(topView),
    h('div', { class: 'halves' },
      listCard(isApplied ? 'Released' : 'To be released', [...impact.assemblies.map((each) => succession(each, isApplied)), ...impact.released.map((each) => succession(each, true))]),
      listCard('These keep the old part', impact.left.map((user) => [revisionLink(user, user.revision), ' ', stateBadge(user.state), !user.current && muted('an earlier revision')]))),
  ];
}

/** @param {URLSearchParams} params */
export async function changeOrderView(params) {
  const path = `/change-orders/${encodeURIComponent(params.get('id') ?? '')}`;
  /** @type {ChangeOrder} */
  const order = await get(path);
  /** @param {number} definition */
  const part = (definition) => chosenPart({ definition });
  /** @type {[Impact | Error | null, Replacement[], import('../lib/types.js').Version[], Part[]]} */
  const [answer, replacements, versions, roots] = await Promise.all([
    // An order whose impact cannot be had can still be edited or cancelled.
    order.state === 'cancelled' ? null : get(`${path}/impact`).catch((error) => error),
    Promise.all(order.replacements.map(async ({ from_id, to_id }) => ({ from: await part(from_id), to: await part(to_id) }))),
    Promise.all(order.version_ids.map((id) => get(`/versions/${id}`))),
    Promise.all(order.root_ids.map(part)),
  ]);
  const impact = answer instanceof Error ? null : answer;
  const drafts = impact?.released.filter((each) => versions.some(({ product_id, revision }) => product_id === each.product_id && revision === each.to_revision)) ?? [];
  const named = await Promise.all(versions.map(async ({ product_id, revision }) => revisionLink(await get(`/products/${product_id}`), revision)));
  return h('div', { class: 'stack' },
    h('div', { class: 'heading' },
      h('h1', {}, order.number, ' ', muted(order.name)),
      h('div', { class: 'actions' }, stateBadge(order.state), steps(order, impact))),
    h('div', { class: 'card' }, facts([
      ['Replaces', replacements.length > 0 && replacements.map(({ from, to }) => h('div', {}, partLink(from, 'part'), ' ', from.revision, ' with ', partLink(to, 'part'), ' ', to.revision))],
      ['Releases', named.length > 0 && named.map((link) => h('div', {}, link))],
      ['In', roots.length > 0 ? roots.map((root) => h('div', {}, partLink(root))) : 'every product above the change'],
      ['From', cutInText(order.in_force_from) || 'no serial or date is set'],
      ['Why', order.description && h('span', { class: 'prose' }, order.description)],
      ['Author', order.author],
      ['Approved by', order.approved_by],
    ])),
    answer instanceof Error && problemBox(answer),
    impact && impactView(order, impact, replacements, drafts));
}
