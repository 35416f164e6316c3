import assert from 'node:assert/strict';
import { button, chooseFile, confirmImport, dialog, follow, open, openWholeTree, press, rowsOf, setImportOption, settled, submit, treeRows, visit } from './acts.js';
import { api, newNamespace, pageTest, server, store } from './support.js';

const exported = async (query) => (await fetch(`${server.url}/api/v1/export?${query}`)).text();

const tallies = async (page) => (await page.locator('.tallies li').allTextContents()).join(', ');

async function importAndOpen(page, number) {
  await confirmImport(page);
  await follow(page, number);
  await openWholeTree(page);
}

pageTest('a STEP file is previewed, imported and opened', {}, async (page) => {
  const namespace = newNamespace();
  await chooseFile(page, 'wheel.stp', await exported('product=WHEEL&namespace=demo'), namespace);
  assert.equal(await tallies(page), '10 new, 0 revised, 0 unchanged');
  assert.deepEqual((await api('GET', `/products?namespace=${namespace}`)).items, []);
  await importAndOpen(page, 'WHEEL');
  const rows = await treeRows(page);
  assert.ok(rows.includes('1 SPOKE 36 ea') && rows.includes('2 BEARING 2 ea'), rows.join());
});

pageTest('the difference is shown before a stored part is revised', {}, async (page) => {
  const stored = await store([['TOP', 'NUT', { quantity: 2 }]]);
  const changed = await store([['TOP', 'NUT', { quantity: 5 }]]);
  await chooseFile(page, 'top.stp', await exported(`definition=${changed.definitions.TOP}`), stored.namespace);
  assert.match(await page.getByRole('row', { name: /NUT quantity/ }).innerText(), /2 ea → 5 ea/);
  assert.equal(await tallies(page), '0 new, 1 revised, 1 unchanged');
  assert.equal((await api('GET', `/bom?product=TOP&namespace=${stored.namespace}`)).root.revision, 'A');
});

pageTest('a spreadsheet’s columns are corrected before it is stored', {}, async (page) => {
  await chooseFile(page, 'shelf.csv', 'Part Number,Description,Qty,Needed\nBOARD,Board,1,3\nSCREW,Screw,1,12\n', newNamespace());
  await setImportOption(page, 'Number of the top product', 'SHELF');
  await page.getByText(/^Columns:.*“Qty” is the quantity/).click();
  await page.getByLabel('quantity', { exact: true }).selectOption('Needed');
  await settled(page);
  assert.deepEqual(await rowsOf(page.getByRole('table')), ['2 | SHELF | BOARD | Board | 3 ea | new', '3 | SHELF | SCREW | Screw | 12 ea | new']);
  await importAndOpen(page, 'SHELF');
  assert.deepEqual(await treeRows(page), ['1 BOARD 3 ea', '1 SCREW 12 ea']);
});

pageTest('a sheet’s rows say which parts are new, revised and stored', {}, async (page) => {
  const { namespace } = await store([['TOP', 'SUB'], ['SUB', 'NUT']]);
  await chooseFile(page, 'TOP.csv', 'Level,Part Number,Qty\n1,SUB,1\n2,NUT,2\n1,CAP,1\n', namespace);
  assert.deepEqual(await page.locator('[data-title="The part is"]').allInnerTexts(), ['revised', 'stored', 'new']);
  assert.equal(await tallies(page), '1 new, 2 revised, 1 unchanged');
});

pageTest('a broken file is refused in words, and cannot be imported', {}, async (page) => {
  await chooseFile(page, 'cut.stp', 'ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n#1=PRODUCT(', newNamespace());
  assert.match(await page.getByRole('alert').innerText(), /line 5/i);
  assert.equal(await button(page, 'Import').count(), 0);
});

pageTest('a price list gives offers to stored parts, and names the numbers that it does not know', {}, async (page) => {
  const { namespace, products } = await store([['TOP', 'NUT']]);
  await chooseFile(page, 'prices.csv', 'Part Number,Supplier,Price\nNUT,Acme,0.07\nWING,Acme,2\n', namespace);
  await page.getByLabel('The sheet is').selectOption('a price list');
  await setImportOption(page, 'Currency of its prices', 'EUR');
  assert.match(await page.locator('main').innerText(), /1 new offer[^]*no stored part\s+WING/);
  await confirmImport(page);
  assert.deepEqual((await api('GET', `/offers?product_id=${products.NUT}`)).items[0].prices[0].price, { value: '0.07', unit: 'EUR' });
});

pageTest('an import that a later change rests on is undone after that change', { refusals: [409] }, async (page) => {
  const namespace = newNamespace();
  await chooseFile(page, 'SHELF.csv', 'Part Number,Qty\nBOARD,3\nSCREW,12\n', namespace);
  await confirmImport(page);
  const address = page.url().split('#/')[1];
  const [board] = (await api('GET', `/products?namespace=${namespace}&number=BOARD`)).items;
  await api('PATCH', `/products/${board.id}?message=Named`, { name: 'Oak board' });

  await visit(page, address);
  await open(page, 'Undo the import');
  assert.match(await dialog(page).innerText(), /Later changes rest on it[^]*Named/);
  await dialog(page).getByRole('button', { name: /^Undo change/ }).click();
  await dialog(page).getByText('1 part changed').waitFor();
  await press(page, 'Undo');
  await dialog(page).getByText('3 parts removed').waitFor();
  await settled(page);
  await submit(page, 'Undo');
  assert.deepEqual((await api('GET', `/products?namespace=${namespace}`)).items, []);
  assert.equal(await button(page, 'Undo the import').count(), 0);
});
