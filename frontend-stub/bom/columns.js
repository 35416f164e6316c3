// The columns of the tree and the flat list, and the menu that chooses among them. The browser keeps the choice.

/** @import {Content} from '../lib/dom.js' */
/** @import {Column} from '../lib/table.js' */
/** @import {Line, Subject} from '../lib/types.js' */
import { get } from '../lib/api.js';
import { h, later, menu } from '../lib/dom.js';
import { checkbox, form } from '../lib/forms.js';
import { amount, valueText } from '../lib/parts.js';
import { redraw } from '../lib/route.js';

/**
 * `asked` is its name in the API's `columns`, and `value` what the tree is sorted by.
 * @typedef {Column<Line> & {key: string, asked?: string, value: (line: Line) => any}} BomColumn
 */

const STORAGE_KEY = 'tenon-columns';
const AT_FIRST = ['find_number', 'name', 'revision', 'state', 'each', 'designators', 'note'];
const OF_ONE_PARENT = ['each', 'designators'];
const DESIGNATORS_SHOWN = 12;

/** @type {Record<string, string>} */
export const MAKE_OR_BUY = { not_known: 'not stated', made: 'made', bought: 'bought' };

/** @returns {string[]} */
const chosenKeys = () => JSON.parse(localStorage.getItem(STORAGE_KEY) ?? 'null') ?? AT_FIRST;

/** @param {string[]} all */
function designators(all) {
  if (all.length <= DESIGNATORS_SHOWN) return all.join(', ');
  return h('details', {}, h('summary', {}, `${all[0]} and ${all.length - 1} more`), all.join(', '));
}

/** A number stays on one line with its unit. @param {any} value */
const valueCell = (value) => (value?.value == null ? valueText(value) : amount(value));

/** @param {string} key @param {string} title @param {BomColumn['value']} value @param {Partial<BomColumn>} [more] @returns {BomColumn} */
const column = (key, title, value, more) => ({ key, title, value, sort: key, class: 'below', cell: (line) => valueCell(value(line)), ...more });

/** @param {string} key @param {string} title @param {Partial<BomColumn>} [more] */
const askedColumn = (key, title, more) => column(key, title, (line) => line.columns?.[key], { asked: key, ...more });

/** @param {boolean} flat @param {(line: Line) => Content} stateCell */
const standardColumns = (flat, stateCell) => [
  askedColumn('find_number', 'Find'),
  column('name', 'Name', (line) => line.name, { class: 'below bare' }),
  column('revision', 'Rev', (line) => line.revision, { class: 'short' }),
  column('state', 'State', (line) => line.state, { cell: stateCell, class: 'below bare' }),
  column('each', 'Each', (line) => line.quantity, { cell: (line) => amount(line.quantity, line.undecided), class: 'right below' }),
  column('quantity', 'Total', (line) => line.total_quantity, {
    cell: (line) => amount(flat ? line.quantity : line.total_quantity, line.undecided),
    class: 'right total',
  }),
  column('designators', 'Designators', (line) => line.reference_designators[0], { cell: (line) => designators(line.reference_designators) }),
  askedColumn('note', 'Note'),
  askedColumn('description', 'Description'),
  askedColumn('make_or_buy', 'Make or buy', { cell: (line) => line.columns?.make_or_buy !== 'not_known' && line.columns?.make_or_buy }),
  askedColumn('manufacturer', 'Manufacturer'),
  askedColumn('mpn', 'MPN'),
  askedColumn('supplier', 'Supplier'),
  askedColumn('sku', 'SKU'),
  askedColumn('price', 'Price', { class: 'right below' }),
].filter(({ key }) => !(flat && OF_ONE_PARENT.includes(key)));

/** @param {string} key */
const isProperty = (key) => key.startsWith('property.');

/** @param {string} key */
const propertyColumn = (key) => askedColumn(key, key.slice('property.'.length));

/** @param {Subject} subject @param {BomColumn[]} standard */
async function chooser({ counting }, standard) {
  /** @type {{lines: {name: string}[]}} */
  const { lines } = await get('/properties', counting, { limit: 200 });
  const chosen = chosenKeys();
  // The API's list of columns is cut at commas.
  const properties = new Set([...lines.filter(({ name }) => !name.includes(',')).map(({ name }) => `property.${name}`), ...chosen.filter(isProperty)]);
  const offered = [...standard.filter(({ key }) => key !== 'quantity'), ...[...properties].map(propertyColumn)];
  /** @param {Record<string, string>} ticked */
  function apply(ticked) {
    const notOffered = chosen.filter((key) => !offered.some((each) => each.key === key));
    localStorage.setItem(STORAGE_KEY, JSON.stringify([...notOffered, ...Object.keys(ticked)]));
    redraw();
  }
  return form({ class: 'stack', 'aria-label': 'Columns' }, apply,
    h('div', { class: 'ticks' }, offered.map(({ key, title }) => checkbox(title, { name: key, checked: chosen.includes(key) }))),
    h('button', { class: 'primary' }, 'Show these'));
}

/**
 * @param {Subject} subject
 * @param {{flat: boolean, partCell: (line: Line) => Content, stateCell: (line: Line) => Content, remarks: (line: Line) => Content}} view
 */
export function bomColumns(subject, { flat, partCell, stateCell, remarks }) {
  const [standard, chosen] = [standardColumns(flat, stateCell), chosenKeys()];
  // An obsolete or superseded part is marked even where the state has no column.
  const warnOnly = (/** @type {Line} */ line) => !chosen.includes('state') && h('span', { class: 'only-warnings' }, stateCell(line));
  /** @type {BomColumn[]} */
  const columns = [
    column('number', 'Part', (line) => line.number, { cell: partCell, class: 'part' }),
    ...standard.filter(({ key }) => key === 'quantity' || chosen.includes(key)),
    ...chosen.filter(isProperty).map(propertyColumn),
    column('remarks', 'Remarks', () => null, { sort: undefined, cell: (line) => [warnOnly(line), remarks(line)].flat(2), class: 'below bare remarks' }),
  ];
  const choices = h('div');
  const picker = menu('Columns', choices);
  picker.addEventListener('toggle', () => choices.append(later(() => chooser(subject, standard))), { once: true });
  return { columns, picker, query: { columns: columns.flatMap(({ asked }) => asked ?? []).join(',') || null } };
}
