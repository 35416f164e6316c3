// Undoing a change or an import, after a dry run has shown what that would do.

/** @import {Change, Counts} from '../lib/types.js' */
import { ApiError, send } from '../lib/api.js';
import { openDialog, rowButton } from '../lib/dialogs.js';
import { bullets, counted, h, muted, problemBox, words } from '../lib/dom.js';
import { redraw } from '../lib/route.js';

/** An engineer's words for the API's collections. @type {Record<string, string>} */
const NOUNS = {
  products: 'part', versions: 'revision', definitions: 'property set', usages: 'line', attachments: 'file',
  effectivities: 'effectivity range', 'configuration-items': 'configuration',
};
/** @type {Record<string, string>} */
export const VERBS = { created: 'added', updated: 'changed', deleted: 'removed' };

/** @param {Counts} counts */
export const countTexts = (counts) => Object.entries(counts).flatMap(([collection, actions]) => Object.entries(actions)
  // A revision's definition comes and goes with it, and is no news.
  .filter(([action]) => collection !== 'definitions' || !counts.versions?.[action] || action === 'updated')
  .map(([action, count]) => `${counted(count, NOUNS[collection] ?? words(collection.replaceAll('-', '_')).replace(/s$/, ''))} ${VERBS[action]}`));

/** For each change that stands undone, the change that undid it. @param {Change[]} changes Oldest first, up to the newest. */
export function undoings(changes) {
  /** @type {Map<number, number>} */
  const undoneBy = new Map();
  for (const { number, reverts } of changes.toReversed()) if (reverts && !undoneBy.has(number)) undoneBy.set(reverts, number);
  return undoneBy;
}

/** @param {string} path Of the change or the import. @param {string} what @param {() => unknown} [then] */
export async function undo(path, what, then = redraw) {
  let counts;
  try {
    ({ counts } = await send('POST', `${path}/revert`, { dry_run: true }));
  } catch (error) {
    const later = error instanceof ApiError ? error.problem.later_changes : undefined;
    const retry = () => {
      refusal.close();
      redraw();
      return undo(path, what, then);
    };
    /** @type {HTMLDialogElement} */
    const refusal = openDialog(`Undo ${what}`, later
      ? [h('p', {}, 'Later changes rest on it. Undo these first, from the top:'), bullets(later.map(({ number, author, message }, index) =>
        [`Change ${number} by `, author, message && [': ', message], index === 0 && undoButton(number, retry)].flat()))]
      : problemBox(error), {});
    return;
  }
  openDialog(`Undo ${what}`, [h('p', {}, 'Undoing it means:'), bullets(countTexts(counts)), muted('The history keeps both, and the undoing can itself be undone.')], {
    Undo: () => send('POST', `${path}/revert`, {}).then(then),
  });
}

/** @param {number} change @param {() => unknown} [then] */
export const undoButton = (change, then) => rowButton('Undo', `change ${change}`, () => undo(`/changes/${change}`, `change ${change}`, then));
