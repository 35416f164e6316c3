// The frame around every view of one product: its heading, the filters and the tabs.

/** @import {Definition, Subject} from '../lib/types.js' */
import { flatView } from '../bom/flat.js';
import { treeView } from '../bom/tree.js';
import { releaseByOrder, replacePart } from '../change-orders/start.js';
import { release, revise } from '../edit/lifecycle.js';
import { historyView } from '../history/part.js';
import { ApiError, get, list } from '../lib/api.js';
import { actionButton } from '../lib/dialogs.js';
import { h, later, muted, notice } from '../lib/dom.js';
import { choice } from '../lib/forms.js';
import { cutInText, stateBadge } from '../lib/parts.js';
import { changeParams, currentRoute, href } from '../lib/route.js';
import { mayActAs } from '../lib/token.js';
import { orderView } from '../order/view.js';
import { partView } from '../part/view.js';
import { sheetView } from '../sheet/view.js';
import { variantsView } from '../variants/view.js';
import { compareView } from '../views/compare.js';
import { effectivityView } from '../views/effectivity.js';
import { graphView } from '../views/graph.js';
import { auditView, occurrencesView, whereUsedView } from '../views/lists.js';
import { matesView, packageView } from '../views/modules.js';
import { rollupView } from '../views/rollup.js';
import { filterBar } from './filter-bar.js';
import { newerDraft } from './newer-draft.js';
import { isOfSubject, loadSubject, revisionNotices } from './subject.js';

/**
 * `takes` matches the parameters of that view alone. A view with `exists` gets its tab only where it has something to
 * show, and one with `within` shares another's. One that is `unfiltered` has no filter bar.
 * @type {Record<string, {title: string, draw: (subject: Subject) => Promise<import('../lib/dom.js').Content>,
 *   takes?: RegExp, exists?: (subject: Subject) => Promise<boolean>, within?: string, unfiltered?: boolean}>}
 */
const VIEWS = {
  tree: { title: 'Tree', draw: treeView, takes: /^(q|sort)$/ },
  edit: { title: 'Edit lines', draw: sheetView, takes: /^line$/, within: 'tree', unfiltered: true },
  flat: { title: 'Flat', draw: flatView, takes: /^(q|sort|leaf)$/ },
  part: { title: 'Part', draw: partView },
  order: { title: 'Order', draw: orderView, takes: /^last_serial$/ },
  'where-used': { title: 'Where used', draw: whereUsedView },
  rollup: { title: 'Roll-up', draw: rollupView, takes: /^(property|own)$/ },
  compare: { title: 'Compare', draw: compareView, takes: /^(from|to)(_(serial|date|baseline))?$/ },
  history: { title: 'History', draw: historyView },
  variants: { title: 'Variants', draw: variantsView },
  effectivity: { title: 'Effectivity', draw: effectivityView },
  graph: { title: 'Graph', draw: graphView },
  occurrences: { title: 'Occurrences', draw: occurrencesView },
  audit: { title: 'Audit', draw: auditView },
  mates: {
    title: 'Mates',
    draw: matesView,
    // The first question is cheap, and spares most servers a walk through the whole structure.
    exists: async ({ definition }) =>
      (await list('/assembly-feature-relationships', { limit: 1 })).length > 0 &&
      (await get('/mates', { definition: definition.id, limit: 1 })).lines.length > 0,
  },
  package: {
    title: 'Package',
    draw: packageView,
    exists: async ({ definition }) => (await list('/packages', { definition_id: definition.id })).length > 0,
  },
};

/** @param {string} view */
export const isProductView = (view) => Object.hasOwn(VIEWS, view);

/** @param {number | string} definition */
const showDefinition = (definition) => changeParams({ definition, product: null, namespace: null, revision: null, view: null });

/** @param {Subject} subject */
async function viewChoice({ definition }) {
  /** @type {Definition[]} */
  const definitions = await list('/definitions', { version_id: definition.version_id });
  /** @param {Event} event */
  const onchange = (event) => showDefinition(/** @type {HTMLSelectElement} */ (event.target).value);
  return definitions.length > 1 && choice('View', 'view', definitions.map(({ id, view }) => [id, view]), definition.id, { id: 'view', onchange });
}

