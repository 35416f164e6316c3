import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { api, button, openWholeTree, pageTest, redrawn, settled, store, treeRows, visit } from './support.js';

const BIKE = 'product=BIKE&namespace=demo';

pageTest('the tree, opened level by level, agrees with the whole answer under every filter', {}, async (page) => {
  for (const filters of ['', 'build=3', 'serial=150', 'features=ELECTRIC', 'configuration=CITY-TOUR&serial=57&date=2025-06-30&stock=true&build=6']) {
    await visit(page, `tree?${BIKE}&${filters}`);
    await openWholeTree(page);
    const { lines } = await api('GET', `/bom?${BIKE}${filters && '&'}${filters}`);
    const whole = lines.map(({ level, number, total_quantity: { value, unit }, undecided }) => `${level} ${number} ${value} ${unit}${undecided ? ' ?' : ''}`);
    assert.deepEqual(await treeRows(page), whole, filters);
  }
});

pageTest('a serial picks the saddle and the firmware, and the address shares it', {}, async (page) => {
  await visit(page, `tree?${BIKE}`);
  const saddles = async () => (await treeRows(page)).filter((row) => row.includes('SADDLE'));
  assert.deepEqual(await saddles(), ['1 SADDLE 1 ea ?', '1 SADDLE-GEL 1 ea ?']);
  await openWholeTree(page);
  await page.getByLabel('Serial').fill('120');
  await redrawn(page, () => page.keyboard.press('Enter'));
  assert.deepEqual(await saddles(), ['1 SADDLE-GEL 1 ea']);
  assert.match(await page.getByRole('row', { name: /MOTOR-FW/ }).innerText(), /2\.0/);
  await page.reload();
  await settled(page);
  assert.deepEqual(await saddles(), ['1 SADDLE-GEL 1 ea']);
});

pageTest('totals below a measure or an unknown amount are the root’s, not a guess', {}, async (page) => {
  const { definitions } = await store([
    ['TOP', 'MIX', { quantity: { value: '500', unit: 'g' } }], ['MIX', 'RESIN', { quantity: 4 }],
    ['TOP', 'KIT', { quantity: { text: 'as required' } }], ['KIT', 'SHIM', { quantity: 2 }],
  ], { MIX: { unit: 'kg' } });
  await visit(page, `tree?definition=${definitions.TOP}`);
  await openWholeTree(page);
  const rows = (await treeRows(page)).join('\n');
  assert.match(rows, /^2 RESIN 2 ea$/m);
  assert.match(rows, /^2 SHIM unknown/m);
});

pageTest('the root’s serial is not taken for the serial of a sub-assembly with configurations of its own', {}, async (page) => {
  const { namespace, definitions, usages } = await store([['TRUCK', 'ENGINE'], ['ENGINE', 'PUMP']]);
  const concept = await api('POST', '/concepts', { namespace, number: 'ENGINES' });
  const item = await api('POST', '/configuration-items', { concept_id: concept.id, number: 'V8' });
  const design = await api('POST', '/configuration-designs', { configuration_item_id: item.id, definition_id: definitions.ENGINE });
  await api('POST', '/effectivities', { usage_id: usages[1].id, configuration_design_id: design.id, serials: { start: '100' } });
  await visit(page, `tree?definition=${definitions.TRUCK}&serial=5`);
  await openWholeTree(page);
  assert.deepEqual(await treeRows(page), ['1 ENGINE 1 ea', '2 PUMP 1 ea ?']);
});

pageTest('a wide level comes in pages', {}, async (page) => {
  const { definitions } = await store([['TOP', 'WIDE', { quantity: 2 }], ...Array.from({ length: 230 }, (_, index) => ['WIDE', `P${index}`])]);
  await visit(page, `tree?definition=${definitions.TOP}`);
  await openWholeTree(page);
  assert.equal((await treeRows(page)).length, 201);
  await button(page, 'Show more of this level').click();
  await settled(page);
  assert.deepEqual((await treeRows(page)).slice(230), ['2 P229 2 ea']);
});

pageTest('the tree works by keyboard', {}, async (page) => {
  await visit(page, `tree?${BIKE}`);
  await page.locator('tr[tabindex="0"]').focus();
  for (const key of ['ArrowDown', 'ArrowRight']) await page.keyboard.press(key);
  await settled(page);
  assert.ok((await treeRows(page)).includes('2 SPOKE 72 ea'));
  for (const key of ['ArrowDown', 'ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);
  assert.ok(!(await treeRows(page)).includes('2 SPOKE 72 ea'));
  await redrawn(page, () => page.keyboard.press('Enter'));
  assert.match(await page.locator('h1').innerText(), /^WHEEL/);
});

pageTest('a download holds the filtered answer', {}, async (page) => {
  await visit(page, `flat?${BIKE}&serial=120`);
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'CSV').click()]);
  const csv = readFileSync(await file.path(), 'utf8');
  assert.match(csv, /SADDLE-GEL,/);
  assert.doesNotMatch(csv, /SADDLE,/);
});

pageTest('a misspelt filter gives an error and no BOM', {}, async (page) => {
  await visit(page, `tree?${BIKE}&seriall=5`);
  assert.match(await page.getByRole('alert').innerText(), /seriall/);
  assert.deepEqual(await treeRows(page), []);
});
