// How parts and quantities are shown. Quantities stay the server's decimal strings: the page does no arithmetic on them.

/** @import {Amount, Line, Marks, Summary} from './types.js' */
import { badge, h, muted, notice, words } from './dom.js';
import { href, partHref } from './route.js';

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
    quantity.unknown && h('small', {}, quantity.unknown));
}

/** @param {{definition_id: number, number: string}} part @param {string} [view] */
export const partLink = (part, view) => h('a', { class: 'number', href: partHref(part.definition_id, view) }, part.number);

/** @param {{number: string, namespace: string}} product */
export const productLink = ({ number, namespace }) =>
  h('a', { class: 'number', href: href('tree', { product: number, namespace }) }, number);

const USES = /** @type {const} */ (['substitute', 'alternate', 'stock', 'second_choice', 'promissory']);

/** @param {Marks & {kind: string}} line */
export const marks = (line) => [
  line.undecided && badge('undecided', 'warn'),
  line.kind !== 'part' && badge(line.kind),
  ...USES.map((use) => line[use] === true && badge(words(use))),
];

/** All that qualifies a line: its marks, and what may stand in for it. @param {Line} line */
export const notes = (line) => [
  ...marks(line),
  line.whole_pieces && muted(`whole pieces: ${line.whole_pieces}`),
  ...(line.substitutes ?? []).map((substitute) =>
    h('div', { title: substitute.ranking_rationale }, muted('substitute '), partLink(substitute), ' ', amount(substitute.quantity, substitute.undecided), muted(' per parent'))),
  ...(line.alternates ?? []).map((alternate) => h('div', { title: alternate.basis }, muted('alternate '), productLink(alternate))),
];

export const undecidedNotice = () =>
  notice(h('strong', {}, 'Partly undecided. '),
    'Quantities marked ? rest on a variant, date, serial or lot that the filters leave open, and every such option is counted.');

/** @param {Summary} summary */
export const caveats = ({ undecided, warnings }) => [undecided && undecidedNotice(), ...warnings.map(({ message }) => notice(message))];

/** @param {string} state */
export const stateBadge = (state) => badge(state, state === 'released' ? 'good' : state === 'obsolete' ? 'bad' : '');
