// The rows of the tree, which open and close branch by branch.

/** @import {Column} from '../lib/table.js' */
/** @import {Line} from '../lib/types.js' */
/** @import {Level} from './levels.js' */
import { fill, h, loading, muted, problemBox, styled } from '../lib/dom.js';
import { row as tableRow } from '../lib/table.js';
import { levelOf, moveByKey } from './keys.js';
import { branchOf } from './levels.js';

/** @typedef {Line & {above: Line[]}} PlacedLine A line with those that it lies below, from the top down. */

/**
 * @param {object} tree
 * @param {Column<PlacedLine>[]} tree.columns
 * @param {(path: Line[], cursor?: string | null) => Promise<Level>} tree.fetchLevel
 * @param {Set<string>} tree.opened The open branches, and as `BRANCH+LINES` the further pages that were asked for.
 * @param {() => void} tree.onToggle Hears that `opened` has changed.
 * @param {(line: Line) => boolean} tree.isMatch
 */
export function treeRows({ columns, fetchLevel, opened, onToggle, isMatch }) {
  const body = h('tbody', { onkeydown: moveByKey });

  /** @param {Line[]} path */
  function messageRow(path) {
    const cell = h('td', { colspan: columns.length, class: 'part' });
    return styled(h('tr', { 'aria-level': path.length + 1, tabindex: -1 }, cell), { '--level': path.length });
  }

  /** @param {Level} level @param {Line[]} path @param {number} before How many lines of this level are shown already. */
  function rowsOf({ lines, next }, path, before) {
    const rows = lines.flatMap((line) => lineRows([...path, line]));
    if (!next) return rows;
    const [row, shown] = [messageRow(path), before + lines.length];
    const key = `${branchOf(path)}+${shown}`;
    function showMore() {
      opened.add(key);
      onToggle();
      load(row, path, next, shown);
    }
    fill(row.cells[0], h('button', { onclick: showMore }, 'Show more of this level'));
    if (opened.has(key)) showMore();
    return [...rows, row];
  }

  /** Puts a level where its placeholder is. @param {HTMLTableRowElement} row @param {Line[]} path @param {string | null} [cursor] */
  async function load(row, path, cursor, before = 0) {
    const hadFocus = row.contains(document.activeElement);
    fill(row.cells[0], loading());
    try {
      const level = await fetchLevel(path, cursor);
      if (!row.parentNode) return;
      if (level.lines.length + before === 0) return fill(row.cells[0], muted('Nothing below it applies under these filters.'));
      const rows = rowsOf(level, path, before);
      row.replaceWith(...rows);
      if (hadFocus) rows[0]?.focus();
    } catch (error) {
      fill(row.cells[0], problemBox(error), h('button', { onclick: () => load(row, path, cursor, before) }, 'Try again'));
    }
  }

  /** A line's row, and the placeholder of its children if it is open. @param {Line[]} path @returns {HTMLTableRowElement[]} */
  function lineRows(path) {
    const [line, branch] = [path[path.length - 1], branchOf(path)];
    const attributes = { 'aria-level': path.length, 'aria-expanded': !line.leaf && 'false', tabindex: -1, class: isMatch(line) && 'match' };
    const row = styled(tableRow(columns, { ...line, above: path.slice(0, -1) }, attributes), { '--level': path.length - 1 });
    const toggle = line.leaf ? h('span', { class: 'toggle' }) : h('button', { class: 'toggle', tabindex: -1, 'aria-label': `Open or close ${line.number}` });
    row.cells[0].prepend(toggle);
    if (line.leaf) return [row];
    function open() {
      opened.add(branch);
      row.setAttribute('aria-expanded', 'true');
      const placeholder = messageRow(path);
      load(placeholder, path);
      return placeholder;
    }
    function close() {
      opened.delete(branch);
      row.setAttribute('aria-expanded', 'false');
      while (row.nextElementSibling && levelOf(row.nextElementSibling) > path.length) row.nextElementSibling.remove();
    }
    toggle.onclick = () => {
      if (row.getAttribute('aria-expanded') === 'true') close();
      else row.after(open());
      onToggle();
    };
    return opened.has(branch) ? [row, open()] : [row];
  }

  /** Draws the top level anew, with the branches that are open. @param {Level} top */
  function draw(top) {
    fill(body, rowsOf(top, [], 0));
    body.rows[0]?.setAttribute('tabindex', '0');
  }

  return { body, draw };
}
