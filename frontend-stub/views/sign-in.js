import { h } from '../lib/dom.js';
import { checkbox, field, form } from '../lib/forms.js';
import { redraw } from '../lib/route.js';
import { keepToken } from '../lib/token.js';

/** @param {boolean} refused A token was sent, and not accepted. */
export function signInView(refused) {
  /** @param {Record<string, string>} values */
  const signIn = ({ token, remember }) => {
    keepToken(token, Boolean(remember));
    redraw();
  };
  return form({ class: 'card sign-in' }, signIn,
    h('h1', {}, 'Sign in'),
    h('p', {}, 'This server asks for a token. Its operator makes one with ', h('code', {}, 'tenon token create'), '.'),
    // A header cannot carry other characters.
    field('Token', 'token', { type: 'password', required: true, autofocus: true, pattern: '[ -~]+' }),
    refused && h('div', { class: 'problem', role: 'alert' }, 'That token is not known, or was revoked.'),
    checkbox('Stay signed in on this computer', { name: 'remember' }),
    h('div', { class: 'buttons' }, h('button', { class: 'primary' }, 'Sign in')));
}
