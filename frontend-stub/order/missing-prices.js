// The parts of an order that have no price. Their prices can be typed straight into the list.

/** @import {Amount, Operation, Subject} from '../lib/types.js' */
/** @import {Column} from '../lib/table.js' */
/** @import {Order, OrderLine, Unpriced} from './view.js' */
import { ApiError, batch, getForEdit, messageOf } from '../lib/api.js';
import { card, counted, fill, h, muted, problemBox } from '../lib/dom.js';
import { forgetTyped, form, keepsTyping, labelled } from '../lib/forms.js';
import { redraw } from '../lib/route.js';
import { PAGE_SIZE, table } from '../lib/table.js';
import { readDecimal } from '../lib/typed.js';

/** @param {OrderLine} line @param {string} text */
function priceOf({ number }, text) {
  try {
    return readDecimal(text);
  } catch (error) {
    throw new ApiError({ status: 422, detail: `${number}: ${messageOf(error)}` });
  }
}

/** The price goes to the offer that orders take, or else makes one. @param {OrderLine} line @param {Amount} price @returns {Promise<Operation>} */
async function pricing({ product_id, offer }, price) {
  if (!offer) return { method: 'POST', path: '/offers', body: { product_id, prices: [{ price }] } };
  const path = `/offers/${offer.id}`;
  const { record, etag } = await getForEdit(path);
  return { method: 'PATCH', path, if_match: etag, body: { prices: [{ price }, ...record.prices] } };
}

/** @param {Subject} subject @param {Order} order */
export function missingPrices({ editable }, { missing, lines, totals }) {
  const shown = missing.slice(0, PAGE_SIZE);
  // A price would not help a line whose amount is unknown.
  const priceable = lines.filter((line) => editable && !line.cost && line.order.value != null);
  const inputs = new Map(priceable.map(({ product_id, number }) =>
    [product_id, keepsTyping(h('input', { id: `price-${product_id}`, class: 'price', inputmode: 'decimal', autocomplete: 'off', 'aria-label': `Price of ${number}` }))]));
  const currency = keepsTyping(h('input', { id: 'currency', class: 'price', name: 'currency', required: true, placeholder: 'such as EUR', value: totals.length === 1 && totals[0].unit }));
  const [outcome, button] = [h('div'), h('button', { class: 'primary' }, 'Save prices')];
  async function save() {
    button.disabled = true;
    try {
      const typed = priceable.flatMap((line) => {
        const text = inputs.get(line.product_id)?.value.trim();
        return text ? [{ line, value: priceOf(line, text) }] : [];
      });
      const operations = await Promise.all(typed.map(({ line, value }) => pricing(line, { value, unit: currency.value.trim() })));
      if (operations.length > 0) await batch(operations);
      inputs.forEach(forgetTyped);
      redraw();
    } catch (error) {
      fill(outcome, problemBox(error));
      button.disabled = false;
    }
  }
  /** @type {Column<Unpriced>[]} */
  const columns = [
    { title: 'Part', cell: ({ number }) => h('span', { class: 'number' }, number), class: 'part' },
    { title: 'Why', cell: ({ reason }) => reason, class: 'below bare' },
  ];
  /** @type {Column<Unpriced>} */
  const price = { title: 'Price', cell: ({ product_id, order }) => inputs.has(product_id) && [inputs.get(product_id), muted(` for 1 ${order.unit}`)] };
  return card(`Without a price: ${counted(missing.length, 'part')}`, null, form({ class: 'stack', 'aria-label': 'Missing prices' }, save,
    table(inputs.size > 0 ? [...columns, price] : columns, shown),
    missing.length > shown.length && muted(`And ${missing.length - shown.length} more, which the download lists.`),
    outcome,
    inputs.size > 0 && h('div', { class: 'fields' }, labelled('Currency', currency), button)));
}
