// Puts the lines of one level in order. The server sorts only a flat list.

/** @import {Line} from '../lib/types.js' */
/** @import {BomColumn} from './columns.js' */
import { valueText } from '../lib/parts.js';

export const naturally = new Intl.Collator('en', { numeric: true, sensitivity: 'accent' }).compare;

/** Amounts go by unit and then by size, since the page converts no unit. The floats only order, and are never shown. @param {any} a @param {any} b */
function compare(a, b) {
  if (a.value == null || b.value == null) return Number(a.value == null) - Number(b.value == null) || naturally(valueText(a), valueText(b));
  return naturally(a.unit, b.unit) || Number(a.value) - Number(b.value);
}

/** Lines with no value come last either way. @param {Line[]} lines @param {BomColumn} column @param {boolean} descending */
export function sorted(lines, { value }, descending) {
  const hasValue = (/** @type {Line} */ line) => valueText(value(line)) !== '';
  const inOrder = lines.filter(hasValue).sort((a, b) => compare(value(a), value(b)) * (descending ? -1 : 1));
  return [...inOrder, ...lines.filter((line) => !hasValue(line))];
}
