// What a line does not say of itself, and is looked up beside it: that its part is superseded, and why it is undecided.

/** @import {Effectivity, Finding, Line, Query, Subject} from '../lib/types.js' */
import { get, list, messageOf } from '../lib/api.js';
import { badge, fill, h, muted } from '../lib/dom.js';
import { describeEffectivity } from '../lib/effectivities.js';
import { stateBadge } from '../lib/parts.js';

/** A reason costs a few requests. Past this many, it is fetched when asked for. */
const REASONS_AT_ONCE = 30;
const USAGES_OF_A_REASON = 5;

/** @param {Query} filters @param {HTMLElement} status @returns {Promise<Map<number, string>>} Why, by definition. */
async function findSuperseded(filters, status) {
  fill(status, h('span', { class: 'loading' }, 'Looking for newer revisions…'));
  try {
    /** @type {{findings: Finding[], next: string | null}} */
    const { findings, next } = await get('/audit', filters, { code: 'superseded_in_use', limit: 10_000 });
    fill(status, next && muted('Too many parts are superseded to mark them all.'));
    return new Map(findings.map(({ definition_id, message }) => [definition_id, message]));
  } catch (error) {
    fill(status, muted(`Superseded parts are not marked: ${messageOf(error)}`));
    return new Map();
  }
}

/** The audit reads the whole structure. So it is asked only once a released line is shown, and no row waits for it. @param {Subject} subject */
export function stateCells({ filters }) {
  const status = h('span');
  /** @type {Promise<Map<number, string>> | undefined} */
  let superseded;
  /** @param {Line} line */
  function stateCell({ state, definition_id }) {
    const cell = h('span', { class: 'state' }, stateBadge(state));
    if (state !== 'released') return cell;
    superseded ??= findSuperseded(filters, status);
    superseded.then((reasons) => reasons.has(definition_id) && fill(cell, badge('superseded', 'warn', reasons.get(definition_id))));
    return cell;
  }
  return { stateCell, status };
}

/** @param {number} id @param {Query} moment */
async function limitsOf(id, moment) {
  /** @type {[import('../lib/types.js').Usage, Effectivity[]]} */
  const [usage, effectivities] = await Promise.all([get(`/usages/${id}`, moment), list('/effectivities', { usage_id: id }, moment)]);
  const ranges = await Promise.all(effectivities.map((each) => describeEffectivity(each, moment)));
  return [ranges.join(' or '), usage.condition && `features ${usage.condition}`].filter(Boolean).join(', and ');
}

/** @param {Subject} subject @returns {(line: Line, parent: Line | undefined) => HTMLElement | false} */
export function dependencyCells({ moment }) {
  let fetched = 0;
  return (line, parent) => {
    if (!line.undecided) return false;
    const cell = h('span', { class: 'depends' });
    async function explain() {
      fill(cell, h('span', { class: 'loading' }, '…'));
      try {
        const limits = await Promise.all(line.usage_ids.slice(0, USAGES_OF_A_REASON).map((id) => limitsOf(id, moment)));
        const own = [...new Set(limits.filter(Boolean))].join('; ') + (line.usage_ids.length > USAGES_OF_A_REASON && limits.some(Boolean) ? '; and more' : '');
        const causes = [own, parent?.undecided && parent.number].filter(Boolean);
        fill(cell, `depends on ${causes.join(', and on ') || 'whether a preferred line applies'}`);
      } catch (error) {
        fill(cell, messageOf(error));
      }
    }
    if (++fetched <= REASONS_AT_ONCE) explain();
    else fill(cell, h('button', { class: 'quiet', onclick: explain }, 'On what?'));
    return cell;
  };
}
