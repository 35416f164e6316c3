// The search field of the tree and the flat list.

/** @import {Subject} from '../lib/types.js' */
import { h } from '../lib/dom.js';
import { form } from '../lib/forms.js';
import { changeParams } from '../lib/route.js';

/** @param {Subject} subject */
export function searchField({ params }) {
  const input = h('input', { id: 'search-lines', type: 'search', name: 'q', value: params.get('q'), placeholder: 'Search at every level', 'aria-label': 'Search the lines' });
  // The field's own × sends no form.
  input.oninput = () => input.value === '' && params.has('q') && changeParams({ q: null });
  return form({ role: 'search' }, ({ q }) => changeParams({ q: q || null }), input);
}
