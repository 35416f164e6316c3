// One row of the table of lines: its inputs, and beside them what would be stored.

/** @import {FoundPart} from './lookup.js' */
/** @import {Cells, Row} from './rows.js' */
import { ApiError, messageOf } from '../lib/api.js';
import { badge, fill, h, muted, problemBox } from '../lib/dom.js';
import { amountText, stateBadge } from '../lib/parts.js';
import { readDesignators } from '../lib/typed.js';
import { COLUMNS } from './paste.js';
import { differs, isChanged, readRow } from './rows.js';

const TYPING_PAUSE_MS = 250;

/**
 * @typedef {object} Sheet What a row needs of the table around it.
 * @property {Row[]} rows
 * @property {(row: Row) => Promise<FoundPart>} lookUp
 * @property {() => string} namespace Where a number that is typed now is looked up.
 * @property {{element: HTMLElement, suggest: (input: HTMLInputElement, namespace: string) => void}} suggestions
 * @property {(row: Row) => void} onEdit
 * @property {(row: Row) => void} onRestore
 */

/** A list that is half typed has no count. @param {string} designators */
function countOf(designators) {
  try {
    return readDesignators(designators).length;
  } catch {
    return 0;
  }
}

/** @param {Row} row @param {number} position From 1. @param {Sheet} sheet */
export function rowView(row, position, sheet) {
  const { cells, stored } = row;
  const reading = h('td', { class: 'reading' });
  const button = h('button', { type: 'button', class: 'quiet' });
  const inputs = /** @type {Record<keyof Cells, HTMLInputElement>} */ (Object.fromEntries(COLUMNS.map(({ name, title }) => {
    const input = h('input', { 'data-cell': name, autocomplete: 'off', 'aria-label': `${title}, line ${position}`, list: name === 'number' && sheet.suggestions.element.id });
    input.oninput = () => {
      if (name === 'number') sheet.suggestions.suggest(input, sheet.namespace());
      set({ [name]: input.value });
    };
    return [name, input];
  })));
  const element = h('tr', {}, COLUMNS.map(({ name, title }) => h('td', { class: name, 'data-title': title }, inputs[name])), reading, h('td', { class: 'row-actions' }, button));
  let [pause, newestReading] = [0, 0];
  const countedQuantity = cells.quantity;
  /** Whether the quantity is only the count of the designators, and so follows them. */
  let followsDesignators = countOf(cells.designators) > 0 && cells.quantity === `${countOf(cells.designators)} ea`;

  function showCells() {
    for (const { name } of COLUMNS) {
      if (inputs[name].value !== cells[name]) inputs[name].value = cells[name];
      inputs[name].disabled = Boolean(row.removed);
      inputs[name].classList.toggle('changed', Boolean(stored) && name !== 'name' && differs(row, name));
    }
    if (stored && !differs(row, 'number')) inputs.name.readOnly = true;
    element.className = row.removed ? 'removed' : '';
    const verb = stored && isChanged(row) ? 'Restore' : 'Remove';
    Object.assign(button, { textContent: verb, ariaLabel: `${verb} line ${position}`, hidden: !stored && !isChanged(row) });
  }

  async function describe() {
    if (row.removed) return muted(`Will be removed${stored?.hasSubstitutes ? ', with its substitutes' : ''}.`);
    const limits = [stored?.limited && badge('limited', 'warn', 'It applies only to some variants, dates, serials or lots.'), stored?.hasSubstitutes && badge('substitutes')];
    if (!isChanged(row)) return limits;
    const { part, unit, amounts } = await readRow(row, sheet.rows, sheet.lookUp);
    const isNew = part.definition_id === undefined;
    // Nothing that was typed for a stored part's name would be saved.
    inputs.name.readOnly = !isNew;
    inputs.name.placeholder = part.name ?? '';
    inputs.revision.placeholder = part.revision;
    const totalUnit = amounts ? amounts.total.unit : stored?.usages[0].quantity?.unit ?? 'ea';
    return [
      h('strong', { class: 'amount' }, amounts ? amountText(amounts.total) : cells.quantity), ' ',
      isNew ? badge('new part', 'good') : [muted(`rev ${part.revision} `), stateBadge(part.state ?? '')],
      (amounts?.places.length ?? 0) > 1 && muted(`${amounts?.places[0].reference_designator} … ${amounts?.places.at(-1)?.reference_designator} `),
      part.similar && badge(`${part.similar} exists`, 'warn'),
      !isNew && cells.name && cells.name !== part.name && badge(`its name is ${part.name || 'blank'}`, 'warn'),
      totalUnit && totalUnit !== unit && badge(`its unit is ${unit}`, 'warn'),
      limits,
    ];
  }

  async function showReading() {
    const thisReading = ++newestReading;
    const content = await describe().catch(faultOf);
    if (thisReading === newestReading) fill(reading, content);
  }

  /** @param {unknown} error */
  const faultOf = (error) => (error instanceof ApiError ? problemBox(error) : h('span', { class: 'fault-text' }, messageOf(error)));

  /** The old reading goes at once, so that it is never read beside the new text. */
  function refresh() {
    newestReading++;
    fill(reading, isChanged(row) && h('span', { class: 'loading' }, '…'));
    clearTimeout(pause);
    pause = setTimeout(showReading, TYPING_PAUSE_MS);
  }

  /** @param {Partial<Cells>} typed */
  function set(typed) {
    if (typed.number !== undefined && typed.number !== cells.number) {
      // The revision and the name were those of the part before.
      const isBack = typed.number.trim() === stored?.cells.number;
      if (stored && (isBack || !differs(row, 'number'))) Object.assign(cells, { revision: isBack ? stored.cells.revision : '', name: isBack ? stored.cells.name : '' });
      row.namespace = isBack ? stored.namespace : sheet.namespace();
      Object.assign(inputs.name, { readOnly: false, placeholder: '' });
      inputs.revision.placeholder = '';
    }
    if (typed.quantity !== undefined) followsDesignators = false;
    if (followsDesignators && typed.designators !== undefined) {
      // Rubbing out all designators says nothing of the quantity.
      const count = countOf(typed.designators);
      cells.quantity = count > 0 ? `${count} ea` : countedQuantity;
    }
    Object.assign(cells, typed);
    row.removed = false;
    showCells();
    refresh();
    sheet.onEdit(row);
  }

  button.onclick = () => {
    if (stored && isChanged(row)) return sheet.onRestore(row);
    row.removed = true;
    if (!stored) return sheet.onRestore(row);
    showCells();
    showReading();
    sheet.onEdit(row);
  };

  /** @param {unknown} error Why saving it failed. */
  function showFault(error) {
    clearTimeout(pause);
    newestReading++;
    fill(reading, faultOf(error));
    (row.removed ? button : inputs.number).focus();
  }

  showCells();
  if (isChanged(row)) refresh();
  else showReading();
  return { row, element, inputs, set, refresh, showFault };
}
