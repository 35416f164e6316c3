// What to buy and what it costs.

/** @import {Amount, Offer, Subject, Warning} from '../lib/types.js' */
/** @import {Column} from '../lib/table.js' */
import { get, merge } from '../lib/api.js';
import { rowButton } from '../lib/dialogs.js';
import { counted, empty, h, later, muted } from '../lib/dom.js';
import { blanksAsNull, field, form } from '../lib/forms.js';
import { amount, amountText, caveats, productLink } from '../lib/parts.js';
import { changeParams, pick } from '../lib/route.js';
import { PAGE_SIZE, actionColumn, pagedTable } from '../lib/table.js';
import { editOffer, supplierCell } from '../part/offers.js';
import { downloads, tableFormats } from '../product/downloads.js';
import { missingPrices } from './missing-prices.js';

/**
 * @typedef {{product_id: number, number: string, name: string, namespace: string, revisions: string[], needed: Amount,
 *   scrap: Amount, setup: Amount, rounding: Amount, order: Amount, offer: Partial<Offer> | null,
 *   unit_price: Amount | null, cost: Amount | null, undecided: boolean}} OrderLine
 * @typedef {{product_id: number, number: string, order: Amount, reason: string}} Unpriced
 * @typedef {{builds: {number: string, revision: string, quantity: Amount, serial?: string, last_serial?: string}[],
 *   totals: (Amount & {undecided: boolean})[], complete: boolean, undecided: boolean, missing: Unpriced[],
 *   warnings: Warning[], lines: OrderLine[]}} Order
 */

const BUILDS_SHOWN = 20;
/** Warnings that this view gives in its own way. */
const SAID_OTHERWISE = ['missing_price', 'undecided'];

/** @param {OrderLine} line */
const extras = ({ scrap, setup, rounding }) => Object.entries({ scrap, 'set-up': setup, rounding })
  .filter(([, extra]) => extra.value != null && extra.value !== '0').map(([name, extra]) => h('div', { class: 'amount' }, muted(name), ` ${amountText(extra)}`));

/** @type {Column<OrderLine>[]} */
const COLUMNS = [
  { title: 'Part', cell: (line) => productLink(line), class: 'part' },
  { title: 'Name', cell: (line) => line.name, class: 'below bare' },
  { title: 'Rev', cell: (line) => line.revisions.join(', '), class: 'below' },
  { title: 'Needed', cell: (line) => amount(line.needed, line.undecided), class: 'right below' },
  { title: 'Plus', cell: extras, class: 'right below' },
  { title: 'Order', cell: (line) => h('strong', {}, amount(line.order, line.undecided)), class: 'right' },
  { title: 'From', cell: ({ offer }) => offer && [supplierCell(offer), offer.mpn && muted(' ', offer.mpn)], class: 'below' },
  { title: 'Price', cell: (line) => line.unit_price && amount(line.unit_price), class: 'right below' },
  { title: 'Cost', cell: (line) => (line.cost ? amount(line.cost, line.undecided) : h('span', { class: 'amount doubtful' }, 'no price')), class: 'right total' },
];

/** @param {Order} order */
function totalsOf({ totals, complete, missing, builds }) {
  const built = builds.slice(0, BUILDS_SHOWN).map(({ number, revision, quantity, serial, last_serial }) =>
    `${amountText(quantity)} of ${number} rev ${revision}${serial ? `, serials ${serial} to ${last_serial ?? serial}` : ''}`);
  return h('div', {},
    h('p', { class: 'figure' },
      muted(complete || totals.length === 0 ? 'Total ' : 'At least '),
      totals.length > 0 ? totals.map((total, index) => [index > 0 && ' + ', amount(total, total.undecided)]) : h('span', { class: 'doubtful' }, 'unknown'),
      !complete && h('small', { class: 'doubtful' }, ` without ${counted(missing.length, 'part')} that ${missing.length === 1 ? 'has' : 'have'} no price`)),
    muted(`For ${built.join('; ')}${builds.length > BUILDS_SHOWN ? '; and more' : ''}.`));
}

/** @param {Subject} subject @param {URLSearchParams} query */
async function orderList(subject, query) {
  /** @param {string} [cursor] */
  const page = (cursor) => get('/order', query, { limit: PAGE_SIZE, cursor });
  /** @type {Order} */
  const order = await page();
  const warnings = caveats({ undecided: order.undecided, warnings: order.warnings.filter(({ code }) => !SAID_OTHERWISE.includes(code ?? '')) });
  if (order.lines.length === 0) return [warnings, empty('There is nothing to buy for it.')];
  const offerButton = actionColumn((/** @type {OrderLine} */ line) =>
    rowButton('Offer', `for ${line.number}`, async () => editOffer(await get(`/products/${line.product_id}`), line.offer?.id)));
  return [
    warnings,
    h('div', { class: 'toolbar' }, totalsOf(order), downloads(subject, 'order', tableFormats('/order', query))),
    pagedTable(subject.editable ? [...COLUMNS, offerButton] : COLUMNS, order, 'lines', page),
    order.missing.length > 0 && missingPrices(subject, order),
  ];
}

/** @param {Subject} subject */
export async function orderView(subject) {
  const { params } = subject;
  const isRange = params.has('last_serial');
  // Over a range of serials the revision changes, so the part is named by its number unless the address pins it.
  const query = merge(isRange ? subject.address : subject.counting, pick(params, /^last_serial$/));
  /** @param {Record<string, string>} values */
  const apply = (values) => changeParams({ ...blanksAsNull(values), ...(values.last_serial && { build: null }) });
  return [
    (params.has('serial') || isRange) && form({ class: 'fields', 'aria-label': 'Range of serials' }, apply,
      field(`One of each serial, from ${params.get('serial') ?? 'the first'} up to`, 'last_serial', { id: 'last-serial', value: params.get('last_serial') }),
      h('button', {}, 'Order the range')),
    later(() => orderList(subject, query)),
  ];
}
