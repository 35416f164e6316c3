// The structure around a part, drawn from left to right: its parents, itself, and two levels below.

/** @import {Line, Subject} from '../lib/types.js' */
import { get } from '../lib/api.js';
import { empty, muted, notice, svg } from '../lib/dom.js';
import { amountText } from '../lib/parts.js';
import { partHref } from '../lib/route.js';
import { scrollBox } from '../lib/table.js';

/** @typedef {{part: {definition_id: number, number: string, name: string, revision: string}, column: number, row: number, label?: string, undecided?: boolean}} Box */

const [WIDTH, HEIGHT, COLUMN, ROW] = [220, 38, 290, 46];
const MOST_LINES = 80;
const MOST_PARENTS = 20;

/** @param {string} text @param {number} length */
const clip = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

/** @param {Line} line */
const quantityLabel = (line) => amountText(line.quantity) + (line.undecided ? ' ?' : '');

/** @param {Box} box @param {boolean} isSubject */
function drawBox({ part, column, row, label, undecided }, isSubject) {
  const [x, y] = [column * COLUMN + 1, row * ROW + 1];
  return svg('a', { href: partHref(part.definition_id, 'graph'), class: `node${isSubject ? ' subject' : ''}${undecided ? ' open' : ''}` },
    svg('title', {}, `${part.number}, revision ${part.revision}: ${part.name}`),
    svg('rect', { x, y, width: WIDTH, height: HEIGHT, rx: 6 }),
    svg('text', { x: x + 9, y: y + 16, class: 'strong' }, clip(part.number, 24 - Math.min(label?.length ?? 0, 14))),
    svg('text', { x: x + WIDTH - 9, y: y + 16, 'text-anchor': 'end' }, label && (label.length > 14 ? '…' : label)),
    svg('text', { x: x + 9, y: y + 31, class: 'small' }, clip(`${part.revision} · ${part.name}`, 34)));
}

/** @param {Box} from @param {Box} to @param {boolean} undecided */
function drawEdge(from, to, undecided) {
  const [x1, x2] = [from.column * COLUMN + WIDTH + 1, to.column * COLUMN + 1];
  const [y1, y2] = [from, to].map(({ row }) => row * ROW + HEIGHT / 2 + 1);
  const middle = (x1 + x2) / 2;
  return svg('path', { class: undecided ? 'edge open' : 'edge', d: `M${x1} ${y1}C${middle} ${y1} ${middle} ${y2} ${x2} ${y2}` });
}

/** @param {Subject} subject */
export async function graphView({ filters, counting }) {
  const [twoLevels, above] = await Promise.all([
    get('/bom', counting, { depth: 2, limit: MOST_LINES }),
    get('/where-used', filters, { limit: 1000 }),
  ]);
  // One crowded child must not push its siblings out of the picture.
  const below = twoLevels.next ? await get('/bom', counting, { depth: 1, limit: MOST_LINES }) : twoLevels;
  /** @type {Line[]} */
  const parents = above.lines.filter((/** @type {Line} */ line) => line.level === 1);
  if (parents.length + below.lines.length === 0) return empty('This part has no parent and no child.');

  /** @type {Box} */
  const centre = { part: below.root, column: parents.length > 0 ? 1 : 0, row: 0 };
  const boxes = [centre];
  const edges = [];
  const ancestors = [centre];
  let [row, previousLevel] = [0, 0];
  for (const line of /** @type {Line[]} */ (below.lines)) {
    // A first child sits beside its parent, and each later one on a row of its own.
    if (line.level <= previousLevel) row++;
    previousLevel = line.level;
    const box = { part: line, column: centre.column + line.level, row, label: quantityLabel(line), undecided: line.undecided };
    ancestors[line.level] = box;
    boxes.push(box);
    edges.push(drawEdge(ancestors[line.level - 1], box, line.undecided));
  }
  parents.slice(0, MOST_PARENTS).forEach((line, index) => {
    const indirect = line.substitute || line.alternate || line.stock || line.promissory;
    const use = line.substitute ? 'substitute' : line.alternate ? 'alternate' : line.stock ? 'raw material' : 'planned';
    const box = { part: line, column: 0, row: index, label: indirect ? use : `needs ${quantityLabel(line)}`, undecided: line.undecided };
    boxes.push(box);
    edges.push(drawEdge(box, centre, line.undecided));
  });

  const width = Math.max(...boxes.map((box) => box.column)) * COLUMN + WIDTH + 2;
  const height = Math.max(...boxes.map((box) => box.row)) * ROW + HEIGHT + 2;
  const drawing = scrollBox(
    svg('svg', { class: 'graph', width, height, role: 'group', 'aria-label': 'Structure' }, edges, boxes.map((box) => drawBox(box, box === centre))), 'card overflows');
  // A narrow window starts at the subject, once the drawing is on the page.
  requestAnimationFrame(() => drawing.scrollTo({ left: centre.column * COLUMN + (WIDTH - drawing.clientWidth) / 2 }));
  return [
    (below.next || above.next || parents.length > MOST_PARENTS) && notice('There are more parts than can be drawn. The tree and where-used have them all.'),
    muted('Parents are on the left, with what one needs over all its levels. Children are on the right, with their quantity in one parent. Dashed is undecided.'),
    drawing,
  ];
}
