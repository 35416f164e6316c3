// A part's revisions, and a timeline of their cut-ins.

/** @import {Subject, Version} from '../lib/types.js' */
import { naturally } from '../bom/sorting.js';
import { cutInFields, cutInOf } from '../edit/lifecycle.js';
import { byName, chosenPart, getForEdit, send } from '../lib/api.js';
import { openDialog, rowButton } from '../lib/dialogs.js';
import { card, h, muted } from '../lib/dom.js';
import { cutInText, stateBadge } from '../lib/parts.js';
import { href, redraw } from '../lib/route.js';
import { actionColumn, scrollBox, table } from '../lib/table.js';
import { mayActAs } from '../lib/token.js';

/** @param {'serial' | 'date'} axis @param {string} value @returns {string | null} */
function justBefore(axis, value) {
  if (axis === 'date') return new Date(Date.parse(value) - 86_400_000).toISOString().slice(0, 10);
  const digits = /\d+$/.exec(value)?.[0];
  return digits && BigInt(digits) > 0n ? value.slice(0, -digits.length) + String(BigInt(digits) - 1n).padStart(digits.length, '0') : null;
}

/** The server is asked what is built in each stretch, since a revision with no cut-in takes over the one before. @param {Subject} subject @param {'serial' | 'date'} axis */
async function cutInTimeline({ product, definition, version, versions, moment }, axis) {
  const built = versions.filter(({ state }) => state !== 'draft');
  const cuts = [...new Set(built.flatMap(({ in_force_from }) => in_force_from?.[axis] ?? []))].sort(naturally);
  if (cuts.length === 0) return null;
  const before = built.some(({ in_force_from }) => !in_force_from?.[axis]) && justBefore(axis, cuts[0]);
  const stretches = [...(before ? [{ at: before, label: `before ${cuts[0]}` }] : []), ...cuts.map((at) => ({ at, label: `from ${at}` }))];
  const items = await Promise.all(stretches.map(async ({ at, label }) => {
    const question = { ...byName(product), view: definition.view, [axis]: at };
    const part = await chosenPart(question, moment).catch((error) => {
      if (error.status !== 404) throw error;
      return null;
    });
    return part && h('li', {}, h('span', {}, label),
      h('a', { href: href('tree', question, moment), 'aria-current': part.revision === version.revision && 'true' }, `Rev ${part.revision}`));
  }));
  return h('div', {}, h('h3', {}, `Built by ${axis}`), scrollBox(h('ol', { class: 'cut-ins' }, items)));
}

/** @param {Subject} subject @param {Version} version */
async function editCutIn({ product }, { id, revision }) {
  const { record, etag } = await getForEdit(`/versions/${id}`);
  openDialog(`Cut-in of ${product.number} ${revision}`, [muted('From which serial or date on this revision is built.'), cutInFields(record.in_force_from)], {
    Save: (values) => send('PATCH', `/versions/${id}`, { in_force_from: cutInOf(values) }, etag).then(redraw),
  });
}

/** @param {Subject} subject */
export async function revisionsCard(subject) {
  const { product, version, versions, moment, editable } = subject;
  /** @type {import('../lib/table.js').Column<Version>[]} */
  const columns = [
    { title: 'Rev', cell: ({ id, revision }) => (id === version.id ? [h('strong', {}, revision), muted(' shown')] : h('a', { href: href('part', byName(product), { revision }, moment) }, revision)) },
    { title: 'State', cell: ({ state }) => stateBadge(state) },
    { title: 'Built from', cell: ({ in_force_from }) => cutInText(in_force_from) },
    { title: 'Released by', cell: ({ change_order_id: id }) => id && h('a', { href: href('change-order', { id }) }, 'change order') },
  ];
  const cutIn = actionColumn((/** @type {Version} */ each) => each.state !== 'draft' && rowButton('Cut-in', `of ${each.revision}`, () => editCutIn(subject, each)));
  return card('Revisions', null,
    await Promise.all([cutInTimeline(subject, 'serial'), cutInTimeline(subject, 'date')]),
    table(editable && mayActAs('releaser') ? [...columns, cutIn] : columns, versions.toReversed()));
}
