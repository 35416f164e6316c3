import assert from 'node:assert/strict';
import { button, dialog, fillIn, follow, open, press, submit, treeRows, useDialog, visit } from './acts.js';
import { api, pageTest, release, store } from './support.js';

const CONDITION = 'Condition: the features it needs';
const SCRAP = 'Scrap, as a share';

pageTest('a concurrent edit is noticed and kept, and a bad value is refused beside its field', { refusals: [412, 422] }, async (page) => {
  const { definitions, usages } = await store([['TOP', 'NUT', { quantity: 2 }]]);
  await visit(page, `tree?definition=${definitions.TOP}`);
  await open(page, 'More about NUT');
  await fillIn(page, { [CONDITION]: 'NO-SUCH-FEATURE' });
  await press(page, 'Save');
  assert.match(await page.locator('dialog .field:has([name=condition]) .problem').innerText(), /NO-SUCH-FEATURE/);
  await fillIn(page, { [CONDITION]: '', [SCRAP]: '0.1' });
  await api('PATCH', `/usages/${usages[0].id}`, { scrap: '0.5' });
  await press(page, 'Save');
  await page.getByText('Someone else changed this').waitFor();
  assert.equal((await api('GET', `/usages/${usages[0].id}`)).scrap, '0.5');
});

pageTest('what is typed in one form outlasts a second, and the history tells all and undoes it', {}, async (page) => {
  const { definitions, usages } = await store([['TOP', 'NUT', { quantity: 3 }], ['TOP', 'BOLT']], { 'NUT-A2': {} });
  await visit(page, `tree?definition=${definitions.TOP}`);
  await open(page, 'More about NUT');
  await fillIn(page, { [SCRAP]: '0.02' });
  await useDialog(page, 'Add effectivity', { First: '10' }, 'Add');
  await dialog(page).getByText('serials from 10').waitFor();
  await useDialog(page, 'Add substitute', { 'Part number': 'NUT-A2' }, 'Add');
  await submit(page, 'Save');
  assert.equal((await api('GET', `/usages/${usages[0].id}`)).scrap, '0.02');
  assert.deepEqual(await treeRows(page), ['1 NUT 3 ea ?', '1 BOLT 1 ea']);
  assert.match(await page.getByRole('treegrid').innerText(), /substitute NUT-A2 3 ea/);

  await open(page, 'More about NUT');
  await press(page, 'Open');
  await button(page, 'Remove line').click();
  await page.getByText('The part itself stays').waitFor();
  await submit(page, 'Remove');
  assert.deepEqual(await treeRows(page), ['1 BOLT 1 ea']);
  assert.equal(await page.locator('dialog').count(), 0);

  await follow(page, 'History');
  assert.match(await page.locator('tbody').innerText(), /line NUT A removed[^]*scrap none → 0.02[^]*serials from 10/);
  await page.getByRole('button', { name: /^Undo change/ }).first().click();
  await submit(page, 'Undo');
  assert.match(await page.locator('tbody').innerText(), /undone by/);
  await follow(page, 'Tree');
  assert.deepEqual(await treeRows(page), ['1 NUT 3 ea ?', '1 BOLT 1 ea']);
});

pageTest('of a released line only the effectivities can change', {}, async (page) => {
  const { definitions, versions, usages } = await store([['TOP', 'NUT']]);
  await api('POST', '/effectivities', { usage_id: usages[0].id, serials: { end: '9' } });
  await release(versions.TOP);
  await visit(page, `tree?definition=${definitions.TOP}`);
  await open(page, 'More about NUT');
  assert.equal(await dialog(page).getByRole('textbox').count(), 0);
  await useDialog(page, 'Remove serials up to 9', {}, 'Remove');
  assert.deepEqual(await treeRows(page), ['1 NUT 1 ea']);
});
