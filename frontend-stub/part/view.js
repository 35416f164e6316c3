// All about one part: what it is, its properties, offers, files, alternates and revisions.

/** @import {Subject} from '../lib/types.js' */
import { h, later } from '../lib/dom.js';
import { alternatesCard } from './alternates.js';
import { detailsCard } from './details.js';
import { filesCard } from './files.js';
import { offersCard } from './offers.js';
import { propertiesCard } from './properties.js';
import { revisionsCard } from './revisions.js';

/** @param {Subject} subject */
export async function partView(subject) {
  /** @param {(subject: Subject) => Promise<HTMLElement>} draw */
  const loaded = (draw) => later(() => draw(subject));
  return [
    h('div', { class: 'halves' }, detailsCard(subject), propertiesCard(subject)),
    loaded(offersCard),
    h('div', { class: 'halves' }, loaded(filesCard), loaded(alternatesCard)),
    loaded(revisionsCard),
  ];
}
