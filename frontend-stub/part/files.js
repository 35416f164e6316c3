// The drawings and other files that are attached to a revision.

/** @import {Subject} from '../lib/types.js' */
import { attach, download, list } from '../lib/api.js';
import { actionButton, confirmRemoval, openDialog, rowButton } from '../lib/dialogs.js';
import { bullets, card, counted, h, muted } from '../lib/dom.js';
import { field, labelled } from '../lib/forms.js';
import { redraw } from '../lib/route.js';

/** @param {number} bytes */
const sizeText = (bytes) => (bytes < 1000 ? counted(bytes, 'byte') : bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`);

/** @param {Subject} subject */
function attachFile({ product, version }) {
  const input = h('input', { type: 'file', required: true });
  openDialog(`Attach a file to ${product.number} ${version.revision}`, [labelled('File', input), field('Description', 'description')], {
    Attach: ({ description }) => attach(version.id, /** @type {FileList} */ (input.files)[0], description).then(redraw),
  });
}

/** @param {Subject} subject */
export async function filesCard(subject) {
  const { version, moment } = subject;
  const editable = subject.editable && version.state === 'draft';
  /** @type {{id: number, name: string, description: string | null, size: number}[]} */
  const files = await list(`/versions/${version.id}/files`, moment);
  const items = files.map(({ id, name, description, size }) => [
    actionButton(name, () => download(`/versions/${version.id}/files/${id}`, moment, name), { class: 'quiet file' }),
    muted(sizeText(size), description && [' · ', description]),
    editable && rowButton('Remove', name, () => confirmRemoval(`/attachments/${id}`, name, 'The history keeps it.')),
  ]);
  return card('Files', editable ? actionButton('Attach a file', () => attachFile(subject), { id: 'attach' }) : subject.editable && muted('Revise to change them'),
    bullets(items) || muted('None.'));
}
