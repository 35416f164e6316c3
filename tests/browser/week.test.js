// A week's work from end to end. This test makes no request of its own: all goes through the page.

import assert from 'node:assert/strict';
import {
  cell, chooseFile, confirmImport, dialog, downloaded, fillIn, follow, open, openWholeTree, redrawn, rowsOf, submit, treeRows, useDialog, visit,
} from './acts.js';
import { newNamespace, pageTest } from './support.js';

const SHEET = `Level,Part Number,Description,Qty,Unit
1,ARM,Arm,2,ea
2,TUBE,Steel tube,0.4,m
2,SCREW,Screw M4,3,ea
1,SHADE,Shade,11,ea
`;
const WRONG_SHEET = 'Part Number,Description,Qty\nFLOUR,Flour,2\nEGG,Egg,6\n';

async function filterBy(page, fields) {
  for (const [label, value] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).fill(value);
  await follow(page, 'Apply');
}

pageTest('a sheet is imported, fixed, priced, released, changed from serial 100 and ordered, and a wrong import is undone', {}, async (page) => {
  const namespace = newNamespace();
  const lampAt = async (serial) => {
    await visit(page, `tree?product=LAMP&namespace=${namespace}&serial=${serial}`);
    await openWholeTree(page);
    return treeRows(page);
  };

  await chooseFile(page, 'LAMP.csv', SHEET, namespace);
  assert.equal((await rowsOf(page.getByRole('table')))[1], '3 | ARM | TUBE | Steel tube | 0.4 m | new');
  await confirmImport(page);
  await follow(page, 'LAMP');

  await follow(page, 'Edit SHADE');
  await cell(page, 'Quantity', 2).fill('1');
  await follow(page, 'Save');
  assert.deepEqual(await treeRows(page), ['1 ARM 2 ea', '1 SHADE 1 ea']);

  await follow(page, 'Order');
  for (const [number, price] of Object.entries({ TUBE: '3.10', SCREW: '0.07', SHADE: '12' })) await page.getByLabel(`Price of ${number}`).fill(price);
  await page.getByLabel('Currency').fill('EUR');
  await follow(page, 'Save prices');
  assert.equal(await page.locator('.figure').innerText(), 'Total 14.9 EUR');

  await open(page, 'Release');
  await dialog(page).getByLabel('Also release the drafts').check();
  await submit(page, 'Release');

  await follow(page, 'Tree');
  await openWholeTree(page);
  await open(page, 'Change SCREW');
  await dialog(page).getByLabel('It is a new part').check();
  await fillIn(page, { 'With the part': 'SCREW-A2', 'From serial': '100' });
  await submit(page, 'Start the order');
  assert.match(await page.getByRole('table', { name: 'Impact' }).innerText(), /LAMP[^]*1 → 2[^]*ARM[^]*SCREW[^]*goes[^]*SCREW-A2[^]*comes/);
  await useDialog(page, 'Approve', {}, 'Approve');
  await useDialog(page, 'Apply', {}, 'Apply');
  assert.ok((await lampAt(99)).includes('2 SCREW 6 ea'));
  const changed = await lampAt(100);
  assert.deepEqual(changed, ['1 ARM 2 ea', '2 TUBE 0.8 m', '2 SCREW-A2 6 ea', '1 SHADE 1 ea']);

  await follow(page, 'Order');
  await filterBy(page, { 'How many': '10' });
  await page.getByLabel('Price of SCREW-A2').fill('0.11');
  await follow(page, 'Save prices');
  const [header, ...lines] = (await downloaded(page, 'CSV')).trim().split(/\r?\n/).map((line) => line.split(','));
  const ordered = lines.map((line) => ['number', 'order', 'cost'].map((name) => line[header.findIndex((title) => title.trim().toLowerCase() === name)]).join(' '));
  assert.deepEqual(ordered.sort(), ['SCREW-A2 60 6.6', 'SHADE 10 120', 'TUBE 8 24.8']);

  await chooseFile(page, 'LAMP.csv', WRONG_SHEET, namespace);
  assert.match(await page.locator('main').innerText(), /looks unrelated/);
  await confirmImport(page);
  await follow(page, 'LAMP');
  assert.deepEqual(await treeRows(page), ['1 FLOUR 2 ea', '1 EGG 6 ea']);
  await redrawn(page, () => page.goBack());
  await useDialog(page, 'Undo the import', {}, 'Undo');
  await page.getByText('The import was undone').waitFor();
  assert.deepEqual(await lampAt(100), changed);
  assert.deepEqual(await page.locator('#revision option').allInnerTexts(), ['1', '2']);
});
