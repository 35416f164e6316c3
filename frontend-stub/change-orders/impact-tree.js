// A change order's impact on one top product: the branches of its tree that lead to the change.

/** @import {Bom, Line} from '../lib/types.js' */
/** @import {Impact, Replacement, Succession} from './view.js' */
import { get } from '../lib/api.js';
import { badge, counted, h, muted, styled } from '../lib/dom.js';
import { amount, partLink } from '../lib/parts.js';
import { frame } from '../lib/table.js';

const HEADINGS = [{ title: 'Part', class: 'part' }, { title: 'Name', class: 'below' }, { title: 'Rev' }, { title: 'Each', class: 'right' }, { title: 'What happens', class: 'below' }];
const MOST_ASSEMBLIES = 200;
const MOST_LINES = 10_000;

/** @param {Succession[]} successions @param {{number: string, namespace: string, revision: string}} part */
const successionOf = (successions, { number, namespace, revision }) =>
  successions.find((each) => each.number === number && each.namespace === namespace && each.from_revision === revision);

/** @param {number} top Its definition before the change. @param {Impact} impact @param {Replacement[]} replacements @param {Succession[]} drafts Those that the order names. */
export async function impactTree(top, impact, replacements, drafts) {
  const body = h('tbody');
  /** An assembly is revised once, however many paths lead through it, and so it is drawn open once. */
  const opened = new Set();

  /** @param {number} level @param {import('../lib/dom.js').Content[]} cells @param {string} [classes] */
  function addRow(level, cells, classes) {
    const tds = cells.map((cell, index) => h('td', { class: `${HEADINGS[index].class ?? ''} bare`, colspan: cells.length === 1 && HEADINGS.length }, cell));
    body.append(styled(h('tr', { class: classes }, tds), { '--level': level }));
  }

  /** @param {Bom['root'] | Line} part @param {number} level @returns {Promise<boolean>} Whether the order touches it. */
  async function draw(part, level) {
    const replacement = replacements.find(({ from }) => from.definition_id === part.definition_id);
    const revised = successionOf(impact.assemblies, part);
    const draft = drafts.find(({ number, namespace, to_revision }) => number === part.number && namespace === part.namespace && to_revision !== part.revision);
    const each = level > 0 && amount(part.quantity, 'undecided' in part && part.undecided);
    if (replacement) {
      const { to } = replacement;
      addRow(level, [partLink(part), part.name, part.revision, each, badge('goes', 'bad')], 'goes');
      addRow(level, [partLink(to, 'part'), to.name, to.revision, muted('the same'), badge('comes', 'good')], 'comes');
      return true;
    }
    const successor = revised ?? draft;
    if (!successor) return false;
    const isOpen = revised && !opened.has(part.definition_id) && opened.size < MOST_ASSEMBLIES;
    const what = revised ? [badge('new revision', 'warn'), !isOpen && muted(opened.has(part.definition_id) ? 'as above' : 'not drawn further')] : badge('its draft is released', 'good');
    addRow(level, [partLink(part), part.name, [part.revision, ' → ', h('strong', {}, successor.to_revision)], each, what]);
    if (isOpen) await drawLines(part.definition_id, level + 1);
    return true;
  }

  /** @param {number} definition @param {number} level */
  async function drawLines(definition, level) {
    opened.add(definition);
    /** @type {Bom} */
    const { lines, next } = await get('/bom', { definition, depth: 1, stock: true, promissory: true, limit: MOST_LINES });
    let untouched = 0;
    for (const line of lines) {
      const standIns = [...new Map(line.substitutes?.map((each) => [each.definition_id, each])).values()];
      if (!(await draw(line, level))) untouched++;
      for (const standIn of standIns) await draw({ ...standIn, name: `substitute for ${line.number}`, chosen_by: '' }, level);
    }
    if (untouched > 0 || next) addRow(level, [muted(next ? 'and more lines than are drawn' : `${counted(untouched, 'other line')} unchanged`)]);
  }

  await draw((await get('/bom', { definition: top, depth: 1, limit: 1 })).root, 0);
  return body.rows.length > 0 && frame(HEADINGS, body, { 'aria-label': 'Impact' });
}
