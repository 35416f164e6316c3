import assert from 'node:assert/strict';
import { button, follow, open, press, reload, rowsOf, treeRows, useDialog, visit } from './acts.js';
import { api, pageTest, release, store } from './support.js';

const impact = (page) => rowsOf(page.getByRole('table', { name: 'Impact' }));
const state = (page) => page.locator('.heading .badge').innerText();

async function releasedCart() {
  const stored = await store([['CART', 'AXLE', { quantity: 2 }], ['CART', 'TUB'], ['AXLE', 'NUT', { quantity: 2 }], ['AXLE', 'ROD']], { LOCKNUT: {} });
  await release(stored.versions.CART);
  return stored;
}

pageTest('an order from a part draws its impact on the tree, and is edited, rejected and cancelled', {}, async (page) => {
  const { definitions } = await releasedCart();
  await visit(page, `part?definition=${definitions.NUT}`);
  await useDialog(page, 'Start a change order', { 'With the part': 'LOCKNUT' }, 'Start the order');
  assert.deepEqual(await impact(page), [
    'CART | A → B | new revision', 'AXLE | A → B | 2 ea | new revision', 'NUT | A | 2 ea | goes', 'LOCKNUT | A | the same | comes',
    '1 other line unchanged', '1 other line unchanged',
  ]);
  assert.deepEqual(await rowsOf(page.getByRole('table').last()), ['NUT | 4 ea | 0 ea | -4 ea', 'LOCKNUT | 0 ea | 4 ea | +4 ea']);
  await useDialog(page, 'Reject', {}, 'Reject');
  assert.equal(await state(page), 'rejected');
  await useDialog(page, 'Edit', { 'From date': '2030-01-01' }, 'Save');
  assert.equal(await state(page), 'open');
  await useDialog(page, 'Cancel the order', {}, 'Cancel the order');
  await visit(page, 'change-orders?state=cancelled');
  assert.match(await page.locator('tbody tr').last().innerText(), /LOCKNUT in place of NUT\s+cancelled\s+2030-01-01/);
});

pageTest('a draft is released by an order, and an impact that has changed is not approved unseen', { refusals: [409] }, async (page) => {
  const { definitions, versions } = await releasedCart();
  const draft = await api('POST', `/versions/${versions.AXLE}/revise`, { revision: 'B' });
  await visit(page, `tree?definition=${draft.definition_id}`);
  await useDialog(page, 'Start a change order', {}, 'Start the order');
  assert.ok((await impact(page)).includes('AXLE | A → B | 2 ea | its draft is released'));

  await api('POST', '/usages', { parent_id: draft.definition_id, child_id: definitions.LOCKNUT });
  await open(page, 'Approve');
  await press(page, 'Approve');
  assert.match(await page.getByRole('alert').innerText(), /changed/);
  await reload(page);
  assert.equal(await button(page, 'Apply').count(), 0);
  await useDialog(page, 'Approve', {}, 'Approve');
  await useDialog(page, 'Apply', {}, 'Apply');
  await follow(page, 'CART B');
  await button(page, 'Open or close AXLE').click();
  await page.getByRole('link', { name: 'LOCKNUT' }).waitFor();
  assert.ok((await treeRows(page)).includes('2 LOCKNUT 2 ea'));
});

pageTest('an order that breaks a rule says so, and cannot be approved', {}, async (page) => {
  const { definitions } = await releasedCart();
  await visit(page, `part?definition=${definitions.NUT}`);
  await useDialog(page, 'Start a change order', { 'With the part': 'CART' }, 'Start the order');
  assert.match(await page.locator('.problem').innerText(), /cannot be approved/);
  assert.equal(await button(page, 'Approve').count(), 0);
});
