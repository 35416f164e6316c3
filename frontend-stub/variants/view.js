// A product's features, the rules between them, and the configurations that are built.

/** @import {Operation, Subject} from '../lib/types.js' */
/** @import {Concept, Configuration} from './families.js' */
/** @import {Feature} from './configurator.js' */
import { batch, getForEdit, list } from '../lib/api.js';
import { actionButton, confirmRemoval, openDialog, rowButton } from '../lib/dialogs.js';
import { bullets, card, h, muted } from '../lib/dom.js';
import { checkbox, field } from '../lib/forms.js';
import { href, redraw } from '../lib/route.js';
import { associatedFeatures } from './configurator.js';
import { familiesOf } from './families.js';

/** @typedef {Feature & {association: number}} Offered */

/** A part with no family gets one of its own number with its first feature or configuration. @param {Subject} subject @param {Concept | null} concept */
function familyFor({ product }, concept) {
  const { number, namespace, name } = product;
  /** @type {Operation[]} */
  const creation = concept ? [] : [{ method: 'POST', path: '/concepts', ref: 'family', body: { number, namespace, name } }];
  return { creation, concept_id: concept?.id ?? '$family', namespace: concept?.namespace ?? namespace };
}

/** @param {Subject} subject @param {Concept | null} concept @param {Offered[]} offered @param {boolean} isRule */
function addFeature(subject, concept, offered, isRule) {
  const { creation, concept_id, namespace } = familyFor(subject, concept);
  const codes = offered.filter(({ condition }) => !condition).map(({ number }) => number).join(', ');
  openDialog(isRule ? 'Add a rule' : 'Add a feature', [
    field('Code', 'number', { required: true }),
    field('Name', 'name'),
    isRule && field('What must hold', 'condition', { required: true, placeholder: 'SPORT IMPLIES NOT ELECTRIC' }),
    isRule && muted(`Use NOT, AND, OR, XOR, IMPLIES and ONEOF(A, B) on the features: ${codes || 'there are none yet'}.`),
  ], {
    Add: async (values) => {
      // Families of one namespace share a feature that has the same code.
      const [shared] = isRule ? [] : (await list('/features', { namespace, number: values.number })).filter(({ id, condition }) => !condition && !offered.some((each) => each.id === id));
      const feature = shared ? [] : [{ method: 'POST', path: '/features', ref: 'feature', body: { namespace, ...values } }];
      await batch([...creation, ...feature, { method: 'POST', path: '/feature-associations', body: { concept_id, feature_id: shared?.id ?? '$feature' } }]);
      redraw();
    },
  });
}

/** @param {Subject} subject @param {Concept | null} concept @param {Offered[]} features */
function addConfiguration(subject, concept, features) {
  const { creation, concept_id } = familyFor(subject, concept);
  openDialog(`Add a configuration of ${subject.product.number} ${subject.version.revision}`, [
    field('Code', 'number', { required: true }),
    field('Name', 'name'),
    features.length > 0 && h('fieldset', {}, h('legend', {}, 'Its features'),
      features.map(({ association, number, name }) => checkbox([number, ' ', muted(name)], { name: `feature-${association}` })),
      muted('The others are off. With none ticked, it leaves all features open.')),
  ], {
    Add: async ({ number, name, ...ticked }) => {
      const feature_association_ids = features.map(({ association }) => association).filter((id) => ticked[`feature-${id}`]);
      await batch([
        ...creation,
        { method: 'POST', path: '/configuration-items', ref: 'item', body: { concept_id, number, name, feature_association_ids } },
        { method: 'POST', path: '/configuration-designs', body: { configuration_item_id: '$item', definition_id: subject.definition.id } },
      ]);
      redraw();
    },
  });
}

/** @param {Configuration} configuration */
async function removeConfiguration({ id, number }) {
  const path = `/configuration-items/${id}`;
  const [{ etag }, designs] = await Promise.all([getForEdit(path), list('/configuration-designs', { configuration_item_id: id })]);
  const operations = [...designs.map((design) => ({ method: 'DELETE', path: `/configuration-designs/${design.id}` })), { method: 'DELETE', path, if_match: etag }];
  openDialog(`Remove the configuration ${number}`, h('p', {}, 'This is refused while a line is limited to it.'), { Remove: () => batch(operations).then(redraw) });
}

/** @param {Subject} subject @param {Concept | null} concept @param {Configuration[]} configurations @param {string} suffix Tells several families apart. */
async function family(subject, concept, configurations, suffix) {
  const { editable, address, moment } = subject;
  const offered = concept ? (await associatedFeatures(concept, moment)).offered : [];
  const features = offered.filter(({ condition }) => !condition);
  /** @param {Offered} feature */
  const featureItem = ({ association, number, name, condition }) => [
    h('strong', {}, number), ' ', condition && [h('code', {}, condition), ' '], muted(name),
    editable && rowButton('Remove', number, () => confirmRemoval(`/feature-associations/${association}`, number, 'This product will no longer have it.')),
  ].flat();
  /** @param {Configuration} each */
  const configurationItem = (each) => [
    h('a', { class: 'number', href: href('tree', address, { configuration: each.number, features: null }) }, each.number), ' ', each.name, ' ',
    muted(offered.filter(({ association }) => each.feature_association_ids.includes(association)).map(({ number }) => number).join(', ')),
    editable && rowButton('Remove', each.number, () => removeConfiguration(each)),
  ];
  /** @param {string} title @param {string} meaning @param {string} label @param {() => void} add @param {import('../lib/dom.js').Content[]} items */
  const listCard = (title, meaning, label, add, items) => card(title + suffix, editable && actionButton(label, add), muted(meaning), bullets(items));
  return [
    listCard('Features', 'The options that a customer chooses. A line’s condition, under More, says which it needs.', 'Add feature',
      () => addFeature(subject, concept, offered, false), features.map(featureItem)),
    listCard('Rules', 'Which features go together.', 'Add rule',
      () => addFeature(subject, concept, offered, true), offered.filter(({ condition }) => condition).map(featureItem)),
    listCard('Configurations', 'The variants that are built, each with its features.', 'Add configuration',
      () => addConfiguration(subject, concept, features), configurations.filter((each) => each.concept_id === concept?.id).map(configurationItem)),
  ];
}

/** @param {Subject} subject */
export async function variantsView(subject) {
  const { concepts, configurations } = await familiesOf(subject);
  if (concepts.length === 0) return family(subject, null, [], '');
  const suffix = (/** @type {Concept} */ { number }) => (number === subject.product.number ? '' : ` of ${number}`);
  return Promise.all(concepts.map((concept) => family(subject, concept, configurations, suffix(concept))));
}