/** @param {Subject} subject */
function revisionChoice({ versions, definition }) {
  /** @param {Event} event */
  async function onchange(event) {
    /** @type {Definition[]} */
    const definitions = await list('/definitions', { version_id: /** @type {HTMLSelectElement} */ (event.target).value });
    const chosen = definitions.find(({ view }) => view === definition.view) ?? definitions[0];
    if (chosen) showDefinition(chosen.id);
  }
  const options = versions.map(({ id, revision }) => [id, revision]);
  return choice('Revision', 'version', options, definition.version_id, { id: 'revision', onchange });
}

/** @param {Subject} subject */
function lifecycleButtons(subject) {
  const { version, versions } = subject;
  if (version.state !== 'draft') {
    return [actionButton('Revise', () => revise(subject)), actionButton('Start a change order', () => replacePart(subject, null))];
  }
  return [
    mayActAs('releaser') && actionButton('Release', () => release(subject)),
    actionButton('Revise', () => revise(subject)),
    versions.some(({ state }) => state !== 'draft') && actionButton('Start a change order', () => releaseByOrder(subject)),
  ];
}

/** @param {Subject} subject */
async function heading(subject) {
  const { product, version, versions, moment, editable } = subject;
  // The hint is not worth failing the page for.
  const [views, draft] = await Promise.all([viewChoice(subject), version.state === 'draft' ? null : newerDraft(product, versions, moment).catch(() => null)]);
  const cutIn = cutInText(version.in_force_from);
  return h('div', { class: 'heading' },
    h('div', {},
      h('h1', {}, product.number, ' ', product.name !== product.number && muted(product.name)),
      muted(product.namespace, ' · ', product.kind, cutIn && ` · built from ${cutIn}`)),
    h('div', { class: 'actions' },
      draft && h('a', { href: href(currentRoute().view, { definition: draft.definition_id }, moment) }, `Newer draft ${draft.revision}`),
      views,
      revisionChoice(subject),
      stateBadge(version.state),
      editable && lifecycleButtons(subject)));
}

/** @param {Subject} subject @param {string} current */
function tabs(subject, current) {
  /** @type {Promise<unknown>[]} */
  const lookups = [];
  const links = Object.entries(VIEWS).filter(([, { within }]) => !within).map(([view, { title, exists }]) => {
    const link = h('a', { id: `tab-${view}`, href: href(view, subject.address), 'aria-current': view === current && 'page' }, title);
    if (exists && view !== current) {
      link.hidden = true;
      lookups.push(exists(subject).catch(() => true).then((found) => (link.hidden = !found)));
    }
    return link;
  });
  // No view waits for those, so the bar says that tabs may still appear.
  const bar = h('nav', { class: 'tabs', 'aria-label': 'Views', 'aria-busy': 'true' }, links);
  Promise.all(lookups).then(() => bar.removeAttribute('aria-busy'));
  return bar;
}

/** @param {{view: string, params: URLSearchParams}} route */
export async function productPage({ view, params }) {
  // As in the API, a misspelt filter must never give an unfiltered BOM.
  const unknown = [...params.keys()].find((name) => !isOfSubject(name) && !VIEWS[view].takes?.test(name));
  if (unknown !== undefined) throw new ApiError({ status: 400, detail: `The address has an unknown parameter: ${unknown}.` });
  const subject = await loadSubject(params);
  const [top, filters, notices] = await Promise.all([heading(subject), !VIEWS[view].unfiltered && filterBar(subject), revisionNotices(subject)]);
  return h('div', { class: 'stack' },
    top,
    filters,
    tabs(subject, VIEWS[view].within ?? view),
    notices,
    subject.moment.size > 0 && notice('This is the structure as it was. It cannot be edited.'),
    h('section', { class: 'view', 'aria-label': VIEWS[view].title }, later(() => VIEWS[view].draw(subject))));
}
