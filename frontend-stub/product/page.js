// The frame around every view of one product: its heading, the filters and the tabs.

/** @import {Definition, Subject, Version} from '../lib/types.js' */
import { release, revise } from '../edit/product.js';
import { addUsage } from '../edit/usage.js';
import { get, list } from '../lib/api.js';
import { h, later, muted, notice } from '../lib/dom.js';
import { actionButton, choice } from '../lib/forms.js';
import { amountText, stateBadge } from '../lib/parts.js';
import { changeParams, href } from '../lib/route.js';
import { mayActAs } from '../lib/token.js';
import { compareView } from '../views/compare.js';
import { effectivityView } from '../views/effectivity.js';
import { graphView } from '../views/graph.js';
import { historyView } from '../views/history.js';
import { auditView, flatView, occurrencesView, whereUsedView } from '../views/lists.js';
import { matesView, packageView } from '../views/modules.js';
import { rollupView } from '../views/rollup.js';
import { treeView } from '../views/tree.js';
import { filterBar } from './filter-bar.js';
import { isOfSubject, loadSubject, revisionNotices } from './subject.js';

const OF_ONE_VIEW = /^(property|own|from|to|(from|to)_(serial|date|baseline))$/;

/**
 * A view with `exists` gets its tab only where it has something to show.
 * @type {Record<string, {title: string, draw: (subject: Subject) => Promise<import('../lib/dom.js').Content>,
 *   exists?: (subject: Subject) => Promise<boolean>}>}
 */
const VIEWS = {
  tree: { title: 'Tree', draw: treeView },
  flat: { title: 'Flat', draw: flatView },
  occurrences: { title: 'Occurrences', draw: occurrencesView },
  'where-used': { title: 'Where used', draw: whereUsedView },
  graph: { title: 'Graph', draw: graphView },
  rollup: { title: 'Roll-up', draw: rollupView },
  effectivity: { title: 'Effectivity', draw: effectivityView },
  compare: { title: 'Compare', draw: compareView },
  history: { title: 'History', draw: historyView },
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
async function revisionChoice({ product, definition }) {
  /** @type {Version[]} */
  const versions = await list('/versions', { product_id: product.id });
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
async function heading(subject) {
  const { product, version, definition, editable } = subject;
  const isDraft = version.state === 'draft';
  const properties = Object.entries(definition.properties).slice(0, 6)
    .map(([name, value]) => `${name} ${typeof value === 'string' ? value : amountText(value)}`);
  return h('div', { class: 'heading' },
    h('div', {},
      h('h1', {}, product.number, ' ', product.name !== product.number && muted(product.name)),
      muted([product.namespace, product.kind, `${definition.view} view`, ...properties].join(' · '))),
    h('div', { class: 'actions' },
      await Promise.all([viewChoice(subject), revisionChoice(subject)]),
      stateBadge(version.state),
      editable && isDraft && actionButton('Add usage', () => addUsage(subject), { id: 'add-usage' }),
      editable && isDraft && mayActAs('releaser') && actionButton('Release', () => release(subject)),
      editable && actionButton('Revise', () => revise(subject))));
}

/** @param {Subject} subject @param {string} current */
function tabs(subject, current) {
  const links = Object.entries(VIEWS).map(([view, { title, exists }]) => {
    const link = h('a', { id: `tab-${view}`, href: href(view, subject.address), 'aria-current': view === current && 'page' }, title);
    if (exists && view !== current) {
      link.hidden = true;
      exists(subject).catch(() => true).then((found) => (link.hidden = !found));
    }
    return link;
  });
  return h('nav', { class: 'tabs', 'aria-label': 'Views' }, links);
}

/** @param {{view: string, params: URLSearchParams}} route */
export async function productPage({ view, params }) {
  // As in the API, a misspelt filter must never give an unfiltered BOM.
  const unknown = [...params.keys()].find((name) => !isOfSubject(name) && !OF_ONE_VIEW.test(name));
  if (unknown !== undefined) return h('div', { class: 'problem', role: 'alert' }, `The address has an unknown parameter: ${unknown}.`);
  const subject = await loadSubject(params);
  const [top, filters, notices] = await Promise.all([heading(subject), filterBar(subject), revisionNotices(subject)]);
  return h('div', { class: 'stack' },
    top,
    filters,
    tabs(subject, view),
    notices,
    subject.moment.size > 0 && notice('This is the structure as it was. It cannot be edited.'),
    h('section', { class: 'view', 'aria-label': VIEWS[view].title }, later(() => VIEWS[view].draw(subject))));
}
