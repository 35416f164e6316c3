// Builds nodes. A string always becomes a text node, so no part name is ever read as markup.

/** @import {ConflictItem, Violation} from './types.js' */
import { ApiError } from './api.js';
import { isolatedNodes, isolatedText } from './direction.js';

/**
 * @typedef {Node | string | number | false | null | undefined} Leaf
 * @typedef {Leaf | (Leaf | Leaf[])[]} Content
 * @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes
 */

/** Replaces an element's children. @param {Element} element @param {Content[]} content */
export function fill(element, ...content) {
  element.replaceChildren();
  const holdsOnlyText = element instanceof SVGElement || element instanceof HTMLOptionElement;
  for (const leaf of content.flat(2)) {
    if (leaf instanceof Node) element.append(leaf);
    else if (leaf === false || leaf == null || leaf === '') continue;
    else if (holdsOnlyText) element.append(isolatedText(String(leaf)));
    else element.append(...isolatedNodes(String(leaf)));
  }
}

/** @template {Element} E @param {E} element @param {Attributes} attributes @param {Content[]} content */
function build(element, attributes, content) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice('on'.length), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? '' : String(value));
  }
  fill(element, ...content);
  return element;
}

/** @template {keyof HTMLElementTagNameMap} T @param {T} tag @param {Attributes} [attributes] @param {Content[]} content */
export const h = (tag, attributes = {}, ...content) => build(document.createElement(tag), attributes, content);

/** @param {string} tag @param {Attributes} attributes @param {Content[]} content */
export const svg = (tag, attributes, ...content) =>
  build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, content);

/**
 * The content security policy bars style attributes, not this.
 * @template {HTMLElement} E @param {E} element @param {Record<string, string | number>} styles
 */
export function styled(element, styles) {
  for (const [name, value] of Object.entries(styles)) element.style.setProperty(name, String(value));
  return element;
}

export const loading = () => h('p', { class: 'loading', role: 'status' }, 'Loading…');

/** @param {Content[]} content */
export const empty = (...content) => h('p', { class: 'empty' }, ...content);

/** @param {Content[]} content */
export const notice = (...content) => h('p', { class: 'notice' }, ...content);

/** @param {Content[]} content */
export const muted = (...content) => h('span', { class: 'muted' }, ...content);

/** @param {string} text @param {'' | 'good' | 'warn' | 'bad'} [tone] @param {string} [title] */
export const badge = (text, tone = '', title) => h('span', { class: `badge ${tone}`, title }, text);

/** @param {string} code A name from the API, in snake_case. */
export const words = (code) => code.replaceAll('_', ' ');

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** @param {string} time */
export const timeText = (time) => new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** A titled card. @param {string} title @param {Content} actions @param {Content[]} content */
export const card = (title, actions, ...content) => h('section', { class: 'card stack', 'aria-label': title },
  h('div', { class: 'toolbar' }, h('h2', {}, title), h('div', { class: 'actions' }, actions)), ...content);

/** Terms and their values. A term with no value is left out. @param {[string, Content][]} pairs */
export const facts = (pairs) => h('dl', {}, pairs.filter(([, value]) => value).map(([term, value]) => [h('dt', {}, term), h('dd', {}, value)]));

/** A button that unfolds a panel over the page. @param {string} label @param {Content[]} content */
export function menu(label, ...content) {
  const summary = h('summary', {}, label);
  const element = h('details', { class: 'menu' }, summary, h('div', { class: 'card' }, ...content));
  element.onkeydown = ({ key }) => {
    if (key !== 'Escape') return;
    element.open = false;
    summary.focus();
  };
  return element;
}

addEventListener('pointerdown', ({ target }) => {
  for (const open of document.querySelectorAll('.menu[open]')) if (!open.contains(/** @type {Node} */ (target))) open.removeAttribute('open');
});

/** @param {Content[]} items */
export const bullets = (items) => items.length > 0 && h('ul', {}, items.map((item) => h('li', {}, item)));

/** @param {ConflictItem} item */
export function conflictText({ kind, number, condition }) {
  if (kind === 'rule') return `rule ${number}: ${condition}`;
  return `${number} is ${kind === 'selected' ? 'chosen' : 'not chosen'}`;
}

/** @param {Violation} violation */
export const violationText = ({ file, line, message }) => [file, line && `line ${line}`, message].filter(Boolean).join(': ');

/** @param {unknown} error */
export function problemBox(error) {
  const box = h('div', { class: 'problem', role: 'alert' });
  if (!(error instanceof ApiError)) {
    console.error(error);
    fill(box, `The page failed: ${error}`);
    return box;
  }
  const { detail, violations = [], users = [], conflict = [], conflicts = [] } = error.problem;
  const reasons = [
    ...violations.map(violationText),
    ...users.map((user) => `used by ${user.description}`),
    ...conflict.map(conflictText),
    ...conflicts.map(({ number, changes }) => `${number}: ${changes.join('; ')}`),
  ];
  fill(box, detail, bullets(reasons.filter((reason) => reason !== detail)));
  return box;
}

/** A place that shows a loading state, then the content or its error. @param {() => Promise<Content>} load */
export function later(load) {
  const place = h('div', {}, loading());
  load().catch(problemBox).then((content) => fill(place, content));
  return place;
}
