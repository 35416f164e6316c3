// Mates, and the alterations of a package.

/** @import {Amount, Part, Subject} from '../lib/types.js' */
import { get, list } from '../lib/api.js';
import { badge, empty, h, muted, words } from '../lib/dom.js';
import { amountText, partLink } from '../lib/parts.js';
import { table } from '../lib/table.js';
import { answerTable } from './lists.js';

/**
 * @typedef {Part & {feature: string}} MateSide
 * @typedef {{name: string, scope: string, relating: MateSide, related: MateSide, representation?: {kind?: string},
 *   undecided: boolean}} Mate
 * @typedef {{definition_id: number, number: string, original_id?: number, geometric_status?: string,
 *   external_geometric_status?: string, terminal_separation?: Amount,
 *   terminals: {name: string, original_name?: string, changes: string[]}[]}} PackageStep
 */

/** @param {MateSide} side */
const mateSide = (side) => [partLink(side), ' ', muted(side.feature)];

/** @param {Subject} subject */
export function matesView(subject) {
  /** @type {import('../lib/table.js').Column<Mate>[]} */
  const columns = [
    { title: 'Mate', cell: (mate) => [mate.name, ' ', mate.undecided && badge('undecided', 'warn')] },
    { title: 'Of', cell: (mate) => mateSide(mate.relating) },
    { title: 'With', cell: (mate) => mateSide(mate.related) },
    { title: 'Kind', cell: (mate) => words(mate.representation?.kind ?? '') },
    { title: 'Scope', cell: (mate) => mate.scope, class: 'optional' },
  ];
  const about = 'Where this part meets another, and where the parts inside it meet.';
  return answerTable(subject, { name: 'mates', path: '/mates', query: subject.filters, about, none: 'There are no mates here.', columns });
}

/** @param {PackageStep} step */
function packageStep(step) {
  const status = step.geometric_status ?? step.external_geometric_status;
  const facts = [status && words(status), step.terminal_separation && `terminals ${amountText(step.terminal_separation)} apart`];
  return h('div', { class: 'stack' },
    h('h3', {}, partLink(step, 'package'), ' ', badge(step.original_id ? 'altered' : 'original'), muted(facts.filter(Boolean).join(' · '))),
    step.terminals.length > 0 && table([
      { title: 'Terminal', cell: (terminal) => terminal.name },
      { title: 'Was', cell: (terminal) => terminal.original_name },
      { title: 'Alterations', cell: (terminal) => terminal.changes.join(', ') || muted('none') },
    ], step.terminals));
}

/** @param {Subject} subject */
export async function packageView({ definition, moment }) {
  const [found] = await list('/packages', { definition_id: definition.id }, moment);
  if (!found) return empty('This part is no package.');
  /** @type {{chain: PackageStep[], derived: PackageStep[]}} */
  const { chain, derived } = await get(`/packages/${found.id}/lineage`, moment);
  return [
    h('h2', {}, 'From this package back to the original'),
    chain.map(packageStep),
    derived.length > 0 && h('h2', {}, 'Made from it'),
    derived.map(packageStep),
  ];
}
