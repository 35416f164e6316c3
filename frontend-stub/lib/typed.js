// Reads what people type. Numbers stay strings, and what could mean two things is refused with a message for the user.

/** @import {Amount} from './types.js' */

const MEASURE = /^(-?(?:\d+(?:\.\d+)?|\.\d+))\s*((?![eE]\d)[\p{L}%°][\p{L}/^²³]*[23]?)?$/u;
const RANGE = /^(\D+)(\d{1,9})\s*(?:-|–|\.\.|~)\s*(\1)?(\d{1,9})$/;
const MOST_DESIGNATORS = 5000;

/** `2.5 kg`, or `2.5` with no unit. @param {string} text @returns {{value: string, unit?: string} | null} */
export function measureIn(text) {
  const [, value, unit] = MEASURE.exec(text.trim()) ?? [];
  return value ? { value: value.replace(/^(-?)\./, '$10.'), unit } : null;
}

/** @param {string} text @param {string} ownUnit The unit of a bare number. @returns {Amount} */
export function readMeasure(text, ownUnit) {
  const measure = measureIn(text);
  // "1,500" is one and a half to some, and fifteen hundred to others.
  if (!measure) throw new Error('Write a number such as 2.5 or 2.5 m, with a point and no comma.');
  return { value: measure.value, unit: measure.unit ?? ownUnit };
}

/** @param {string} text */
export function readDecimal(text) {
  const measure = measureIn(text);
  if (!measure || measure.unit) throw new Error('Write a plain number such as 2.5, with a point and no comma.');
  return measure.value;
}

/** A measure, or words such as "as required". @param {string} text @param {string} ownUnit @returns {Amount} */
export const readQuantity = (text, ownUnit) => (/\p{N}/u.test(text) ? readMeasure(text, ownUnit) : { text: text.trim() });

/** As `readQuantity` reads it back. @param {Amount | null} quantity */
export const quantityText = (quantity) => quantity?.text ?? `${quantity?.value ?? 1} ${quantity?.unit ?? 'ea'}`;

/** @param {string} word */
function spelledOut(word) {
  const [, prefix, first, , last] = RANGE.exec(word) ?? [];
  const count = Number(last) - Number(first) + 1;
  if (!(count > 1)) return [word];
  if (count > MOST_DESIGNATORS) throw new Error(`${word} is more than ${MOST_DESIGNATORS} designators.`);
  return Array.from({ length: count }, (_, step) => prefix + String(Number(first) + step).padStart(first.length, '0'));
}

/**
 * `C1, C2 C5-C7` is five, and `left front` is one. As in an import, only the quantity tells whether `J1-2` is a range.
 * @param {string} text @param {string} [quantity]
 */
export function readDesignators(text, quantity) {
  const items = text.split(/[,;\n]/).map((item) => item.trim()).filter(Boolean);
  const areNames = quantity === String(items.length) && !items.some((item) => RANGE.exec(item)?.[3]);
  const all = areNames ? items : items.flatMap((item) => {
    const words = item.split(/\s+/);
    return (words.every((word) => /\d/.test(word) && /\p{L}/u.test(word)) ? words : [item]).flatMap(spelledOut);
  });
  const seen = new Set();
  for (const designator of all) {
    if (seen.has(designator)) throw new Error(`${designator} is named twice.`);
    seen.add(designator);
  }
  return all;
}

/** The rows that a spreadsheet puts on the clipboard. It quotes a cell that holds a line break. @param {string} text */
export function readPastedRows(text) {
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n|$)/g)) {
    rows[rows.length - 1].push((quoted?.replaceAll('""', '"').replace(/\s*\n\s*/g, ' ') ?? plain).trim());
    if (end === '') break;
    if (end !== '\t') rows.push([]);
  }
  return rows.filter((cells) => cells.some(Boolean));
}
