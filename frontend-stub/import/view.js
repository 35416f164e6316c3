// An import in two steps: a dry run whose report can be corrected, and then the same request for real.

/** @import {Report, TableReport} from './report.js' */
import { undo, undoings } from '../history/undo.js';
import { ApiError, get, list, merge, upload } from '../lib/api.js';
import { actionButton } from '../lib/dialogs.js';
import { empty, fill, h, later, muted, problemBox, words } from '../lib/dom.js';
import { choice, field, form, valuesOf } from '../lib/forms.js';
import { go, href } from '../lib/route.js';
import { mayActAs } from '../lib/token.js';
import { dropZone, takeChosenFiles } from './drop-zone.js';
import { fatesOf } from './outcome.js';
import { reportView } from './report.js';
import { isColumn, mappingFields, mappingSummary, readingFields, tableFields, unmappedFields } from './table-fields.js';

const ON_CONFLICT = [['revise', 'add a revision'], ['keep', 'keep the stored one'], ['replace', 'rewrite a draft'], ['reject', 'refuse the file']];
const ON_INVALID = [['reject', 'refuse the file'], ['skip', 'leave that out']];

function progressBar() {
  const [bar, text] = [h('progress'), h('span')];
  /** @param {string} stage @param {number} done @param {number} total */
  function show(stage, done, total) {
    text.textContent = `${words(stage)}…`;
    if (total > 0) bar.value = done / total;
    else bar.removeAttribute('value');
  }
  return { show, element: h('label', { class: 'progress loading', role: 'status' }, text, bar) };
}

/** Follows an import to its end. @param {Report} report @param {ReturnType<typeof progressBar>} progress */
async function finished(report, progress) {
  for (let pause = 50; report.status === 'running'; pause = Math.min(pause * 2, 500)) {
    if (report.progress) progress.show(report.progress.stage, report.progress.done, report.progress.total);
    await new Promise((resolve) => setTimeout(resolve, pause));
    report = await get(`/imports/${report.id}`);
  }
  if (report.status !== 'done') throw new ApiError(report.problem ?? { status: 500, detail: `The import was ${report.status}, and stored nothing.` });
  return report;
}

/** @param {File[]} files */
function preview(files) {
  const outcome = h('div', { class: 'stack' });
  const mapping = h('div', { class: 'stack' }, unmappedFields());
  const isTable = files.some(({ name }) => /\.(csv|tsv|txt|md|bom|xlsx|xls|ods)$/i.test(name));
  const summary = h('summary', {}, 'Columns');
  const ofTable = h('details', { hidden: !isTable }, summary, h('div', { class: 'stack' }, readingFields(), mapping));
  const naming = h('div', { class: 'fields roomy' }, isTable ? tableFields() : field('Number of the top product', 'root_number', { placeholder: 'from the file' }));
  /** The columns that the user chose. The others are left for the server to find. @type {Record<string, string | null>} */
  const corrections = {};
  let newestRun = 0;

  /** @param {URLSearchParams} query */
  async function run(query) {
    const thisRun = ++newestRun;
    const progress = progressBar();
    fill(outcome, progress.element);
    try {
      const started = await upload(files, query, (done, total) => progress.show('uploading', done, total));
      if (!query.has('dry_run')) return go(href('import', { id: started.id }));
      const report = await finished(started, progress);
      const fates = await fatesOf(report, query.get('namespace') ?? 'default');
      if (thisRun !== newestRun) return;
      showMapping(report.table);
      const confirm = () => {
        fieldset.disabled = true;
        run(merge(query, { dry_run: null }));
      };
      fill(outcome, reportView(report, { fates, rewritesDrafts: query.get('on_conflict') === 'replace' }), h('div', { class: 'buttons' }, h('button', { class: 'primary', onclick: confirm }, 'Import'), h('a', { href: '#/' }, 'Cancel')));
    } catch (error) {
      if (thisRun !== newestRun) return;
      fieldset.disabled = false;
      ofTable.open = true;
      fill(outcome, problemBox(error), dropZone());
    }
  }

  /** @param {TableReport | undefined} table */
  function showMapping(table) {
    if (!table) return;
    const focused = document.activeElement?.getAttribute('name');
    ofTable.hidden = false;
    fill(summary, mappingSummary(table));
    fill(mapping, mappingFields(table));
    if (focused) /** @type {HTMLElement | null} */ (options.elements.namedItem(focused))?.focus();
  }

  function tryOut() {
    const stated = Object.entries(valuesOf(options)).filter(([name, value]) => value && !isColumn(name));
    run(merge({ dry_run: true }, Object.fromEntries(stated), corrections));
  }

  /** Any change is tried out first, so that Import always does what the report shows. @param {Event} event */
  function onchange(event) {
    const { name, value, type } = /** @type {HTMLInputElement} */ (event.target);
    if (isColumn(name)) corrections[name] = type === 'text' ? value || null : value;
    tryOut();
  }

  const fieldset = h('fieldset', { class: 'stack' },
    naming,
    h('div', { class: 'fields roomy' },
      field('Namespace', 'namespace', { value: 'default' }),
      choice('If a stored part differs', 'on_conflict', ON_CONFLICT),
      choice('If a rule is broken', 'on_invalid', ON_INVALID)),
    ofTable);
  const options = form({ class: 'card', onchange }, () => {}, fieldset);
  tryOut();
  return [muted(`${files.map(({ name }) => name).join(', ')}. Nothing is stored yet.`), options, outcome];
}

/** @param {string} id */
function storedImport(id) {
  const progress = progressBar();
  const place = later(async () => {
    const first = await get(`/imports/${encodeURIComponent(id)}`);
    fill(place, progress.element);
    const report = await finished(first, progress);
    const undoneBy = report.change && undoings(await list('/changes', { after: report.change, limit: 10_000 })).get(report.change);
    const isStored = Boolean(report.change) && !undoneBy;
    const state = report.dry_run ? 'This was a dry run, and stored nothing.'
      : undoneBy ? `The import was undone by change ${undoneBy}. This is what it had done.`
        : isStored ? 'The import is stored.' : 'All of it was stored already, so nothing changed.';
    return h('div', { class: 'stack' },
      h('div', { class: 'toolbar' },
        h('p', { role: 'status' }, state),
        isStored && mayActAs('editor') && actionButton('Undo the import', () => undo(`/imports/${report.id}`, `import ${report.id}`))),
      reportView(report, { linked: !report.dry_run && !undoneBy }));
  });
  return place;
}

/** @param {URLSearchParams} params */
export function importView(params) {
  const [id, files] = [params.get('id'), takeChosenFiles()];
  const earlier = h('p', { class: 'muted' }, 'Earlier imports can be read and undone under ', h('a', { href: href('changes') }, 'Recent changes'), '.');
  const start = mayActAs('editor') ? [dropZone(), earlier] : empty('Importing needs a token with the role editor.');
  return h('div', { class: 'stack' }, h('h1', {}, 'Import'), id ? storedImport(id) : files.length > 0 ? preview(files) : start);
}
