import assert from 'node:assert/strict';
import { button, follow, redrawn, rowsOf, settled, treeRows, useDialog, visit } from './acts.js';
import { api, pageTest, store } from './support.js';

const demo = (number) => `product=${number}&namespace=demo`;

pageTest('home lists the top level, and a search finds any part', {}, async (page) => {
  await visit(page, '');
  const spoke = page.getByRole('link', { name: 'SPOKE', exact: true });
  assert.equal(await page.getByRole('link', { name: 'BIKE', exact: true }).count(), 1);
  assert.equal(await spoke.count(), 0);
  await page.getByRole('searchbox').fill('290 mm');
  await spoke.first().waitFor();
  assert.match(page.url(), /q=290/);
});

pageTest('two revisions stand side by side', {}, async (page) => {
  await visit(page, `tree?${demo('BIKE')}`);
  await redrawn(page, () => page.getByRole('link', { name: 'Compare' }).click());
  const changes = await rowsOf(page.getByRole('table').first());
  assert.ok(changes.includes('BIKE | BOLT-M5 | quantity | A | 4 ea → 6 ea') && changes.includes('BIKE | BELL | removed | A | 1 ea'), changes.join('\n'));
  await page.getByRole('group', { name: 'From' }).getByLabel('Revision').selectOption('B');
  await redrawn(page, () => button(page, 'Compare').click());
  assert.match(await page.locator('.empty').innerText(), /are the same/);
});

pageTest('a comparison shows every kind of change, with revision and quantity apart', {}, async (page) => {
  const { definitions, versions } = await store([
    ['TOP', 'NUT', { quantity: 2 }], ['TOP', 'LED', { reference_designator: 'D1' }], ['TOP', 'FUSE', { reference_designator: 'F1' }], ['TOP', 'CLIP'],
  ], { 'FUSE-2A': {} });
  const [top, nut] = [await api('POST', `/versions/${versions.TOP}/revise`, { revision: 'B' }), await api('POST', `/versions/${versions.NUT}/revise`, { revision: 'B' })];
  const { items } = await api('GET', `/usages?parent_id=${top.definition_id}`);
  const patches = [{ child_id: nut.definition_id, quantity: 3 }, { reference_designator: 'D2' }, { child_id: definitions['FUSE-2A'] }, { find_number: '7', scrap: '0.1' }];
  for (const [index, patch] of patches.entries()) await api('PATCH', `/usages/${items[index].id}`, patch);
  await api('PATCH', `/definitions/${top.definition_id}`, { properties: { finish: 'matt' } });
  await visit(page, `compare?definition=${top.definition_id}`);
  const shown = (await rowsOf(page.getByRole('table').first())).join('\n');
  const expected = [/NUT \| revision \| A → B \| 2 ea → 3 ea/, /LED \| designator \| A \| 1 ea \| D1 → D2/, /FUSE → FUSE-2A \| replaced/, /CLIP \| find number.*7/, /CLIP \| scrap or set-up.*0\.1/, /TOP \| property.*matt/];
  for (const pattern of expected) assert.match(shown, pattern);
  assert.equal(shown.split('\n').length, (await api('GET', `/diff?from=${definitions.TOP}&to=${top.definition_id}`)).summary.changes);
});

pageTest('a roll-up offers the properties that there are, and no text', {}, async (page) => {
  const { definitions } = await store([['TOP', 'LAMP', { quantity: 3 }]]);
  await api('PATCH', `/definitions/${definitions.LAMP}`, { properties: { colour: 'red', power: { value: '0.1', unit: 'W' }, volume: { value: '2', unit: 'ml' } } });
  await visit(page, `rollup?definition=${definitions.TOP}`);
  assert.deepEqual(await page.locator('#property option').allInnerTexts(), ['power (W)', 'volume (ml)']);
  assert.equal(await page.locator('.figure').innerText(), 'Total power 0.3 W');
  await redrawn(page, () => page.locator('#property').selectOption('volume'));
  assert.equal(await page.locator('.figure').innerText(), 'Total volume 6 ml');
});

pageTest('a baseline shows the past, in which nothing can be edited', {}, async (page) => {
  const { namespace, definitions, usages } = await store([['TOP', 'NUT', { quantity: 2 }]]);
  await visit(page, `history?definition=${definitions.TOP}`);
  await useDialog(page, 'Add baseline', { Name: namespace }, 'Add');
  await api('PATCH', `/usages/${usages[0].id}`, { quantity: 5 });
  await redrawn(page, () => page.getByLabel('Baseline').selectOption(namespace));
  for (const tab of ['Part', 'Order', 'Variants', 'History', 'Tree']) {
    await follow(page, tab);
    assert.equal(await page.locator('main').locator('button, a').filter({ hasText: /^(Edit|Add|Release|More|Undo|Offer|Save|Delete)/ }).count(), 0, tab);
    assert.equal(await page.getByRole('alert').count(), 0, tab);
  }
  assert.deepEqual(await treeRows(page), ['1 NUT 2 ea']);

  await visit(page, 'changes');
  await useDialog(page, `Remove ${namespace}`, {}, 'Remove');
  assert.deepEqual((await api('GET', `/baselines?name=${namespace}`)).items, []);
});

