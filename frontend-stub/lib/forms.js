// Fields, and dialogs that show a broken rule beside the field that broke it.

/** @import {Attributes, Content} from './dom.js' */
import { ApiError } from './api.js';
import { h, problemBox } from './dom.js';

let fieldCount = 0;

/** @param {string} label @param {HTMLElement} control @param {Content} [extra] */
export function labelled(label, control, extra) {
  control.id ||= `field-${++fieldCount}`;
  return h('div', { class: 'field' }, h('label', { for: control.id }, label), control, extra);
}

/** @param {string} label @param {string} name @param {Attributes} [attributes] */
export const field = (label, name, attributes = {}) => labelled(label, h('input', { name, autocomplete: 'off', ...attributes }));

/** @param {string} label @param {string} name @param {(string | number)[][]} options Pairs of value and text. @param {unknown} [chosen] @param {Attributes} [attributes] */
export const choice = (label, name, options, chosen, attributes = {}) =>
  labelled(label, h('select', { name, ...attributes },
    options.map(([value, text]) => h('option', { value, selected: String(value) === String(chosen) }, text))));

/** @param {Content} label @param {Attributes} attributes */
export const checkbox = (label, attributes) => h('label', { class: 'check' }, h('input', { type: 'checkbox', ...attributes }), label);

/** @param {HTMLFormElement} form @returns {Record<string, string>} */
export const valuesOf = (form) => Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value).trim()]));

/** @param {Attributes} attributes @param {(values: Record<string, string>) => unknown} onSubmit @param {Content[]} content */
export function form(attributes, onSubmit, ...content) {
  const element = h('form', attributes, ...content);
  element.onsubmit = (event) => {
    event.preventDefault();
    onSubmit(valuesOf(element));
  };
  return element;
}

/** @param {string} name @param {string} detail */
export const fieldError = (name, detail) => new ApiError({ status: 422, field: name, detail });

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
 * Opens a form. It closes when an action succeeds, and keeps what was typed when one fails.
 * @param {string} title
 * @param {Content} content
 * @param {Record<string, (values: Record<string, string>) => Promise<unknown>>} actions By label; the first is the default.
 */
export function openDialog(title, content, actions) {
  document.querySelector('dialog[open]')?.remove();
  const buttons = Object.keys(actions).map((label, index) => h('button', { value: label, class: index === 0 && 'primary' }, label));
  const cancel = h('button', { type: 'button' }, 'Cancel');
  const element = h('form', {}, h('h2', {}, title), content, h('div', { class: 'buttons' }, buttons, cancel));
  const dialog = h('dialog', { 'aria-label': title }, element);
  cancel.onclick = () => dialog.close();
  dialog.onclose = () => dialog.remove();
  let busy = false;
  element.onsubmit = async (event) => {
    event.preventDefault();
    // A second click must not add the usage twice.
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
}

/** A button whose work may fail before it has a form to say so in. @param {string} label @param {() => unknown} act @param {Attributes} [attributes] */
export function actionButton(label, act, attributes = {}) {
  const onclick = async () => {
    try {
      await act();
    } catch (error) {
      openDialog(label, problemBox(error), {});
    }
  };
  return h('button', { type: 'button', onclick, ...attributes }, label);
}
