// A draft's lines, edited as in a spreadsheet.

/** @import {Subject} from '../lib/types.js' */
/** @import {Sheet} from './row-view.js' */
/** @import {Cells, Row} from './rows.js' */
import { partSuggestions } from '../edit/part-fields.js';
import { actionButton, openDialog } from '../lib/dialogs.js';
import { bullets, counted, empty, fill, h, loading, muted, notice, problemBox } from '../lib/dom.js';
import { forgetTyped, keepsTyping, labelled } from '../lib/forms.js';
import { go, href, redraw } from '../lib/route.js';
import { frame } from '../lib/table.js';
import { readPastedRows } from '../lib/typed.js';
import { partLookup } from './lookup.js';
import { COLUMNS, placePasted } from './paste.js';
import { rowView } from './row-view.js';
import { blankRow, isChanged, storedRows } from './rows.js';
import { RowError, saveRows } from './saving.js';
import { openedFrom, unsaved, withTyped } from './unsaved.js';

const HEADINGS = [...COLUMNS.map(({ name, title }) => ({ title, class: name })), { title: 'Reads as' }, { title: 'Actions', untitled: true }];

/** Where the draft was released meanwhile, what was typed can still be read and copied. @param {Subject} subject */
function notEditable({ definition, version }) {
  const rows = unsaved.get(definition.id)?.rows ?? [];
  const forget = () => {
    unsaved.set(definition.id, undefined);
    redraw();
  };
  return [
    empty(version.state === 'draft' ? 'You cannot edit this draft: that needs the role editor, and the present.' : `This revision is ${version.state}. Revise it to change its lines.`),
    rows.length > 0 && [
      h('div', { class: 'toolbar' }, h('h2', {}, 'Lines that were not saved'), actionButton('Discard', forget)),
      bullets(rows.map(({ cells, removed }) => `${removed ? 'removed: ' : ''}${Object.values(cells).filter(Boolean).join(' · ')}`)),
    ],
  ];
}

