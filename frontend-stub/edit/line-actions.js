// The buttons at the end of a line. A draft's line is edited in its table, and a released one by a change order.

/** @import {PlacedLine} from '../bom/tree-rows.js' */
/** @import {Subject} from '../lib/types.js' */
import { replacePart } from '../change-orders/start.js';
import { identify } from '../lib/api.js';
import { actionButton } from '../lib/dialogs.js';
import { sheetLink } from '../sheet/unsaved.js';
import { editLine } from './line.js';

/** @param {Subject} subject @param {PlacedLine} line */
export function lineActions(subject, line) {
  const parent = line.above.at(-1) ?? { definition_id: subject.definition.id, state: subject.version.state };
  /** @param {string} verb */
  const attributes = (verb) => ({ class: 'quiet', 'aria-label': `${verb} ${line.number}`, id: `${verb.replace(' ', '-')}-${[...line.above, line].map((each) => each.usage_ids[0]).join('-')}` });
  const replace = async () => replacePart(await identify(line.definition_id), subject.version.state === 'released' ? subject : null);
  return [
    parent.state === 'draft' && !line.stock && sheetLink(parent.definition_id, 'Edit', attributes('Edit'), line.usage_ids[0]),
    parent.state === 'released' && actionButton('Change', replace, attributes('Change')),
    actionButton('More', () => editLine(subject, line), attributes('More about')),
  ];
}
