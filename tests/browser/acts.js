// What a user does on the page, and what they then see.

import { readFileSync } from 'node:fs';

export const settled = (page) => page.waitForFunction(() => document.querySelector('main > *') && !document.querySelector('.loading, [aria-busy=true]'));

/** Loads the page only once in a test, since that takes longer than most views. */
export async function visit(page, address) {
  const shown = page.url().split('#/')[1];
  if (shown === address) return reload(page);
  if (shown !== undefined) return redrawn(page, () => page.goto(`/#/${address}`));
  await page.goto(`/#/${address}`);
  await settled(page);
}

export async function reload(page) {
  await page.reload();
  await settled(page);
}

/** Does something that redraws the page, and waits for the new one. */
export async function redrawn(page, act) {
  const old = await page.locator('main > *').first().elementHandle();
  await act();
  await page.waitForFunction((element) => !element.isConnected, old);
  await settled(page);
}

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });

export const link = (scope, name) => scope.getByRole('link', { name, exact: true });

/** Follows a link, or presses a button, that leads to another view. */
export const follow = (page, name) => redrawn(page, () => link(page, name).or(button(page, name)).first().click());

/** Dialogs stack, and this is the one on top. */
export const dialog = (page) => page.getByRole('dialog').last();

export async function fillIn(page, fields) {
  for (const [label, value] of Object.entries(fields)) await dialog(page).getByLabel(label, { exact: true }).fill(value);
}

export const press = (page, name) => button(dialog(page), name).click();
export const submit = (page, name) => redrawn(page, () => press(page, name));

/** Opens a dialog by its button, and waits until it is on top. */
export async function open(page, name, scope = page) {
  const before = await page.locator('dialog').count();
  await button(scope, name).click();
  await page.locator('dialog').nth(before).waitFor();
}

/** Opens a dialog, fills it in and sends it. */
export async function useDialog(page, opener, fields, action) {
  await open(page, opener);
  await fillIn(page, fields);
  await submit(page, action);
}

export async function setImportOption(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(value);
  await page.getByLabel(label, { exact: true }).blur();
  await settled(page);
}

/** Gives a file to the import, and waits for its dry run. */
export async function chooseFile(page, name, text, namespace) {
  await visit(page, 'import');
  await redrawn(page, () => page.locator('[type=file]').setInputFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(text) }));
  await setImportOption(page, 'Namespace', namespace);
}

/** The navigation has a link of the same name. */
export const confirmImport = (page) => redrawn(page, () => button(page, 'Import').click());

export async function downloaded(page, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, name).first().click()]);
  return readFileSync(await file.path(), 'utf8');
}

/** Opens the branches one by one, so that each is a request of its own. */
export async function openWholeTree(page) {
  const closed = page.locator('tr[aria-expanded=false] .toggle');
  while (await closed.count()) {
    await closed.evaluateAll((toggles) => toggles.forEach((toggle) => toggle.click()));
    await settled(page);
  }
}

/** A cell of the table in which a draft's lines are edited. */
export const cell = (page, column, line) => page.getByLabel(`${column}, line ${line}`, { exact: true });

/** The cells of a table's rows, each row as one text with bars between those that are filled. */
export const rowsOf = (table) => table.locator('tbody tr').evaluateAll((rows) =>
  rows.map((row) => [...row.querySelectorAll('td:not(.row-actions)')].map((td) => td.textContent.trim()).filter(Boolean).join(' | ')));

/** The tree's rows as "level number total". */
export const treeRows = (page) => page.locator('[role=treegrid] tbody tr:has(.total)').evaluateAll((rows) =>
  rows.map((row) => `${row.ariaLevel} ${row.cells[0].textContent} ${row.querySelector('.total').textContent}`));
