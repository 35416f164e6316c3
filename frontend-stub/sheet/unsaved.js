// The rows that were typed and not yet saved. They outlast any other view, and a reload.

/** @import {Attributes} from '../lib/dom.js' */
/** @import {Subject} from '../lib/types.js' */
/** @import {Row} from './rows.js' */
import { counted, h, notice } from '../lib/dom.js';
import { Memory } from '../lib/memory.js';
import { currentRoute, href } from '../lib/route.js';

/** By definition. The key makes it safe to save again when the first answer was lost. @type {Memory<{rows: Row[], key: string}>} */
export const unsaved = new Memory('unsaved', Infinity);

/** By definition: the address from which its table was opened, and to which saving returns. @type {Memory<string>} */
export const openedFrom = new Memory('opened-from');

/** @param {number} definition @param {string} text @param {Attributes} [attributes] @param {number} [line] The usage to start at. */
export const sheetLink = (definition, text, attributes = {}, line) =>
  h('a', { href: href('edit', { definition, line }), onclick: () => currentRoute().view === 'edit' || openedFrom.set(definition, location.hash), ...attributes }, text);

/** @param {Subject} subject */
export function unsavedNotice({ definition, editable }) {
  const count = unsaved.get(definition.id)?.rows.length ?? 0;
  return editable && count > 0 && notice(`You have not saved your changes to ${counted(count, 'line')}, so they do not count here. `, sheetLink(definition.id, 'Go on editing.'));
}

/** Puts what was typed in place of the stored rows that it was typed over. @param {Row[]} stored @param {Row[]} typed */
export function withTyped(stored, typed) {
  const byUsage = new Map(typed.flatMap((row) => row.stored?.usages.map(({ id }) => [id, row]) ?? []));
  const merged = stored.map((row) => row.stored?.usages.map(({ id }) => byUsage.get(id)).find(Boolean) ?? row);
  return [...new Set([...merged, ...typed])];
}
