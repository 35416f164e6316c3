// The total of a property, and each child's share as a bar.

/** @import {Amount, Part, Subject} from '../lib/types.js' */
import { get, merge } from '../lib/api.js';
import { empty, h, later, muted, notice, styled } from '../lib/dom.js';
import { choice, form } from '../lib/forms.js';
import { amount, amountText, caveats, partLink } from '../lib/parts.js';
import { changeParams } from '../lib/route.js';
import { PAGE_SIZE, pagedTable, table } from '../lib/table.js';
import { downloads, tableFormats } from '../product/downloads.js';

/** @typedef {Part & {quantity: Amount, share: Amount, undecided: boolean}} Share */

const OWN_VALUE = [['replace', 'stands for its children'], ['add', 'is added to its children'], ['ignore', 'is ignored']];

/** @param {Amount} share */
const knownPart = (share) => (share.value == null ? share.at_least : share);

/** @param {Subject} subject @param {URLSearchParams} query */
async function chart(subject, query) {
  /** @param {string} [cursor] */
  const page = (cursor) => get('/rollup', query, { limit: PAGE_SIZE, cursor });
  const first = await page();
  /** @type {{lines: Share[], missing: Share[], subtotals: Amount[], own?: Amount, property: string}} */
  const { lines, missing, subtotals, own, property } = first;
  /** @param {Share} line */
  const size = (line) => Number(knownPart(line.share)?.value ?? 0);
  // Only a whole answer can be put in order, and only shares in one unit on one scale.
  if (!first.next && subtotals.length === 1) lines.sort((a, b) => size(b) - size(a));
  /** @param {Share} line */
  function bar(line) {
    const unit = knownPart(line.share)?.unit;
    const peers = lines.filter((other) => knownPart(other.share)?.unit === unit);
    const scale = first.next ? Number(subtotals.find((sum) => sum.unit === unit)?.value) : Math.max(...peers.map(size));
    const certain = !line.undecided && line.share.value != null;
    return size(line) > 0 && scale > 0 && styled(h('div', { class: certain ? 'bar' : 'bar open' }), { width: `${(100 * size(line)) / scale}%` });
  }
  /** @type {import('../lib/table.js').Column<Share>[]} */
  const part = [
    { title: 'Part', cell: (line) => partLink(line, 'rollup') },
    { title: 'Name', cell: (line) => line.name, class: 'optional' },
    { title: 'Quantity', cell: (line) => amount(line.quantity, line.undecided), class: 'right optional' },
  ];
  const share = { title: 'Share', cell: (/** @type {Share} */ line) => amount(line.share, line.undecided), class: 'right total' };
  return [
    caveats(first),
    missing.length > 0 && notice(`Some parts have no ${property}, and a missing value is not a zero. They are listed below.`),
    h('div', { class: 'toolbar' },
      h('p', { class: 'figure' }, muted(`Total ${property} `), amount(first.total, first.undecided)),
      downloads(subject, property, tableFormats('/rollup', query))),
    subtotals.length > 1 && h('p', {}, `By unit: ${subtotals.map(amountText).join(' + ')}`),
    own && h('p', {}, `The part’s own value: ${amountText(own)}`),
    lines.length > 0 ? pagedTable([...part, share, { title: 'Bar', untitled: true, cell: bar, class: 'bars' }], first, 'lines', page) : empty('No child has a share in it.'),
    missing.length > 0 && [h('h2', {}, `Without ${property}`), table(part, missing.slice(0, PAGE_SIZE))],
    missing.length > PAGE_SIZE && muted(`And ${missing.length - PAGE_SIZE} more, which the JSON download lists.`),
  ];
}

/** @param {Subject} subject */
export async function rollupView(subject) {
  /** @type {{name: string, dimensions: string[], units: string[]}[]} */
  const properties = (await get('/properties', subject.counting, { limit: 1000 })).lines;
  const summable = properties.filter(({ dimensions }) => dimensions.some((dimension) => dimension !== 'text'));
  const property = subject.params.get('property') ?? (summable.find(({ name }) => name === 'mass') ?? summable[0])?.name;
  if (!property) return empty('No part here has a property that is a quantity, such as a mass. Prices are added up under Order.');
  const own = subject.params.get('own') ?? 'replace';
  const options = summable.map(({ name, units }) => [name, `${name} (${units.join(', ')})`]);
  const onchange = () => controls.requestSubmit();
  /** @type {HTMLFormElement} */
  const controls = form({ class: 'fields roomy', onchange }, changeParams,
    choice('Property', 'property', summable.some(({ name }) => name === property) ? options : [[property, property], ...options], property, { id: 'property' }),
    choice('An assembly’s own value', 'own', OWN_VALUE, own, { id: 'own' }));
  return [controls, later(() => chart(subject, merge(subject.counting, { property, own })))];
}
