// The BOM as a tree table that opens level by level.

/** @import {Line, Subject} from '../lib/types.js' */
/** @import {Level} from './tree-levels.js' */
import { editLine } from '../edit/usage.js';
import { empty, fill, h, loading, muted, problemBox, styled } from '../lib/dom.js';
import { actionButton } from '../lib/forms.js';
import { amount, amountText, caveats, notes, partLink } from '../lib/parts.js';
import { frame } from '../lib/table.js';
import { downloads, exchangeFormats, tableFormats } from '../product/downloads.js';
import { levelBelow, lineKey, topLevel } from './tree-levels.js';

const COLUMNS = [
  { title: 'Part' },
  { title: 'Name', class: 'optional' },
  { title: 'Rev' },
  { title: 'Each', class: 'right optional' },
  { title: 'Total', class: 'right' },
  { title: 'Designators', class: 'optional' },
  { title: 'Notes', class: 'optional' },
];
const DESIGNATORS_SHOWN = 12;
const BRANCHES_AT_ONCE = 10;

/** The open branches, so that an edit or a new filter does not fold the tree. @type {Set<string>} */
const opened = new Set();

/** @param {Element} row */
const levelOf = (row) => Number(row.getAttribute('aria-level'));

/** @param {string[]} all */
function designators(all) {
  if (all.length <= DESIGNATORS_SHOWN) return all.join(', ');
  return h('details', {}, h('summary', {}, `${all[0]} and ${all.length - 1} more`), all.join(', '));
}

/** @param {KeyboardEvent} event */
function moveByKey(event) {
  const row = event.target;
  if (!(row instanceof HTMLTableRowElement)) return;
  const expanded = row.getAttribute('aria-expanded');
  const toggle = () => /** @type {HTMLElement} */ (row.querySelector('.toggle')).click();
  const parent = () => {
    let above = row.previousElementSibling;
    while (above && levelOf(above) >= levelOf(row)) above = above.previousElementSibling;
    return above;
  };
  /** @type {Record<string, () => unknown>} */
  const moves = {
    ArrowDown: () => row.nextElementSibling,
    ArrowUp: () => row.previousElementSibling,
    ArrowRight: () => (expanded === 'false' ? toggle() : expanded && row.nextElementSibling),
    ArrowLeft: () => (expanded === 'true' ? toggle() : parent()),
    Home: () => row.parentElement?.firstElementChild,
    End: () => row.parentElement?.lastElementChild,
    Enter: () => row.querySelector('a')?.click(),
  };
  if (!Object.hasOwn(moves, event.key) || event.altKey) return;
  event.preventDefault();
  const target = moves[event.key]();
  if (target instanceof HTMLElement) target.focus();
}

