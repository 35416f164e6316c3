// A part's life: it is added or copied, released, revised, made obsolete or deleted.

/** @import {CutIn, Subject} from '../lib/types.js' */
import { getForEdit, send } from '../lib/api.js';
import { openDialog } from '../lib/dialogs.js';
import { h, muted } from '../lib/dom.js';
import { checkbox, choice, field, fieldRow } from '../lib/forms.js';
import { currentRoute, go, href, redraw } from '../lib/route.js';
import { unsavedNotice } from '../sheet/unsaved.js';

/** @param {CutIn | null} [cutIn] */
export const cutInFields = (cutIn) =>
  fieldRow(field('From serial', 'serial', { value: cutIn?.serial }), field('From date', 'date', { type: 'date', value: cutIn?.date }));

/** @param {Record<string, string>} values @returns {CutIn | null} */
export const cutInOf = ({ serial, date }) => (serial || date ? { serial: serial || null, date: date || null } : null);

export function addProduct() {
  openDialog('Add a part', [
    field('Number', 'number', { required: true }),
    field('Name', 'name'),
    fieldRow(
      field('Revision', 'revision', { value: 'A', required: true }),
      field('Namespace', 'namespace', { value: 'default', required: true }),
      choice('Kind', 'kind', ['part', 'software', 'document'].map((kind) => [kind, kind])),
      field('Unit', 'unit', { value: 'ea', required: true })),
    muted('A namespace keeps the part numbers of one project or supplier apart from others. The unit is what the part is counted and priced in.'),
  ], {
    Add: async (values) => go(href('tree', { definition: (await send('POST', '/products', values)).definition_id })),
  });
}

/** @param {Subject} subject */
export function release(subject) {
  const { product, version } = subject;
  openDialog(`Release ${product.number} ${version.revision}`, [
    unsavedNotice(subject),
    h('p', {}, 'Its lines and properties can then never change. A later change needs a new revision.'),
    h('div', { class: 'field' }, checkbox('Also release the drafts that it uses', { name: 'cascade' })),
    cutInFields(version.in_force_from),
    field('Reason', 'message'),
  ], {
    Release: async (values) => {
      const body = { cascade: Boolean(values.cascade), in_force_from: cutInOf(values) ?? undefined, message: values.message || undefined };
      await send('POST', `/versions/${version.id}/release`, body);
      redraw();
    },
  });
}

/** A to B, and 2.9 to 2.10. @param {string} revision */
function nextRevision(revision) {
  if (/^[A-Y]$/i.test(revision)) return String.fromCharCode(revision.charCodeAt(0) + 1);
  return /\d$/.test(revision) ? revision.replace(/\d+$/, (digits) => String(Number(digits) + 1).padStart(digits.length, '0')) : '';
}

/** @param {Subject} subject */
export function revise({ product, version, versions }) {
  let free = nextRevision(version.revision);
  while (versions.some(({ revision }) => revision === free)) free = nextRevision(free);
  openDialog(`Revise ${product.number} ${version.revision}`, [
    h('p', {}, 'The new draft starts as a copy. Assemblies go on using the revision that they have.'),
    field('New revision', 'revision', { value: free, required: true }),
    field('Reason', 'message'),
  ], {
    Revise: async ({ revision, message }) => {
      const draft = await send('POST', `/versions/${version.id}/revise`, { revision, message: message || undefined });
      go(href(currentRoute().view === 'part' ? 'part' : 'tree', { definition: draft.definition_id }));
    },
  });
}

/** @param {Subject} subject */
export function copy({ product, version }) {
  openDialog(`Copy ${product.number} ${version.revision}`, [
    h('p', {}, 'The copy is a new part with the same lines and properties. Offers stay with the original.'),
    field('Number of the copy', 'number', { required: true }),
    field('Name', 'name', { value: product.name }),
  ], {
    Copy: async (values) => go(href('part', { definition: (await send('POST', `/versions/${version.id}/copy`, values)).definition_id })),
  });
}

/** @param {Subject} subject */
export function makeObsolete({ product, version }) {
  openDialog(`Make ${product.number} ${version.revision} obsolete`, [
    h('p', {}, 'No new line can then use it. Lines that do stay, and are marked. This cannot be undone.'),
    field('Reason', 'message'),
  ], {
    'Make obsolete': ({ message }) => send('POST', `/versions/${version.id}/obsolete`, { message: message || undefined }).then(redraw),
  });
}

/** Only a part that was never released can go. @param {Subject} subject */
export async function deletePart({ product, versions }) {
  const { etag } = await getForEdit(`/products/${product.id}`);
  const revisions = versions.map(({ revision }) => revision).join(', ');
  openDialog(`Delete ${product.number}`, h('p', {}, `Its drafts (${revisions}) and their lines go with it. The parts that it uses stay. Recent changes can undo this.`), {
    Delete: () => send('DELETE', `/products/${product.id}?cascade=true`, undefined, etag).then(() => go(href(''))),
  });
}
