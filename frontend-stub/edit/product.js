// Adding, releasing and revising a product.

/** @import {Subject} from '../lib/types.js' */
import { send } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { checkbox, choice, field, openDialog } from '../lib/forms.js';
import { go, href, redraw } from '../lib/route.js';

export function addProduct() {
  openDialog('Add a product', [
    field('Number', 'number', { required: true }),
    field('Name', 'name'),
    h('div', { class: 'fields' },
      field('Revision', 'revision', { value: 'A', required: true }),
      field('Namespace', 'namespace', { value: 'default', required: true }),
      choice('Kind', 'kind', ['part', 'software', 'document'].map((kind) => [kind, kind])),
      field('Unit', 'unit', { value: 'ea', required: true })),
  ], {
    Add: async (values) => go(href('tree', { definition: (await send('POST', '/products', values)).definition_id })),
  });
}

/** @param {Subject} subject */
export function release({ product, version }) {
  openDialog(`Release ${product.number} ${version.revision}`, [
    h('p', {}, 'Its usages and properties can then never change. A later change needs a new revision.'),
    h('div', { class: 'field' }, checkbox('Also release the drafts that it uses', { name: 'cascade' })),
    field('Reason', 'message'),
  ], {
    Release: async ({ cascade, message }) => {
      await send('POST', `/versions/${version.id}/release`, { cascade: Boolean(cascade), message: message || undefined });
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
export function revise({ product, version }) {
  openDialog(`Revise ${product.number} ${version.revision}`, [
    h('p', {}, 'The new draft starts as a copy. Assemblies go on using the revision that they have.'),
    field('New revision', 'revision', { value: nextRevision(version.revision), required: true }),
    field('Reason', 'message'),
  ], {
    Revise: async ({ revision, message }) => {
      const draft = await send('POST', `/versions/${version.id}/revise`, { revision, message: message || undefined });
      go(href('tree', { definition: draft.definition_id }));
    },
  });
}
