// The filters that resolve a structure. Applying them changes the address.

/** @import {Subject} from '../lib/types.js' */
import { list, merge } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { checkbox, choice, field, form } from '../lib/forms.js';
import { changeParams, currentRoute, go, href } from '../lib/route.js';
import { featurePanel } from '../variants/configurator.js';
import { familiesOf } from '../variants/families.js';

const OF_THE_PART = ['definition', 'product', 'namespace', 'revision', 'view'];
const FIELDS = ['configuration', 'date', 'serial', 'lot', 'baseline', 'build', 'stock'];

/** @param {string} label @param {string} name @param {string[]} known @param {string | null} chosen @param {string} none */
function pickOne(label, name, known, chosen, none) {
  const values = [...new Set(chosen ? [...known, chosen] : known)];
  /** @param {Event} event */
  const onchange = (event) => /** @type {HTMLSelectElement} */ (event.target).form?.requestSubmit();
  return choice(label, name, [['', none], ...values.map((value) => [value, value])], chosen, { id: `filter-${name}`, onchange });
}

/** The filters in force that have no field. @param {URLSearchParams} filters */
function withoutField(filters) {
  const isFirstOfField = (/** @type {string} */ name, /** @type {string} */ value) => FIELDS.includes(name) && filters.get(name) === value;
  return [...filters].filter(([name, value]) => !OF_THE_PART.includes(name) && !isFirstOfField(name, value));
}

/** @param {Subject} subject */
export async function filterBar(subject) {
  const { params } = subject;
  const [{ concepts, configurations }, baselines] = await Promise.all([familiesOf(subject), list('/baselines')]);
  const others = withoutField(subject.filters);

  /** @param {Record<string, string>} values */
  function apply(values) {
    const next = merge(params, Object.fromEntries(FIELDS.map((name) => [name, values[name] || null])));
    for (const nested of params.getAll('configuration').slice(1)) if (values.configuration) next.append('configuration', nested);
    if (!values.serial) next.delete('last_serial');
    if (values.baseline) next.delete('as_of');
    // A configuration brings its own features.
    if (values.configuration && values.configuration !== params.get('configuration')) next.delete('features');
    go(href(currentRoute().view, next));
  }
  /** @param {string[]} filter */
  function chip([name, value]) {
    const rest = new URLSearchParams([...params].filter((other) => other[0] !== name || other[1] !== value));
    const text = `${name}: ${value || 'none'}`;
    return h('a', { class: 'badge', href: href(currentRoute().view, rest), 'aria-label': `Remove ${text}` }, `${text} ×`);
  }
  /** @param {string} label @param {string} name @param {string} [type] */
  const text = (label, name, type) => field(label, name, { id: `filter-${name}`, type, value: params.get(name), placeholder: name === 'build' ? '1' : 'any' });
  const inForce = [...subject.counting.keys()].filter((name) => !OF_THE_PART.includes(name));
  const clear = () => changeParams(Object.fromEntries([...inForce, 'last_serial'].map((name) => [name, null])));

  const bar = form({ class: 'fields', 'aria-label': 'Filters' }, apply,
    (configurations.length > 0 || params.has('configuration')) &&
      pickOne('Configuration', 'configuration', configurations.map((item) => item.number), params.get('configuration'), 'any'),
    text('Date', 'date', 'date'),
    text('Serial', 'serial'),
    text('Lot', 'lot'),
    pickOne('Baseline', 'baseline', baselines.map((baseline) => baseline.name), params.get('baseline'), 'now'),
    text('How many', 'build'),
    checkbox('Raw material', { id: 'filter-stock', name: 'stock', value: 'true', checked: params.get('stock') === 'true', onchange: () => bar.requestSubmit() }),
    h('div', { class: 'buttons' },
      h('button', { class: 'primary', id: 'filter-apply' }, 'Apply'),
      inForce.length > 0 && h('button', { type: 'button', onclick: clear }, 'Clear')));
  const unapplied = h('p', { class: 'notice', hidden: true }, 'The view below does not follow these fields until you apply them.');
  bar.addEventListener('input', () => (unapplied.hidden = false));
  const inWords = [...subject.counting].filter(([name]) => !OF_THE_PART.includes(name)).map(([name, value]) => `${name} ${value || 'none'}`);
  // In a narrow window the fields would push the answer off the screen, so they fold.
  return h('details', { class: 'card filters', open: matchMedia('(width > 720px)').matches },
    h('summary', {}, `Filters: ${inWords.join(', ') || 'none'}`),
    h('div', { class: 'stack' },
      bar,
      unapplied,
      others.length > 0 && h('div', {}, others.map(chip)),
      concepts.map((concept) => featurePanel(concept, concepts.length > 1, subject))));
}
