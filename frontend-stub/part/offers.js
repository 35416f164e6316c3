// Who sells a part, and at what prices.

/** @import {Offer, Product, Subject} from '../lib/types.js' */
import { getForEdit, list, send } from '../lib/api.js';
import { actionButton, confirmRemoval, openDialog, rowButton } from '../lib/dialogs.js';
import { card, h, muted } from '../lib/dom.js';
import { blanksAsNull, field, fieldError, fieldRow, inField } from '../lib/forms.js';
import { amountText } from '../lib/parts.js';
import { redraw } from '../lib/route.js';
import { actionColumn, table } from '../lib/table.js';
import { readDecimal } from '../lib/typed.js';

/** A row for each price break, and always a blank one more. @param {Offer['prices']} prices @param {string} unit */
function priceBreaks(prices, unit) {
  const element = h('div', { class: 'stack' });
  /** @param {Offer['prices'][number]} [known] */
  function addRow(known) {
    const index = element.children.length;
    const ordinal = index > 0 ? ` (${index + 1})` : '';
    const row = fieldRow(
      field(`Price for 1 ${unit}${ordinal}`, `price-${index}`, { value: known?.price.value, inputmode: 'decimal' }),
      field(`From how many${ordinal}`, `from-${index}`, { value: known?.from, placeholder: 'any', inputmode: 'decimal' }));
    if (!known) row.addEventListener('input', () => addRow(), { once: true });
    element.append(row);
  }
  for (const known of [...prices, undefined]) addRow(known);
  /** @param {Record<string, string>} values */
  const read = (values) => [...element.children].flatMap((_, index) => {
    const [price, from] = [`price-${index}`, `from-${index}`].map((name) => values[name] && inField(name, () => readDecimal(values[name])));
    if (price && !values.currency) throw fieldError('currency', 'Say in which currency.');
    return price ? [{ from: from || undefined, price: { value: price, unit: values.currency } }] : [];
  });
  return { element, read };
}

/** @param {Product} product @param {number} [id] Of the offer to change; else a new one. */
export async function editOffer(product, id) {
  /** @type {{record: Partial<Offer>, etag?: string}} */
  const { record: offer, etag } = id ? await getForEdit(`/offers/${id}`) : { record: {} };
  const breaks = priceBreaks(offer.prices ?? [], product.unit);
  /** @param {string} label @param {Exclude<keyof Offer, 'prices'>} name @param {string} [type] */
  const stored = (label, name, type) => field(label, name, { value: offer[name], type });
  openDialog(`${id ? 'Offer' : 'Add an offer'} for ${product.number}`, [
    fieldRow(stored('Supplier', 'supplier'), stored('Supplier’s SKU', 'sku'), stored('Manufacturer', 'manufacturer'), stored('Manufacturer’s MPN', 'mpn')),
    breaks.element,
    fieldRow(
      field('Currency', 'currency', { value: offer.prices?.[0]?.price.unit, placeholder: 'such as EUR' }),
      stored('Ranking (1 is best)', 'ranking', 'number'), stored('Minimum order', 'minimum'), stored('In multiples of', 'multiple')),
    stored('Link', 'url', 'url'),
  ], {
    Save: async (values) => {
      const { supplier, sku, manufacturer, mpn, url, minimum, multiple, ranking } = blanksAsNull(values);
      const body = { supplier, sku, manufacturer, mpn, url, minimum, multiple, ranking: ranking === null ? null : Number(ranking), prices: breaks.read(values) };
      await (id ? send('PATCH', `/offers/${id}`, body, etag) : send('POST', '/offers', { product_id: product.id, ...body }));
      redraw();
    },
  });
}

/** @param {Partial<Offer>} offer */
export function supplierCell({ supplier, sku, url }) {
  const text = [supplier, supplier && sku && ' ', sku];
  return url && /^https?:/i.test(url) ? h('a', { href: url, target: '_blank', rel: 'noreferrer' }, supplier || sku ? text : 'link') : text;
}

/** @param {Subject} subject */
export async function offersCard({ product, moment, editable }) {
  /** @type {Offer[]} */
  const offers = await list('/offers', { product_id: product.id }, moment);
  /** @param {Offer} offer */
  function actions({ id, supplier, mpn }) {
    const what = `the offer${supplier || mpn ? ` of ${supplier ?? mpn}` : ''}`;
    return [rowButton('Edit', what, () => editOffer(product, id)), rowButton('Remove', what, () => confirmRemoval(`/offers/${id}`, what, 'Order lists will no longer use its prices.'))];
  }
  /** @type {import('../lib/table.js').Column<Offer>[]} */
  const columns = [
    { title: 'Supplier', cell: supplierCell, class: 'part' },
    { title: 'Manufacturer', cell: ({ manufacturer, mpn }) => [manufacturer, manufacturer && mpn && ' ', mpn], class: 'below' },
    { title: `Price for 1 ${product.unit}`, cell: ({ prices }) => prices.map(({ from, price }) => h('div', { class: 'amount' }, amountText(price), from !== '0' && muted(` from ${from}`))) },
    { title: 'Minimum', cell: (offer) => offer.minimum, class: 'right below' },
    { title: 'Multiple', cell: (offer) => offer.multiple, class: 'right below' },
    { title: 'Ranking', cell: (offer) => offer.ranking, class: 'right below' },
  ];
  return card('Offers', editable && actionButton('Add offer', () => editOffer(product), { id: 'add-offer' }),
    offers.length > 0 ? table(editable ? [...columns, actionColumn(actions)] : columns, offers) : muted('None, so an order list has no price for it.'));
}
