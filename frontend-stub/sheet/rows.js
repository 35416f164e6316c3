// A draft's own lines as rows of text, and what a row means.

/** @import {Amount, Bom, Line, Usage} from '../lib/types.js' */
/** @import {FoundPart} from './lookup.js' */
import { ApiError, get } from '../lib/api.js';
import { measureIn, quantityText, readDesignators, readQuantity } from '../lib/typed.js';

/**
 * @typedef {{number: string, quantity: string, designators: string, name: string, revision: string, find_number: string,
 *   note: string}} Cells
 *
 * @typedef {object} Row
 * @property {Cells} cells As typed.
 * @property {string} namespace Where its number is looked up.
 * @property {boolean} [removed]
 * @property {{cells: Cells, namespace: string, usages: Usage[], limited: boolean, hasSubstitutes: boolean}} [stored] As it was read.
 *
 * @typedef {Pick<Usage, 'quantity' | 'reference_designator'>} Place One usage's share of a row.
 */

const MOST_USAGES = 10_000;

/** @param {string} namespace @returns {Row} */
export const blankRow = (namespace) => ({ namespace, cells: { number: '', quantity: '', designators: '', name: '', revision: '', find_number: '', note: '' } });

/** @param {Row} row @param {(keyof Cells)[]} names */
export const differs = ({ cells, stored }, ...names) => names.some((name) => cells[name].trim() !== (stored?.cells[name] ?? '').trim());

/** Whether there is anything to save. A stored part's name is only shown. @param {Row} row */
export const isChanged = (row) =>
  (row.removed ? Boolean(row.stored) : differs(row, 'number', 'quantity', 'designators', 'revision', 'find_number', 'note') || (!row.stored && differs(row, 'name')));

/** Whether its designator reads back as just itself, so that it can stand in a list. @param {Usage} usage */
function isOnePlace({ quantity, reference_designator: designator }) {
  try {
    return designator !== null && quantityText(quantity) === '1 ea' && readDesignators(designator).join('\n') === designator;
  } catch {
    return false;
  }
}

/** Usages that differ only in their designator share a row. One that is limited has its own. @param {Line} line @param {Usage[]} usages */
function rowsOfLine(line, usages) {
  /** @type {Map<string | number, Usage[]>} */
  const groups = new Map();
  for (const usage of usages) {
    const likeness = JSON.stringify([usage.kind, usage.find_number, usage.description, usage.scrap]);
    const isTaken = groups.get(likeness)?.some((other) => other.reference_designator === usage.reference_designator);
    const key = isOnePlace(usage) && !line.undecided && !isTaken ? likeness : usage.id;
    groups.set(key, [...(groups.get(key) ?? []), usage]);
  }
  return [...groups.values()].map((group) => {
    const cells = {
      number: line.number,
      quantity: group.length > 1 ? `${group.length} ea` : quantityText(group[0].quantity),
      designators: group.map((usage) => usage.reference_designator ?? '').join(', '),
      name: line.name,
      revision: line.revision,
      find_number: group[0].find_number ?? '',
      // A cell has one line, and must read back as it was filled.
      note: (group[0].description ?? '').replace(/\s*\n\s*/g, ' '),
    };
    const stored = { cells: { ...cells }, namespace: line.namespace, usages: group, limited: line.undecided, hasSubstitutes: Boolean(line.substitutes?.length) };
    return { cells, namespace: line.namespace, stored };
  });
}

/** Under no filter, so that a line cannot be missed and added a second time. @param {number} definition @returns {Promise<Row[]>} */
export async function storedRows(definition) {
  /** @type {[Bom, {items: Usage[], next: string | null}]} */
  const [bom, usages] = await Promise.all([get('/bom', { definition, depth: 1, limit: MOST_USAGES }), get('/usages', { parent_id: definition, limit: MOST_USAGES })]);
  if (usages.next) throw new ApiError({ status: 422, detail: 'This assembly has too many lines to edit here. Download it, change the file, and import that.' });
  const byId = new Map(usages.items.map((usage) => [usage.id, usage]));
  return bom.lines.flatMap((line) => rowsOfLine(line, line.usage_ids.flatMap((id) => byId.get(id) ?? [])));
}

/** The rows that name the same part as this one. @param {Row} row @param {Row[]} rows */
export const namesakes = (row, rows) =>
  rows.filter((other) => !other.removed && other.namespace === row.namespace && other.cells.number.trim() === row.cells.number.trim());

/**
 * Each designator of a list is a usage of its own, as in an import.
 * @param {Row} row @param {string} unit The part's own.
 * @returns {{places: Place[], total: Amount}}
 */
function placesOf(row, unit) {
  const typed = row.cells.quantity.trim();
  const designators = readDesignators(row.cells.designators, measureIn(typed)?.value);
  if (!typed && unit !== 'ea') throw new Error(`Say how much, in ${unit}.`);
  const count = String(Math.max(designators.length, 1));
  const total = typed ? readQuantity(typed, unit) : { value: count, unit };
  if (total.value !== undefined && !/^[\d.]*[1-9]/.test(total.value)) throw new Error('A quantity must be above zero.');
  if (total.unit === 'ea' && !measureIn(typed)?.unit && /\.\d*[1-9]/.test(total.value ?? '')) {
    throw new Error(`It is counted in pieces. Give a unit, as in ${typed} m, or write ${typed} ea.`);
  }
  if (designators.length <= 1) return { total, places: [{ quantity: total, reference_designator: designators[0] ?? null }] };
  if (total.value?.replace(/\.0*$/, '') !== count || !/^(ea|pcs?)$/i.test(total.unit ?? '')) {
    // One stored designator may look like a list, and must not keep its quantity from being changed.
    const only = row.stored?.usages.length === 1 && !differs(row, 'designators') && row.stored.usages[0];
    if (only) return { total, places: [{ quantity: total, reference_designator: only.reference_designator }] };
    throw new Error(`${count} designators are ${count} ea, but the quantity is ${quantityText(total)}.`);
  }
  return { total, places: designators.map((reference_designator) => ({ quantity: { value: '1', unit: 'ea' }, reference_designator })) };
}

/**
 * What a changed row would store. It throws an error in words if the row cannot be read.
 * @param {Row} row @param {Row[]} rows @param {(row: Row) => Promise<FoundPart>} lookUp
 */
export async function readRow(row, rows, lookUp) {
  if (!row.cells.number.trim()) throw new Error('Give a part number.');
  const part = await lookUp(row);
  // A new part is counted in the first unit that a row states for it.
  const unit = part.unit ?? namesakes(row, rows).map(({ cells }) => measureIn(cells.quantity)?.unit).find(Boolean) ?? 'ea';
  // What is stored stays as it is, however it would be read, unless its cells are changed.
  const amounts = !row.stored || differs(row, 'quantity', 'designators') ? placesOf(row, unit) : null;
  return { part, unit, amounts };
}
