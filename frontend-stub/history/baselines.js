// Baselines: names for moments in the history.

import { list, send } from '../lib/api.js';
import { actionButton, confirmRemoval, openDialog, rowButton } from '../lib/dialogs.js';
import { bullets, card, muted } from '../lib/dom.js';
import { field } from '../lib/forms.js';
import { redraw } from '../lib/route.js';
import { mayActAs } from '../lib/token.js';

const MEANING = 'A baseline names a moment, such as a design review. Any view can then be shown as it was, or compared with it.';

export const addBaselineButton = () => actionButton('Add baseline', () => openDialog('Add a baseline', [
  muted(MEANING),
  field('Name', 'name', { required: true }),
  field('After change', 'change', { type: 'number', min: 1, placeholder: 'the newest' }),
], {
  Add: ({ name, change }) => send('POST', '/baselines', { name, change: change ? Number(change) : undefined }).then(redraw),
}), { id: 'add-baseline' });

export async function baselinesCard() {
  const editable = mayActAs('editor');
  const items = (await list('/baselines')).map(({ id, name, change }) => [
    name, muted(` after change ${change}`),
    editable && rowButton('Remove', name, () => confirmRemoval(`/baselines/${id}`, `the baseline ${name}`, 'Links that name it will stop working.')),
  ]);
  return card('Baselines', editable && addBaselineButton(), bullets(items) || muted(MEANING));
}
