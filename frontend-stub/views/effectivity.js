// When each of an assembly's own usages applies, position by position.

/** @import {Effectivity, Finding, Query, Subject, Usage} from '../lib/types.js' */
import { get, identify, list } from '../lib/api.js';
import { bullets, empty, h, muted, notice } from '../lib/dom.js';
import { configurationOf } from '../lib/effectivities.js';
import { partLink } from '../lib/parts.js';
import { timeline } from './timeline.js';

/** @typedef {{usage: Usage, effectivities: Effectivity[]} & Awaited<ReturnType<typeof identify>>} Limited */

const MOST_RECORDS = 10_000;
const MOST_USAGES = 200;

/** The usages that have effectivities, or null if there are too many to draw them all. @param {Subject} subject */
async function limitedUsages({ definition, moment }) {
  const [usages, everywhere] = await Promise.all([
    get('/usages', { parent_id: definition.id, limit: MOST_RECORDS }, moment),
    get('/effectivities', { limit: MOST_RECORDS }, moment),
  ]);
  // Effectivities are listed by usage and not by assembly, so one list of all is far cheaper while it fits a page.
  if (usages.next || (everywhere.next && usages.items.length > MOST_USAGES)) return null;
  /** @type {Effectivity[]} */
  const all = everywhere.next
    ? (await Promise.all(usages.items.map((/** @type {Usage} */ { id }) => list('/effectivities', { usage_id: id }, moment)))).flat()
    : everywhere.items;
  const ids = new Set(all.map(({ usage_id }) => usage_id));
  /** @type {Usage[]} */
  const limited = usages.items.filter((/** @type {Usage} */ { id }) => ids.has(id));
  if (limited.length > MOST_USAGES) return null;
  return Promise.all(limited.map(async (usage) =>
    ({ usage, effectivities: all.filter(({ usage_id }) => usage_id === usage.id), ...(await identify(usage.child_id, moment)) })));
}

/** @param {Limited} limited */
const usageLabel = ({ usage, product, version }) =>
  h('span', {}, partLink({ definition_id: usage.child_id, number: product.number }), ' ', muted(version.revision, usage.condition && ` if ${usage.condition}`));

/** @param {Limited[]} usages The usages at one position. @param {Finding[]} findings @param {Query} moment */
async function position(usages, findings, moment) {
  const own = findings.filter(({ usage_ids }) => usages.some(({ usage }) => usage_ids.includes(usage.id)));
  const faults = { gap: own.some(({ code }) => code.endsWith('gap')), overlap: own.some(({ code }) => code.endsWith('overlap')) };
  const designs = new Set(usages.flatMap(({ effectivities }) => effectivities.map((each) => each.configuration_design_id)));
  /** @type {import('../lib/dom.js').Leaf[]} */
  const drawings = [];
  for (const design of designs) {
    const scope = design === null ? '' : ` in ${await configurationOf(design, moment)}`;
    const scoped = usages.map((limited) => ({ limited, all: limited.effectivities.filter((each) => each.configuration_design_id === design) }));
    for (const axis of /** @type {const} */ (['dates', 'serials'])) {
      const tracks = scoped.map(({ limited, all }) => ({ label: usageLabel(limited), ranges: all.flatMap((each) => each[axis] ?? []) }))
        .filter(({ ranges }) => ranges.length > 0);
      if (tracks.length > 0) drawings.push(muted(`By ${axis === 'dates' ? 'date' : 'serial'}${scope}`), timeline(axis, tracks, faults));
    }
    drawings.push(bullets(scoped.flatMap(({ limited, all }) => all.filter(({ dates, serials }) => !dates && !serials)
      .map(({ lot }) => [usageLabel(limited), lot ? `: lot ${lot.number}${scope}` : `: always${scope}`]))));
  }
  const [{ usage, product }] = usages;
  return h('div', { class: 'card stack' }, h('h2', {}, usage.reference_designator ?? product.number), drawings, own.map(({ message }) => notice(message)));
}

/** @param {Subject} subject */
export async function effectivityView(subject) {
  const { definition, product, moment } = subject;
  const [usages, audit] = await Promise.all([limitedUsages(subject), get('/audit', { definition: definition.id, limit: MOST_RECORDS }, moment)]);
  if (!usages) return empty(`${product.number} has too many lines to draw. The audit lists its gaps and overlaps.`);
  /** @type {Finding[]} */
  const findings = audit.findings.filter((/** @type {Finding} */ { code }) => code.startsWith('effectivity'));
  const deeper = findings.filter(({ definition_id }) => definition_id !== definition.id).slice(0, MOST_USAGES);
  /** @type {Map<string | number, Limited[]>} */
  const positions = new Map();
  for (const limited of usages) {
    // As in the audit: a designator, and among usages with none, the versions of one product.
    const key = limited.usage.reference_designator ?? limited.product.id;
    positions.set(key, [...(positions.get(key) ?? []), limited]);
  }
  return [
    usages.length === 0
      ? empty(`No line of ${product.number} itself has an effectivity: a range of dates or serials, or a lot, to which it is limited.`)
      : muted(`An effectivity limits a line to some dates, serials or a lot. These are the lines of ${product.number} itself, whatever the filters. The axis is in order, not to scale.`),
    audit.next && notice('The audit has more findings than were read, so a gap or an overlap may be unmarked.'),
    await Promise.all([...positions.values()].map((atPosition) => position(atPosition, findings, moment))),
    deeper.length > 0 && h('h2', {}, 'Gaps and overlaps further down'),
    bullets(deeper.map((finding) => [partLink(finding, 'effectivity'), ' ', finding.message])),
  ];
}
