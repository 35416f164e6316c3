import assert from 'node:assert/strict';
import { api, button, newNamespace, pageTest, redrawn, store, treeRows, visit } from './support.js';

async function fillIn(page, fields) {
  for (const [label, value] of Object.entries(fields)) await page.getByRole('dialog').getByLabel(label, { exact: true }).fill(value);
}
const press = (page, name) => button(page.getByRole('dialog'), name).click();
const submit = (page, name) => redrawn(page, () => press(page, name));
const problemBeside = (page, name) => page.locator(`dialog .field:has([name=${name}]) .problem`).innerText();

pageTest('a cycle and a bad quantity are refused beside their fields', { refusals: [422] }, async (page) => {
  const { definitions } = await store([['TOP', 'SUB'], ['TOP', 'NUT']]);
  await visit(page, `tree?definition=${definitions.SUB}`);
  await button(page, 'Add usage').click();
  await fillIn(page, { 'Part number': 'TOP' });
  await press(page, 'Add');
  assert.match(await problemBeside(page, 'child'), /cycle: (SUB > TOP > SUB|TOP > SUB > TOP)/);
  for (const [quantity, expected] of [['0', /above zero/], ['1,5', /such as 2\.5/]]) {
    await fillIn(page, { 'Part number': 'NUT', Quantity: quantity });
    await press(page, 'Add');
    assert.match(await problemBeside(page, 'quantity'), expected);
  }
  await fillIn(page, { Quantity: '4' });
  await submit(page, 'Add');
  assert.deepEqual(await treeRows(page), ['1 NUT 4 ea']);
});

pageTest('a concurrent edit is noticed and kept', { refusals: [412] }, async (page) => {
  const { definitions, usages } = await store([['TOP', 'NUT', { quantity: 2 }]]);
  await visit(page, `tree?definition=${definitions.TOP}`);
  await button(page, 'Edit NUT').click();
  await fillIn(page, { Quantity: '3' });
  await api('PATCH', `/usages/${usages[0].id}`, { quantity: { value: '9' } });
  await press(page, 'Save');
  assert.match(await page.getByRole('alert').innerText(), /Someone else changed this/);
  assert.equal((await api('GET', `/usages/${usages[0].id}`)).quantity.value, '9');
});

pageTest('a usage is changed, limited, given a substitute and removed, and the history tells it', {}, async (page) => {
  const { definitions } = await store([['TOP', 'NUT', { quantity: 2 }], ['TOP', 'BOLT']], { 'NUT-A2': {} });
  await visit(page, `tree?definition=${definitions.TOP}`);
  await button(page, 'Edit NUT').click();
  await fillIn(page, { Quantity: '3' });
  await submit(page, 'Save');

  await button(page, 'Edit NUT').click();
  await press(page, 'Add effectivity');
  await fillIn(page, { First: '10' });
  await submit(page, 'Add');

  await button(page, 'Edit NUT').click();
  await press(page, 'Add substitute');
  await fillIn(page, { 'Part number': 'NUT-A2' });
  await submit(page, 'Add');
  assert.deepEqual(await treeRows(page), ['1 NUT 3 ea ?', '1 BOLT 1 ea']);
  assert.match(await page.getByRole('treegrid').innerText(), /substitute NUT-A2 3 ea/);

  await button(page, 'Edit NUT').click();
  await press(page, 'Edit');
  await press(page, 'Remove usage');
  await page.getByText('The part itself stays').waitFor();
  await submit(page, 'Remove');
  assert.deepEqual(await treeRows(page), ['1 BOLT 1 ea']);

  await visit(page, `history?definition=${definitions.TOP}`);
  assert.match(await page.locator('tbody').innerText(), /usage of NUT deleted[^]*serials from 10[^]*quantity 2 ea → 3 ea/);
});

pageTest('a product is added, released and revised', {}, async (page) => {
  await visit(page, '');
  await button(page, 'Add product').click();
  await fillIn(page, { Number: 'STOOL', Namespace: newNamespace() });
  await submit(page, 'Add');
  await button(page, 'Release').click();
  await submit(page, 'Release');
  assert.equal(await page.locator('.heading .badge').innerText(), 'released');
  assert.equal(await button(page, 'Add usage').count(), 0);
  await button(page, 'Revise').click();
  await submit(page, 'Revise');
  assert.equal(await page.locator('#revision option:checked').innerText(), 'B');
  assert.equal(await page.locator('.heading .badge').innerText(), 'draft');
});
