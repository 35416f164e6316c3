// Forms in dialogs, which show a broken rule beside the field that broke it.

/** @import {Attributes, Content} from './dom.js' */
import { ApiError, getForEdit, send } from './api.js';
import { h, problemBox } from './dom.js';
import { valuesOf } from './forms.js';
import { redraw } from './route.js';

/** The API names the field of a bad value, and only the rule of a violation. @type {Record<string, string[]>} */
const FIELDS_OF_RULE = {
  'product.UR1': ['number'],
  'software.UR1': ['number'],
  'product_definition_formation.UR1': ['revision'],
  'product_definition_usage.WR1': ['child'],
  'tenon.obsolete_unused': ['child'],
  'quantified_assembly_component_usage.WR1': ['quantity'],
  'make_from_usage_option.WR1': ['quantity'],
  'tenon.effectivity_range': ['end', 'lot'],
  'configuration_effectivity.IP1': ['design'],
  'tenon.release_complete': ['cascade'],
  'tenon.baseline_unique': ['name'],
  'tenon.feature_unique': ['number'],
  'tenon.configuration_item_unique': ['number'],
};

/** @param {HTMLFormElement} element @param {unknown} error */
function showProblem(element, error) {
  const problem = error instanceof ApiError ? error.problem : undefined;
  const detail = 'Someone else changed this while you had it open, so nothing was saved. Close it and open it again to see their change.';
  const box = problemBox(problem?.status === 412 ? new ApiError({ status: 412, detail }) : error);
  const names = [...(problem?.field?.split('.') ?? []), ...(problem?.violations ?? []).flatMap(({ rule }) => FIELDS_OF_RULE[rule] ?? [])];
  const control = names.map((name) => element.elements.namedItem(name)).find(Boolean);
  if (!(control instanceof HTMLElement)) return element.querySelector('.buttons')?.before(box);
  box.id = 'field-problem';
  control.setAttribute('aria-invalid', 'true');
  control.setAttribute('aria-describedby', box.id);
  control.closest('.field')?.append(box);
  control.focus();
}

/**
 * Opens a form. It closes when an action succeeds, and keeps what was typed when one fails. A second form opens
 * over the first, which is still there afterwards.
 * @param {string} title
 * @param {Content} content
 * @param {Record<string, (values: Record<string, string>) => Promise<unknown>>} actions By label; the first is the default.
 */
export function openDialog(title, content, actions) {
  const buttons = Object.keys(actions).map((label, index) => h('button', { value: label, class: index === 0 && 'primary' }, label));
  const cancel = h('button', { type: 'button' }, buttons.length > 0 ? 'Cancel' : 'Close');
  const element = h('form', {}, h('h2', {}, title), content, h('div', { class: 'buttons' }, buttons, cancel));
  const dialog = h('dialog', { 'aria-label': title }, element);
  cancel.onclick = () => dialog.close();
  dialog.onclose = () => dialog.remove();
  let busy = false;
  element.onsubmit = async (event) => {
    event.preventDefault();
    // A second click must not write twice.
    if (busy) return;
    busy = true;
    element.querySelector('.problem')?.remove();
    element.querySelector('[aria-invalid]')?.removeAttribute('aria-invalid');
    try {
      await actions[/** @type {HTMLButtonElement} */ (event.submitter ?? buttons[0]).value](valuesOf(element));
      dialog.close();
    } catch (error) {
      showProblem(element, error);
    }
    busy = false;
  };
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** A button whose work may fail before it has a form to say so in. @param {string} label @param {() => unknown} act @param {Attributes} [attributes] */
export function actionButton(label, act, attributes = {}) {
  let busy = false;
  const onclick = async () => {
    // Dialogs stack, so a double click would open two.
    if (busy) return;
    busy = true;
    try {
      await act();
    } catch (error) {
      openDialog(label, problemBox(error), {});
    }
    busy = false;
  };
  return h('button', { type: 'button', onclick, ...attributes }, label);
}

/** A small button for a row of a table. @param {string} label @param {string} about What the row is. @param {() => unknown} act */
export const rowButton = (label, about, act) => actionButton(label, act, { class: 'quiet', 'aria-label': `${label} ${about}` });

/** Asks before it deletes a record. @param {string} path @param {string} what @param {Content} consequence @param {() => unknown} [then] */
export async function confirmRemoval(path, what, consequence, then = redraw) {
  const { etag } = await getForEdit(path);
  openDialog(`Remove ${what}`, h('p', {}, consequence), { Remove: () => send('DELETE', path, undefined, etag).then(then) });
}
