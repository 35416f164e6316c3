// The columns of the table of lines, and where pasted cells go among them.

/** @import {Cells} from './rows.js' */

/** `header` matches the titles that other spreadsheets give it. @type {{name: keyof Cells, title: string, header: RegExp}[]} */
export const COLUMNS = [
  { name: 'number', title: 'Part', header: /^(part|part ?(number|no\.?)|number|i?pn|p\/n)$/i },
  { name: 'quantity', title: 'Quantity', header: /^(quantity|qty\.?)$/i },
  { name: 'designators', title: 'Designators', header: /^((reference )?designators?|references?|refs?|ref ?des)$/i },
  { name: 'name', title: 'Name', header: /^(name|part name|description)$/i },
  { name: 'revision', title: 'Rev', header: /^(rev\.?|revision)$/i },
  { name: 'find_number', title: 'Find', header: /^(find|item)( ?(no\.?|number))?$/i },
  { name: 'note', title: 'Note', header: /^(notes?|remarks?)$/i },
];
const UNIT_HEADER = /^(units?|uom)$/i;

/**
 * Under a row of headers, each column goes where its header says. Without one, cells fill to the right, as in a spreadsheet.
 * @param {string[][]} pasted @param {keyof Cells} start The column of the cursor.
 * @returns {{rows: Partial<Cells>[], leftOut: string[]}}
 */
export function placePasted(pasted, start) {
  const [first] = pasted;
  const byHeader = first.map((text) => COLUMNS.find(({ header }) => header.test(text))?.name).map((name, index, all) => (all.indexOf(name) === index ? name : undefined));
  const hasHeaders = byHeader.includes('number') && byHeader.filter(Boolean).length > 1;
  const names = hasHeaders ? byHeader : COLUMNS.slice(COLUMNS.findIndex(({ name }) => name === start)).map(({ name }) => name);
  // Left out, a unit would turn 250 mm into 250 of something else.
  const unitAt = hasHeaders && names.includes('quantity') ? first.findIndex((text) => UNIT_HEADER.test(text)) : -1;
  const leftOut = new Set();
  const rows = pasted.slice(hasHeaders ? 1 : 0).map((texts) => {
    /** @type {Partial<Cells>} */
    const cells = {};
    texts.forEach((text, index) => {
      const name = names[index];
      if (name) cells[name] = text;
      else if (text && index !== unitAt) leftOut.add((hasHeaders && first[index]) || `column ${index + 1}`);
    });
    if (texts[unitAt] && /\d/.test(cells.quantity ?? '')) cells.quantity += ` ${texts[unitAt]}`;
    return cells;
  });
  return { rows, leftOut: [...leftOut] };
}
