// Forms and their fields.

/** @import {Attributes, Content} from './dom.js' */
import { ApiError, messageOf } from './api.js';
import { h } from './dom.js';
import { Memory } from './memory.js';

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

/** @param {string} label @param {string} name @param {string | null} text @param {Attributes} [attributes] */
export const textArea = (label, name, text, attributes = {}) =>
  labelled(label, Object.assign(h('textarea', { name, rows: 3, ...attributes }), { value: text ?? '' }));

/** Fields side by side. @param {Content[]} content */
export const fieldRow = (...content) => h('div', { class: 'fields' }, ...content);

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

/**
 * Reads one field, so that a fault in it is shown beside it.
 * @template T @param {string} name @param {() => T} read Throws an error whose message is for the user.
 */
export function inField(name, read) {
  try {
    return read();
  } catch (error) {
    throw fieldError(name, messageOf(error));
  }
}

/** Blank fields as nulls, which clear a value in a patch or an address. @param {Record<string, string>} values */
export const blanksAsNull = (values) => Object.fromEntries(Object.entries(values).map(([name, value]) => [name, value || null]));

/** By the id of its input. @type {Memory<string>} */
const typed = new Memory('typed', 1000);

/** An input outside a dialog is drawn anew with its view. This one keeps its text until `forgetTyped`. @param {HTMLInputElement} input */
export function keepsTyping(input) {
  input.value = typed.get(input.id) ?? input.value;
  input.addEventListener('input', () => typed.set(input.id, input.value));
  return input;
}

/** @param {HTMLInputElement} input */
export const forgetTyped = (input) => typed.set(input.id, undefined);