pageTest('a serial shows the revision that was built, in every view', {}, async (page) => {
  await visit(page, `tree?${demo('PUMP')}`);
  await redrawn(page, () => page.getByRole('link', { name: 'Flat' }).click());
  await page.getByLabel('Serial').fill('499');
  await redrawn(page, () => button(page, 'Apply').click());
  assert.equal(await page.getByRole('link', { name: 'SEAL', exact: true }).count(), 1);

  await redrawn(page, () => page.getByLabel('Revision').selectOption('B'));
  assert.equal(await page.getByRole('link', { name: 'SEAL-EPDM' }).count(), 1);
  await redrawn(page, () => page.getByRole('link', { name: 'Show revision A.' }).click());
  assert.equal(await page.getByRole('link', { name: 'SEAL-EPDM' }).count(), 0);

  await visit(page, `compare?${demo('PUMP')}&from_serial=499&to_serial=500`);
  assert.equal(await page.getByRole('row', { name: /SEAL-EPDM added/ }).count(), 1);
  await visit(page, `where-used?${demo('VALVE')}`);
  assert.match(await page.locator('tbody').innerText(), /PUMP.*not current/s);
  assert.equal(await page.locator('tbody tr').count(), 2);
  await visit(page, `tree?${demo('PUMP')}&date=2020-01-01`);
  assert.match(await page.locator('.notice:visible').innerText(), /B was assumed/);
});

pageTest('a feature shows what it forces and forbids, and why', {}, async (page) => {
  await visit(page, `tree?${demo('BIKE')}`);
  await page.getByText('Features', { exact: true }).click();
  await page.getByLabel(/^LONG-RANGE/).check();
  const option = (number) => page.getByRole('listitem').filter({ has: page.getByLabel(new RegExp(`^${number}`)) });
  await option('SPORT').getByText('SPORT IMPLIES NOT ELECTRIC').waitFor();
  await settled(page);
  assert.match(await option('SPORT').innerText(), /forbidden/);
  assert.match(await option('CARRIER').innerText(), /forced.*RANGE-NEEDS-DRIVE/s);
  await redrawn(page, () => button(page, 'Show this variant').click());
  assert.deepEqual((await treeRows(page)).filter((row) => /BATTERY|RACK/.test(row)), ['1 BATTERY-XL 1 ea', '1 RACK 1 ea']);
});

pageTest('the timeline marks a gap and an overlap, and not a clean handover', {}, async (page) => {
  await visit(page, `effectivity?${demo('BIKE')}`);
  assert.deepEqual(await page.locator('.fault').allInnerTexts(), ['overlap']);
  await visit(page, `effectivity?${demo('WHEEL')}`);
  assert.deepEqual(await page.locator('.fault').allInnerTexts(), ['gap']);
});

pageTest('markup in a name stays text', {}, async (page) => {
  const name = '<b id="markup">bold</b>';
  const { definitions } = await store([['TOP', 'PART']], { PART: { name } });
  await api('PATCH', `/definitions/${definitions.PART}`, { properties: { mass: { value: '1', unit: 'g' } } });
  for (const view of ['tree', 'flat', 'graph', 'rollup', 'order']) {
    await visit(page, `${view}?definition=${definitions.TOP}`);
    assert.ok((await page.locator('main').textContent()).includes(name), view);
    assert.equal(await page.locator('#markup').count(), 0, view);
  }
});

pageTest('right-to-left text does not reorder its neighbours', {}, async (page) => {
  const { definitions } = await store([['TOP', 'בורג', { quantity: 12 }], ['TOP', 'NUT\u202e', { quantity: 12 }]]);
  await visit(page, `history?definition=${definitions.TOP}`);
  for (const item of await page.getByRole('listitem').filter({ hasText: '12 ea' }).all()) {
    const lefts = await item.evaluate((element) => {
      const range = document.createRange();
      const last = element.lastChild;
      return [...last.data.matchAll(/[!-~]/g)].map(({ index }) => {
        range.setStart(last, index);
        range.setEnd(last, index + 1);
        return range.getBoundingClientRect().left;
      });
    });
    assert.ok(lefts.length > 8);
    assert.deepEqual(lefts, lefts.toSorted((a, b) => a - b), await item.innerText());
  }
  assert.equal(await page.getByRole('listitem').filter({ hasText: '12 ea' }).count(), 2);
});

pageTest('an unknown product is an error in words', { refusals: [404] }, async (page) => {
  await visit(page, `tree?${demo('UNICYCLE')}`);
  assert.match(await page.getByRole('alert').innerText(), /UNICYCLE/);
});
