// Takes files, by drop or by the file chooser, to the import view.

import { h } from '../lib/dom.js';
import { go, href } from '../lib/route.js';

/** @type {File[]} */
let chosen = [];

/** The files that were just chosen, once: an address cannot hold them. */
export const takeChosenFiles = () => chosen.splice(0);

/** @param {FileList | null | undefined} files */
function begin(files) {
  chosen = [...(files ?? [])];
  if (chosen.length > 0) go(href('import'));
}

export function dropZone() {
  const input = h('input', { type: 'file', multiple: true, class: 'unseen' });
  input.onchange = () => begin(input.files);
  const zone = h('label', { class: 'drop' }, input, h('strong', {}, 'Drop STEP files, a zip or a spreadsheet here'), ' or choose them. Nothing is stored until you have seen the report.');
  zone.ondragover = (event) => {
    event.preventDefault();
    zone.classList.add('over');
  };
  zone.ondragleave = () => zone.classList.remove('over');
  zone.ondrop = (event) => {
    event.preventDefault();
    begin(event.dataTransfer?.files);
  };
  return zone;
}
