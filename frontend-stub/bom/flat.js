// Each part once, with its total. The server searches and sorts it.

/** @import {Subject} from '../lib/types.js' */
import { merge } from '../lib/api.js';
import { badge } from '../lib/dom.js';
import { checkbox } from '../lib/forms.js';
import { notes, partLink } from '../lib/parts.js';
import { changeParams, pick } from '../lib/route.js';
import { answerTable } from '../views/lists.js';
import { stateCells } from './annotations.js';
import { bomColumns } from './columns.js';
import { searchField } from './search.js';

/** @param {Subject} subject */
export function flatView(subject) {
  const { params, counting } = subject;
  const { stateCell, status } = stateCells(subject);
  const { columns, picker, query } = bomColumns(subject, {
    flat: true,
    stateCell,
    partCell: (line) => partLink(line),
    remarks: (line) => [!line.leaf && badge('assembly'), notes(line)],
  });
  const onlyLeaves = params.get('leaf') === 'true';
  return answerTable(subject, {
    name: 'flat',
    path: '/bom',
    query: merge(counting, query, pick(params, /^(q|sort|leaf)$/), { shape: 'flat' }),
    controls: [
      searchField(subject),
      picker,
      checkbox('Without assemblies', { id: 'leaf', checked: onlyLeaves, onchange: () => changeParams({ leaf: onlyLeaves ? null : true }) }),
      status,
    ],
    about: 'Each part once, with its total. An assembly’s contents have lines of their own.',
    none: params.has('q') ? 'No part below this one matches.' : 'There is no part below this one.',
    columns,
  });
}