/** @param {Subject} subject */
export async function sheetView(subject) {
  const { definition, product, version, params } = subject;
  if (!subject.editable || version.state !== 'draft') return notEditable(subject);
  const typed = unsaved.get(definition.id);
  const key = typed?.key ?? crypto.getRandomValues(new Uint32Array(4)).join('-');
  const rows = withTyped(await storedRows(definition.id), typed?.rows ?? []);
  const [body, outcome, tally] = [h('tbody'), h('div', { class: 'stack' }), h('span', { class: 'muted', role: 'status' })];
  const namespace = keepsTyping(h('input', { id: `namespace-${definition.id}`, value: product.namespace }));
  const reason = keepsTyping(h('input', { id: `reason-${definition.id}`, placeholder: 'Reason, for the history', 'aria-label': 'Reason' }));
  /** @type {ReturnType<typeof rowView>[]} */
  const views = [];
  /** A paste is kept once, and not after each of its rows. */
  let isPasting = false;

  function keep() {
    const changed = rows.filter(isChanged);
    unsaved.set(definition.id, changed.length > 0 ? { rows: changed, key } : undefined);
    fill(tally, changed.length > 0 && `${counted(changed.length, 'line')} not saved`);
  }
  /** @type {Sheet} */
  const sheet = {
    rows,
    lookUp: partLookup(),
    namespace: () => namespace.value.trim() || product.namespace,
    suggestions: partSuggestions(),
    onEdit(row) {
      if (row === rows.at(-1)) addBlankRow();
      // A new part's unit comes from any of its rows.
      for (const other of views) if (other.row !== row && other.row.cells.number === row.cells.number && isChanged(other.row)) other.refresh();
      if (!isPasting) keep();
    },
    onRestore(row) {
      rows.splice(rows.indexOf(row), 1);
      keep();
      redraw();
    },
  };
  /** @param {Row} row */
  function show(row) {
    views.push(rowView(row, views.length + 1, sheet));
    body.append(views[views.length - 1].element);
  }
  function addBlankRow() {
    rows.push(blankRow(product.namespace));
    show(rows[rows.length - 1]);
  }

  /** @param {Event} event */
  function cellOf({ target }) {
    const name = target instanceof HTMLInputElement && /** @type {keyof Cells} */ (target.dataset.cell);
    return name ? { name, index: views.findIndex(({ inputs }) => inputs[name] === target) } : null;
  }
  /** @param {HTMLInputElement | undefined} input */
  function enter(input) {
    input?.focus();
    input?.select();
  }
  body.onkeydown = (event) => {
    const cell = cellOf(event);
    if (!cell || event.isComposing) return;
    const [above, below] = [views[cell.index - 1], views[cell.index + 1]];
    // In the first column the arrows belong to the list of suggestions.
    const moves = cell.name !== 'number';
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) save();
    else if (event.key === 'Enter') enter(below?.inputs[below.row.cells.number ? cell.name : 'number']);
    else if (event.key === 'ArrowDown' && moves) enter(below?.inputs[cell.name]);
    else if (event.key === 'ArrowUp' && moves) enter(above?.inputs[cell.name]);
    else return;
    event.preventDefault();
  };
  body.onpaste = (event) => {
    const [cell, text] = [cellOf(event), event.clipboardData?.getData('text/plain') ?? ''];
    const pasted = readPastedRows(text);
    if (!cell || pasted.flat().length < 2) return;
    event.preventDefault();
    const { rows: placed, leftOut } = placePasted(pasted, cell.name);
    isPasting = true;
    placed.forEach((cells, step) => views[cell.index + step].set(cells));
    isPasting = false;
    keep();
    fill(outcome, leftOut.length > 0 && notice(`Not pasted, since there is no such column here: ${leftOut.join(', ')}. Import reads more.`));
  };

  function leave() {
    unsaved.set(definition.id, undefined);
    [namespace, reason].forEach(forgetTyped);
    // The user may have gone elsewhere while the rows were being saved.
    if (fields.isConnected) go(openedFrom.get(definition.id) ?? href('tree', { definition: definition.id }));
  }
  async function save() {
    if (fields.disabled) return;
    fields.disabled = true;
    fill(outcome, loading());
    try {
      await saveRows(definition.id, rows, sheet.lookUp, { message: reason.value.trim(), key });
      leave();
    } catch (error) {
      fields.disabled = false;
      if (!(error instanceof RowError)) return fill(outcome, problemBox(error));
      fill(outcome, h('div', { class: 'problem', role: 'alert' }, `Nothing was saved. See line ${rows.indexOf(error.row) + 1}.`));
      views[rows.indexOf(error.row)].showFault(error.cause);
    }
  }
  function cancel() {
    const count = rows.filter(isChanged).length;
    if (count === 0) return leave();
    openDialog('Discard your changes', h('p', {}, `What you typed in ${counted(count, 'line')} will be lost.`), { Discard: async () => leave() });
  }

  rows.forEach(show);
  addBlankRow();
  keep();
  const asked = views.find(({ row }) => row.stored?.usages.some(({ id }) => String(id) === params.get('line')));
  (asked?.inputs.quantity ?? views[views.length - 1].inputs.number).autofocus = true;
  const fields = h('fieldset', { class: 'stack', 'aria-label': 'Lines' },
    h('div', { class: 'toolbar' },
      muted(`The lines for 1 ${product.unit} of ${product.number}, under no filter. An unknown number makes a new part. Enter goes to the next line, and rows can be pasted.`),
      h('div', { class: 'inline' }, labelled('Take parts from the namespace', namespace))),
    frame(HEADINGS, body, { class: 'sheet' }),
    sheet.suggestions.element,
    h('div', { class: 'save-bar stack' }, outcome,
      h('div', { class: 'buttons' }, h('button', { class: 'primary', onclick: save }, 'Save'), h('button', { onclick: cancel }, 'Cancel'), reason, tally)));
  return fields;
}
