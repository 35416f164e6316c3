import assert from 'node:assert/strict';
import { api, button, newNamespace, openWholeTree, pageTest, redrawn, server, settled, store, treeRows, visit } from './support.js';

const exported = async (query) => (await fetch(`${server.url}/api/v1/export?${query}`)).text();

async function setOption(page, label, value) {
  await page.getByLabel(label).fill(value);
  await page.getByLabel(label).blur();
  await settled(page);
}

async function choose(page, name, text, namespace) {
  await visit(page, '');
  await redrawn(page, () => page.locator('[type=file]').setInputFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(text) }));
  await setOption(page, 'Namespace', namespace);
}

async function importAndOpen(page, number) {
  await redrawn(page, () => button(page, 'Import').click());
  await redrawn(page, () => page.getByRole('link', { name: number, exact: true }).click());
  await openWholeTree(page);
}

pageTest('a STEP file is previewed, imported and opened', {}, async (page) => {
  const namespace = newNamespace();
  await choose(page, 'wheel.stp', await exported('product=WHEEL&namespace=demo'), namespace);
  assert.match(await page.locator('dl').innerText(), /Would create.*products 10/s);
  assert.deepEqual((await api('GET', `/products?namespace=${namespace}`)).items, []);
  await importAndOpen(page, 'WHEEL');
  const rows = await treeRows(page);
  assert.ok(rows.includes('1 SPOKE 36 ea') && rows.includes('2 BEARING 2 ea'), rows.join());
});

pageTest('the difference is shown before a stored part is revised', {}, async (page) => {
  const stored = await store([['TOP', 'NUT', { quantity: 2 }]]);
  const changed = await store([['TOP', 'NUT', { quantity: 5 }]]);
  await choose(page, 'top.stp', await exported(`definition=${changed.definitions.TOP}`), stored.namespace);
  assert.match(await page.getByRole('row', { name: /requantified/ }).innerText(), /2 ea.*5 ea/s);
  assert.equal((await api('GET', `/bom?product=TOP&namespace=${stored.namespace}`)).root.revision, 'A');
});

pageTest('a spreadsheet’s columns are corrected before it is stored', {}, async (page) => {
  await choose(page, 'shelf.csv', 'Part Number,Description,Qty,Needed\nBOARD,Board,1,3\nSCREW,Screw,1,12\n', newNamespace());
  await setOption(page, 'Number of the top product', 'SHELF');
  await page.getByLabel('quantity', { exact: true }).selectOption('Needed');
  await settled(page);
  await importAndOpen(page, 'SHELF');
  assert.deepEqual(await treeRows(page), ['1 BOARD 3 ea', '1 SCREW 12 ea']);
});

pageTest('a broken file is refused in words, and cannot be imported', {}, async (page) => {
  await choose(page, 'cut.stp', 'ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n#1=PRODUCT(', newNamespace());
  assert.match(await page.getByRole('alert').innerText(), /line 5/i);
  assert.equal(await button(page, 'Import').count(), 0);
});
