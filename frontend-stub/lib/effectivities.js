// An effectivity in words.

/** @import {Effectivity, Query, Range} from './types.js' */
import { get } from './api.js';

/** @param {Range} range */
export function rangeText({ start, end }) {
  if (start && end) return `${start} to ${end}`;
  return start ? `from ${start}` : end ? `up to ${end}` : 'always';
}

/** @param {Effectivity} effectivity */
export function effectivityText({ dates, serials, lot }) {
  if (dates) return `dates ${rangeText(dates)}`;
  return serials ? `serials ${rangeText(serials)}` : lot ? `lot ${lot.number}` : 'always';
}

/** @param {number} designId @param {Query} [moment] @returns {Promise<string>} */
export async function configurationOf(designId, moment = {}) {
  const design = await get(`/configuration-designs/${designId}`, moment);
  return (await get(`/configuration-items/${design.configuration_item_id}`, moment)).number;
}

/** With its configuration. @param {Effectivity} effectivity @param {Query} [moment] */
export async function describeEffectivity(effectivity, moment) {
  const design = effectivity.configuration_design_id;
  return effectivityText(effectivity) + (design ? ` in ${await configurationOf(design, moment)}` : '');
}
