import assert from 'node:assert/strict';
import { dialog, fillIn, follow, open, press, submit, treeRows, useDialog, visit } from './acts.js';
import { pageTest, store } from './support.js';

const configurations = (page) => page.locator('#filter-configuration option').allInnerTexts();

pageTest('features, a rule and a configuration are created, and belong to that product alone', { refusals: [422] }, async (page) => {
  const { definitions } = await store([['LAMP', 'DIMMER'], ['LAMP', 'BULB'], ['DESK', 'LEG']]);
  await visit(page, `variants?definition=${definitions.LAMP}`);
  for (const Code of ['DIM', 'BASIC']) await useDialog(page, 'Add feature', { Code }, 'Add');
  await useDialog(page, 'Add rule', { Code: 'PLAIN', 'What must hold': 'BASIC IMPLIES NOT DIM' }, 'Add');
  await open(page, 'Add configuration');
  await fillIn(page, { Code: 'LAMP-S' });
  for (const code of ['DIM', 'BASIC']) await dialog(page).getByLabel(code).check();
  await press(page, 'Add');
  assert.match(await page.getByRole('alert').innerText(), /PLAIN/);
  await dialog(page).getByLabel('DIM').uncheck();
  await submit(page, 'Add');
  assert.deepEqual(await configurations(page), ['any', 'LAMP-S']);

  await follow(page, 'Tree');
  await useDialog(page, 'More about DIMMER', { 'Condition: the features it needs': 'DIM' }, 'Save');
  await follow(page, 'Variants');
  await follow(page, 'LAMP-S');
  assert.deepEqual(await treeRows(page), ['1 BULB 1 ea']);

  await visit(page, `tree?definition=${definitions.DESK}`);
  assert.deepEqual(await configurations(page), []);
  assert.equal(await page.getByText('Features', { exact: true }).count(), 0);

  await visit(page, `variants?definition=${definitions.LAMP}`);
  for (const code of ['LAMP-S', 'PLAIN']) await useDialog(page, `Remove ${code}`, {}, 'Remove');
  assert.doesNotMatch(await page.locator('main').innerText(), /LAMP-S|PLAIN/);
});