/** @param {Subject} subject */
export async function treeView(subject) {
  const top = await topLevel(subject);
  if (top.lines.length === 0) {
    const text = `${subject.product.number} uses no other part${subject.filters.size > 1 ? ' under these filters' : ''}.`;
    return [empty(text), downloads(subject, 'bom', exchangeFormats(subject))];
  }
  const body = h('tbody', { onkeydown: moveByKey });
  const caveatPlace = h('div');
  const warnings = new Set();
  let undecided = false;

  /** @param {Level} level @param {Line[]} path */
  function rowsOf(level, path) {
    undecided ||= level.lines.some((line) => line.undecided);
    for (const { message } of level.warnings) warnings.add(message);
    fill(caveatPlace, caveats({ undecided, warnings: [...warnings].map((message) => ({ message })) }));
    const rows = level.lines.map((line) => lineRow([...path, line]));
    const { more } = level;
    if (more) {
      const row = messageRow(path, h('button', { onclick: () => load(row, path, more) }, 'Show more of this level'));
      rows.push([row]);
    }
    return rows.flat();
  }

  /** @param {Line[]} path @param {HTMLElement} content */
  function messageRow(path, content) {
    const cell = styled(h('td', { colspan: COLUMNS.length + 1, class: 'indented' }, content), { '--level': path.length });
    return h('tr', { 'aria-level': path.length + 1, tabindex: -1 }, cell);
  }

  /** Puts a level where its placeholder is. @param {HTMLTableRowElement} row @param {Line[]} path @param {() => Promise<Level>} fetchLevel */
  async function load(row, path, fetchLevel) {
    const hadFocus = row.contains(document.activeElement);
    fill(row.cells[0], loading());
    try {
      const level = await fetchLevel();
      if (!row.parentNode) return;
      const rows = rowsOf(level, path);
      const isFirstPage = row.previousElementSibling && levelOf(row.previousElementSibling) === path.length;
      if (rows.length === 0 && isFirstPage) return fill(row.cells[0], muted('Nothing below it applies under these filters.'));
      row.replaceWith(...rows);
      if (hadFocus) rows[0]?.focus();
    } catch (error) {
      fill(row.cells[0], problemBox(error), h('button', { onclick: () => load(row, path, fetchLevel) }, 'Try again'));
    }
  }

  /** A line's row, and the placeholder of its children if it was open before. @param {Line[]} path @returns {HTMLTableRowElement[]} */
  function lineRow(path) {
    const line = path[path.length - 1];
    const key = [subject.definition.id, ...path.map(lineKey)].join('/');
    const toggle = line.leaf ? h('span', { class: 'toggle' }) : h('button', { class: 'toggle', tabindex: -1, 'aria-label': `Open or close ${line.number}` });
    const parent = path.length > 1 ? path[path.length - 2].number : subject.product.number;
    const row = h('tr', { 'aria-level': path.length, 'aria-expanded': !line.leaf && 'false', tabindex: -1 },
      h('td', { class: 'indented' }, toggle, partLink(line)),
      h('td', { class: 'optional' }, line.name),
      h('td', {}, line.revision),
      h('td', { class: 'right optional' }, amount(line.quantity, line.undecided)),
      h('td', { class: 'right total' }, amount(line.total_quantity, line.undecided)),
      h('td', { class: 'optional' }, designators(line.reference_designators)),
      h('td', { class: 'notes' }, notes(line)),
      subject.editable && h('td', { class: 'right' },
        actionButton('Edit', () => editLine(subject, line, parent), { class: 'quiet', 'aria-label': `Edit ${line.number}` })));
    styled(row, { '--level': path.length - 1 });
    function open() {
      opened.add(key);
      row.setAttribute('aria-expanded', 'true');
      const placeholder = messageRow(path, loading());
      load(placeholder, path, () => levelBelow(subject, path));
      return placeholder;
    }
    function close() {
      opened.delete(key);
      row.setAttribute('aria-expanded', 'false');
      while (row.nextElementSibling && levelOf(row.nextElementSibling) > path.length) row.nextElementSibling.remove();
    }
    if (line.leaf) return [row];
    toggle.onclick = () => (row.getAttribute('aria-expanded') === 'true' ? close() : row.after(open()));
    return opened.has(key) ? [row, open()] : [row];
  }

  function openNextLevel() {
    const closed = /** @type {NodeListOf<HTMLElement>} */ (body.querySelectorAll('[aria-expanded=false] .toggle'));
    for (const toggle of [...closed].slice(0, BRANCHES_AT_ONCE)) toggle.click();
  }

  body.append(...rowsOf(top, []));
  body.rows[0].tabIndex = 0;
  const grid = frame(subject.editable ? [...COLUMNS, { title: '' }] : COLUMNS, body);
  grid.firstElementChild?.setAttribute('role', 'treegrid');
  grid.firstElementChild?.setAttribute('aria-label', 'Bill of materials');
  return [
    caveatPlace,
    h('div', { class: 'toolbar' },
      h('div', {}, h('button', { onclick: openNextLevel }, 'Open next level'), ' ', muted(`Totals for ${amountText(top.answer.root.quantity)}`)),
      downloads(subject, 'bom', [...tableFormats('/bom', subject.counting), ...exchangeFormats(subject)])),
    grid,
  ];
}
