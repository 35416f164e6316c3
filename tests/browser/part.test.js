import assert from 'node:assert/strict';
import { button, dialog, downloaded, fillIn, follow, link, open, press, rowsOf, submit, treeRows, useDialog, visit } from './acts.js';
import { api, newNamespace, pageTest, release, store } from './support.js';

const card = (page, name) => page.getByRole('region', { name, exact: true });

pageTest('a part is added, released, revised and found with its newer draft', {}, async (page) => {
  const [namespace, name] = [newNamespace(), newNamespace()];
  await visit(page, '');
  await useDialog(page, 'Add part', { Number: 'STOOL', Name: name, Namespace: namespace }, 'Add');
  await useDialog(page, 'Release', {}, 'Release');
  assert.equal(await page.locator('.heading .badge').innerText(), 'released');
  assert.equal(await link(page, 'Edit lines').count(), 0);
  await useDialog(page, 'Revise', {}, 'Revise');
  assert.equal(await page.locator('#revision option:checked').innerText(), 'B');

  await visit(page, `?q=${name}`);
  assert.match(await page.locator('tbody').innerText(), /A released\s*newer draft B/);
  await follow(page, 'STOOL');
  await follow(page, 'Newer draft B');
  assert.equal(await page.locator('.heading .badge').innerText(), 'draft');
});

pageTest('a part is renamed, and all its properties are shown and edited', {}, async (page) => {
  const { namespace, definitions } = await store([], { NUT: {} });
  const many = Object.fromEntries(Array.from({ length: 13 }, (_, index) => [`p${index}`, `${index} V`]));
  await api('PATCH', `/definitions/${definitions.NUT}`, { properties: { ...many, mass: { value: '2', unit: 'g' }, finish: 'zinc', old: 'x' } });
  await visit(page, `part?product=NUT&namespace=${namespace}`);
  assert.equal(await card(page, 'Properties').locator('dt').count(), 16);
  await useDialog(page, 'Edit details', { Number: 'NUT-M4', Name: 'Nut M4', Description: 'DIN 934' }, 'Save');
  assert.match(await card(page, 'Details').innerText(), /NUT-M4[^]*Nut M4[^]*DIN 934/);

  await useDialog(page, 'Edit properties', {
    'Value of mass': '2.50', 'Value of finish': '0603', 'Value of old': '', 'Name of property 17': 'height', 'Value of property 17': '3.2 mm',
  }, 'Save');
  const { properties } = await api('GET', `/definitions/${definitions.NUT}`);
  assert.deepEqual(properties, { ...many, mass: { value: '2.5', unit: 'g' }, finish: '0603', height: { value: '3.2', unit: 'mm' } });
});

pageTest('offers, files and alternates are added and removed', {}, async (page) => {
  const { definitions } = await store([], { NUT: {}, 'NUT-A2': {} });
  await visit(page, `part?definition=${definitions.NUT}`);
  await useDialog(page, 'Add offer', { Supplier: 'Acme', 'Price for 1 ea': '0.10', 'Price for 1 ea (2)': '0.04', 'From how many (2)': '250', Currency: 'EUR' }, 'Save');
  await useDialog(page, 'Edit the offer of Acme', { 'In multiples of': '100' }, 'Save');
  assert.deepEqual(await rowsOf(card(page, 'Offers')), ['Acme | 0.1 EUR0.04 EUR from 250 | 100']);
  await useDialog(page, 'Add alternate', { 'Part number': 'NUT-A2' }, 'Add');
  assert.match(await card(page, 'Alternates').innerText(), /NUT-A2 same form/);
  await open(page, 'Attach a file');
  await dialog(page).getByLabel('File').setInputFiles({ name: 'drawing.txt', mimeType: 'text/plain', buffer: Buffer.from('M4 x 0.7') });
  await submit(page, 'Attach');
  assert.equal(await downloaded(page, 'drawing.txt'), 'M4 x 0.7');

  for (const [what, title] of [['the offer of Acme', 'Offers'], ['NUT-A2', 'Alternates'], ['drawing.txt', 'Files']]) {
    await useDialog(page, `Remove ${what}`, {}, 'Remove');
    assert.match(await card(page, title).innerText(), /None/);
  }
});

pageTest('a part is copied, deleted and brought back, but stays while it is used', { refusals: [409] }, async (page) => {
  const { namespace, definitions } = await store([['TOP', 'NUT', { quantity: 2 }]]);
  await visit(page, `part?definition=${definitions.NUT}`);
  await open(page, 'Delete');
  await press(page, 'Delete');
  assert.match(await page.getByRole('alert').innerText(), /TOP/);

  await visit(page, `part?definition=${definitions.TOP}`);
  await useDialog(page, 'Copy', { 'Number of the copy': 'TOP-2' }, 'Copy');
  await useDialog(page, 'Delete', {}, 'Delete');
  assert.deepEqual((await api('GET', `/products?namespace=${namespace}&number=TOP-2`)).items, []);
  await follow(page, 'Recent changes');
  const newest = page.locator('tbody tr').first();
  assert.match(await newest.innerText(), /TOP-2: .*1 part removed/);
  await newest.getByRole('button').click();
  await submit(page, 'Undo');
  await visit(page, `tree?product=TOP-2&namespace=${namespace}`);
  assert.deepEqual(await treeRows(page), ['1 NUT 2 ea']);
});

pageTest('the timeline shows what is built from each cut-in, and a revision is made obsolete', {}, async (page) => {
  const { definitions, versions } = await store([], { PUMP: {} });
  await release(versions.PUMP);
  for (const revision of ['B', 'C', 'D']) await release((await api('POST', `/versions/${versions.PUMP}/revise`, { revision })).id);
  await visit(page, `part?definition=${definitions.PUMP}`);
  await useDialog(page, 'Cut-in of B', { 'From serial': 'SN90' }, 'Save');
  await useDialog(page, 'Cut-in of D', { 'From serial': 'SN100' }, 'Save');
  // C has no cut-in of its own, and so takes over that of B.
  assert.deepEqual(await page.locator('.cut-ins li').allTextContents(), ['before SN90Rev A', 'from SN90Rev C', 'from SN100Rev D']);

  await open(page, 'Make obsolete');
  await fillIn(page, { Reason: 'Leaks' });
  await submit(page, 'Make obsolete');
  assert.equal(await page.locator('.heading .badge').innerText(), 'obsolete');
  assert.equal(await button(page, 'Edit properties').or(button(page, 'Delete')).count(), 0);
});
