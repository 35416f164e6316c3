// How parts and quantities are shown. Quantities stay the server's decimal strings: the page does no arithmetic on them.

/** @import {Amount, CutIn, Line, Marks, NetChange, Summary} from './types.js' */
import { byName } from './api.js';
import { badge, h, muted, notice } from './dom.js';
import { currentRoute, href, partHref, pastOf } from './route.js';

/** @param {Amount} amount @returns {string} */
export function amountText({ value, unit = 'ea', fraction, text, at_least }) {
  if (value != null) return `${fraction ? `≈ ${Number(value).toPrecision(5)}` : value} ${unit}`;
  if (text != null) return text;
  return at_least ? `unknown, at least ${amountText(at_least)}` : 'unknown';
}

/** @param {Amount} quantity @param {boolean} [undecided] */
export function amount(quantity, undecided = false) {
  const doubtful = undecided || quantity.unknown != null;
  const title = quantity.unknown ?? (undecided ? 'Undecided: the filters do not say whether all of this applies.' : null);
  return h('span', { class: doubtful ? 'amount doubtful' : 'amount', title },
    amountText(quantity),
    undecided && ' ?',
    quantity.fraction && h('small', {}, `exactly ${quantity.fraction}`),
    quantity.unknown && quantity.text == null && h('small', {}, quantity.unknown));
}

/** A property, or any other value of a record. @param {any} value @returns {string} */
export function valueText(value) {
  if (value == null) return '';
  if (typeof value !== 'object') return String(value);
  if ('value' in value || 'text' in value) return amountText(value);
  return Object.entries(value).filter(([, inner]) => inner != null)
    .map(([name, inner]) => (Array.isArray(value) ? valueText(inner) : `${name} ${valueText(inner)}`)).join(', ');
}

/** A change in a total, with its sign. @param {NetChange} net */
export function signedChange({ change, undecided }) {
  const isGain = change.value && !change.fraction && /^[\d.]*[1-9]/.test(change.value);
  return amount(isGain ? { ...change, value: `+${change.value}` } : change, undecided);
}

/** @param {CutIn | null | undefined} cutIn */
export const cutInText = (cutIn) => [cutIn?.serial && `serial ${cutIn.serial}`, cutIn?.date].filter(Boolean).join(' and ');

/** A part with no lines has no tree to show. @param {{definition_id: number, number: string, leaf?: boolean}} part @param {string} [view] */
export const partLink = (part, view = part.leaf ? 'part' : 'tree') => h('a', { class: 'number', href: partHref(part.definition_id, view) }, part.number);

/** @param {{number: string, namespace: string}} product @param {string} [view] */
export const productLink = (product, view = 'part') => h('a', { class: 'number', href: href(view, byName(product), pastOf(currentRoute().params)) }, product.number);

/** The API's marks, each with an engineer's word and what it means. */
const USES = /** @type {const} */ ([
  ['substitute', 'substitute', 'Stands by for another line, and is not counted.'],
  ['alternate', 'alternate', 'May take the place of a part that is used.'],
  ['stock', 'raw material', 'What a part is made from.'],
  ['second_choice', 'second choice', 'Not the preferred raw material.'],
  ['promissory', 'planned', 'Meant to be used, at a place that is not yet known.'],
]);

/** @param {Marks & {kind: string}} line */
export const marks = (line) => [
  line.undecided && badge('undecided', 'warn', 'The filters leave open whether it applies. The tree says on what that depends.'),
  line.kind !== 'part' && badge(line.kind),
  ...USES.map(([use, word, meaning]) => line[use] === true && badge(word, '', meaning)),
];

/** All that qualifies a line: its marks, and what may stand in for it. @param {Line} line */
export const notes = (line) => [
  ...marks(line),
  line.whole_pieces && muted(`whole pieces: ${line.whole_pieces}`),
  ...(line.substitutes ?? []).map((substitute) =>
    h('div', { title: substitute.ranking_rationale }, muted('substitute '), partLink(substitute, 'part'), ' ', amount(substitute.quantity, substitute.undecided), muted(' per parent'))),
  ...(line.alternates ?? []).map((alternate) => h('div', { title: alternate.basis }, muted('alternate '), productLink(alternate))),
];

export const undecidedNotice = () =>
  notice(h('strong', {}, 'Partly undecided. '),
    'Quantities marked ? rest on a variant, date, serial or lot that the filters leave open, and every such option is counted.');

/** @param {Summary} summary */
export const caveats = ({ undecided, warnings }) => [undecided && undecidedNotice(), ...warnings.map(({ message }) => notice(message))];

/** @type {Record<string, 'good' | 'warn' | 'bad'>} */
const TONE_OF_STATE = { released: 'good', applied: 'good', approved: 'warn', obsolete: 'bad', rejected: 'bad' };

/** @param {string} state Of a revision or a change order. */
export const stateBadge = (state) => badge(state, TONE_OF_STATE[state]);
