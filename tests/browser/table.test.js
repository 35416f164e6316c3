import assert from 'node:assert/strict';
import { button, cell, downloaded, follow, link, redrawn, reload, rowsOf, settled, treeRows, visit } from './acts.js';
import { api, pageTest, release, store } from './support.js';

const BIKE = 'product=BIKE&namespace=demo';
const numbers = (page) => page.locator('td.part .number').allInnerTexts();

async function searchFor(page, words) {
  await page.getByRole('searchbox').fill(words);
  await redrawn(page, () => page.keyboard.press('Enter'));
}

pageTest('columns are chosen, kept and downloaded', {}, async (page) => {
  const { definitions, products } = await store([['TOP', 'NUT', { find_number: '4', description: 'Loctite' }]]);
  await api('PATCH', `/definitions/${definitions.NUT}`, { properties: { 'thread size': 'M4' } });
  await api('POST', '/offers', { product_id: products.NUT, mpn: 'N-4' });
  await visit(page, `tree?definition=${definitions.TOP}`);
  assert.deepEqual(await rowsOf(page.getByRole('treegrid')), ['NUT | 4 | A | draft | 1 ea | 1 ea | Loctite']);
  await page.getByText('Columns', { exact: true }).click();
  for (const name of ['MPN', 'thread size', 'Note', 'Each']) await page.getByRole('checkbox', { name, exact: true }).click();
  await follow(page, 'Show these');
  await reload(page);
  assert.deepEqual(await rowsOf(page.getByRole('treegrid')), ['NUT | 4 | A | draft | 1 ea | N-4 | M4']);
  assert.match(await downloaded(page, 'CSV'), /N-4,M4/);
  await follow(page, 'Flat');
  assert.deepEqual(await rowsOf(page.getByRole('table')), ['NUT | 4 | A | draft | 1 ea | N-4 | M4']);
});

pageTest('the tree is sorted within each level, and the flat list as a whole', {}, async (page) => {
  const { definitions } = await store([['TOP', 'P10', { quantity: 9 }], ['TOP', 'P9', { quantity: 10 }], ['P9', 'Z', { quantity: 3 }], ['P9', 'B', { quantity: 2 }]]);
  await visit(page, `tree?definition=${definitions.TOP}`);
  await button(page, 'Open or close P9').click();
  await redrawn(page, () => button(page, 'Part').click());
  assert.deepEqual(await numbers(page), ['P9', 'B', 'Z', 'P10']);
  await follow(page, 'Total');
  assert.deepEqual(await numbers(page), ['P10', 'P9', 'B', 'Z']);
  await redrawn(page, () => page.keyboard.press('Enter'));
  assert.deepEqual(await numbers(page), ['P9', 'Z', 'B', 'P10']);
  await follow(page, 'Flat');
  await follow(page, 'Total');
  assert.deepEqual(await numbers(page), ['P10', 'P9', 'B', 'Z']);
  await redrawn(page, () => page.getByLabel('Without assemblies').click());
  assert.deepEqual(await numbers(page), ['P10', 'B', 'Z']);
});

pageTest('a search finds a part at any level, with the path to it', {}, async (page) => {
  await visit(page, `tree?${BIKE}`);
  await searchFor(page, 'ball bearing');
  assert.deepEqual(await treeRows(page), ['1 WHEEL 2 ea', '2 HUB 2 ea', '3 BEARING 4 ea']);
  await redrawn(page, () => page.getByRole('searchbox').fill(''));
  assert.ok((await treeRows(page)).includes('1 FRAMESET 1 ea'));
  await follow(page, 'Flat');
  await searchFor(page, 'ball bearing');
  assert.deepEqual(await numbers(page), ['BEARING']);
});

pageTest('superseded and obsolete parts stand out', {}, async (page) => {
  const { definitions, versions } = await store([['TOP', 'OLD'], ['TOP', 'GONE'], ['TOP', 'FINE']]);
  await release(versions.TOP);
  await release((await api('POST', `/versions/${versions.OLD}/revise`, { revision: 'B' })).id);
  await api('POST', `/versions/${versions.GONE}/obsolete`, {});
  for (const view of ['tree', 'flat']) {
    await visit(page, `${view}?definition=${definitions.TOP}`);
    assert.deepEqual(await page.locator('.state').allInnerTexts(), ['superseded', 'obsolete', 'released'], view);
  }
});

pageTest('an undecided line says on what it depends', {}, async (page) => {
  await visit(page, `tree?${BIKE}`);
  await button(page, 'Open or close DRIVE').click();
  await settled(page);
  const reason = (number) => page.getByRole('row').filter({ has: link(page, number) }).locator('.depends').innerText();
  assert.equal(await reason('SADDLE-GEL'), 'depends on serials from 100');
  assert.equal(await reason('DRIVE'), 'depends on features ELECTRIC');
  assert.equal(await reason('MOTOR'), 'depends on DRIVE');
});

pageTest('Save, Back and reload keep the open branches and the scroll position, under a header that stays', {}, async (page) => {
  const { definitions } = await store([['TOP', 'SUB'], ...Array.from({ length: 90 }, (_, index) => ['SUB', `P${index}`])]);
  await visit(page, `tree?definition=${definitions.TOP}`);
  await button(page, 'Open or close SUB').click();
  await link(page, 'P60').evaluate((element) => element.scrollIntoView({ block: 'center' }));
  const topOf = async (locator) => Math.round((await locator.boundingBox()).y);
  const place = await topOf(link(page, 'P60'));
  assert.equal(await topOf(page.getByRole('columnheader', { name: 'Total' })), 0);

  await follow(page, 'P60');
  await redrawn(page, () => page.goBack());
  assert.equal(await topOf(link(page, 'P60')), place, 'after Back');
  await reload(page);
  assert.equal(await topOf(link(page, 'P60')), place, 'after a reload');
  await follow(page, 'Edit P60');
  assert.ok(await cell(page, 'Quantity', 61).evaluate((input) => input === document.activeElement));
  await cell(page, 'Quantity', 61).fill('7');
  await follow(page, 'Save');
  assert.equal(await topOf(link(page, 'P60')), place, 'after Save');
  assert.ok((await treeRows(page)).includes('2 P60 7 ea'));
});
