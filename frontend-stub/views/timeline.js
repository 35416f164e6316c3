// Draws ranges of dates or serials. The axis gives each stretch between two boundaries the same width, so that a gap of
// one day shows as clearly as one of a year, and serials need not be numbers.

/** @import {Range} from '../lib/types.js' */
import { naturally } from '../bom/sorting.js';
import { h, styled } from '../lib/dom.js';
import { rangeText } from '../lib/effectivities.js';
import { scrollBox } from '../lib/table.js';

/** @typedef {{label: import('../lib/dom.js').Content, ranges: Range[]}} Track */

/** The first value after a range, whose own end is included. @param {'dates' | 'serials'} axis @param {string} end */
function after(axis, end) {
  if (axis === 'dates') return new Date(Date.parse(end) + 86_400_000).toISOString().replace(/^\+0*|T.*/g, '');
  const digits = /\d+$/.exec(end)?.[0];
  return digits ? end.slice(0, -digits.length) + String(BigInt(digits) + 1n).padStart(digits.length, '0') : `${end}+`;
}

/**
 * @param {'dates' | 'serials'} axis
 * @param {Track[]} tracks The usages at one position.
 * @param {{gap: boolean, overlap: boolean}} faults What the audit found. It also weighs conditions and substitutes, so
 *   ranges that merely cross are not marked.
 */
export function timeline(axis, tracks, faults) {
  const cuts = tracks.flatMap(({ ranges }) => ranges).flatMap(({ start, end }) => [start, end && after(axis, end)])
    .filter((cut) => typeof cut === 'string').sort(naturally)
    .filter((cut, index, all) => index === 0 || naturally(cut, all[index - 1]) !== 0);
  // Stretch 0 lies before the first cut, and stretch n begins at cut n - 1.
  const stretchAt = (/** @type {string} */ value) => cuts.findIndex((cut) => naturally(cut, value) === 0) + 1;
  /** @param {Range} range */
  const span = ({ start, end }) => [start ? stretchAt(start) : 0, end ? stretchAt(after(axis, end)) : cuts.length + 1];
  /** @param {HTMLElement} element @param {number[]} stretches @param {number | string} row */
  const place = (element, [from, to], row) => styled(element, { 'grid-column': `${from + 2} / ${to + 2}`, 'grid-row': row });

  const spans = tracks.map(({ ranges }) => ranges.map(span));
  const cover = Array.from({ length: cuts.length + 1 }, (_, stretch) =>
    spans.filter((track) => track.some(([from, to]) => from <= stretch && stretch < to)).length);
  const shading = cover.map((count, stretch) => {
    const isGap = count === 0 && cover.slice(0, stretch).some(Boolean) && cover.slice(stretch).some(Boolean);
    const fault = isGap && faults.gap ? 'gap' : count > 1 && faults.overlap && 'overlap';
    return fault && place(h('div', { class: `fault ${fault}` }, fault), [stretch, stretch + 1], `2 / ${tracks.length + 3}`);
  });
  const grid = h('div', { class: 'timeline' },
    cuts.map((cut, index) => place(h('div', { class: 'cut' }, cut), [index + 1, index + 2], `1 / ${tracks.length + 3}`)),
    shading,
    tracks.map(({ label, ranges }, index) => [
      place(h('div', { class: 'track' }, label), [-1, 0], index + 2),
      ...ranges.map((range) =>
        place(h('div', { class: `range${range.start ? '' : ' no-start'}${range.end ? '' : ' no-end'}` }, rangeText(range)), span(range), index + 2)),
    ]));
  return scrollBox(styled(grid, { '--before': cover[0] > 0 ? 'minmax(80px, 1fr)' : '0', '--cuts': Math.max(cuts.length, 1), '--tracks': tracks.length }));
}
