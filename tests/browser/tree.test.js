import assert from 'node:assert/strict';
import { button, downloaded, openWholeTree, redrawn, reload, settled, treeRows, visit } from './acts.js';
import { api, pageTest, store } from './support.js';

const BIKE = 'product=BIKE&namespace=demo';

pageTest('the tree, opened level by level, agrees with the whole answer under every filter', {}, async (page) => {
  for (const filters of ['', 'build=3', 'serial=150', 'features=ELECTRIC', 'configuration=CITY-TOUR&serial=57&date=2025-06-30&stock=true&build=6']) {
    await visit(page, `tree?${BIKE}&${filters}`);
    await openWholeTree(page);
    const { lines } = await api('GET', `/bom?${BIKE}${filters && '&'}${filters}`);
    const whole = lines.map(({ level, number, total_quantity: { value, unit }, undecided }) => `${level} ${number} ${value} ${unit}${undecided ? ' ?' : ''}`);
    assert.deepEqual(await treeRows(page), whole, filters);
    for (const name of ['Close all', 'Open all']) await button(page, name).click();
    await settled(page);
    assert.deepEqual(await treeRows(page), whole, filters);
    await button(page, 'Close all').click();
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
  await reload(page);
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

pageTest('a large tree opens branch by branch under a serial, with one small request for each', {}, async (page) => {
  // Each of five levels has the same eight assemblies below it, which makes 37,448 lines of 264 usages.
  const level = (depth) => Array.from({ length: 8 }, (_, index) => `L${depth}-${index}`);
  const pairs = [1, 2, 3, 4].flatMap((depth) => level(depth).flatMap((parent) => level(depth + 1).map((child) => [parent, child, { quantity: 2 }])));
  const { definitions, usages } = await store([...level(1).map((child) => ['PLANT', child, { quantity: 3 }]), ...pairs]);
  await api('POST', '/effectivities', { usage_id: usages.at(-1).id, serials: { start: '100' } });
  await api('POST', '/effectivities', { usage_id: usages.at(-2).id, serials: { end: '99' } });
  await visit(page, `tree?definition=${definitions.PLANT}&serial=120`);
  const asked = [];
  page.on('request', (request) => request.url().includes('/api/') && asked.push(new URL(request.url()).searchParams));
  for (const depth of [1, 2, 3, 4]) {
    await button(page, `Open or close L${depth}-7`).click();
    await settled(page);
  }
  assert.deepEqual((await treeRows(page)).filter((row) => row.startsWith('5')), [0, 1, 2, 3, 4, 5, 7].map((index) => `5 L5-${index} 48 ea`));
  assert.deepEqual(asked.map((query) => [query.get('serial'), query.get('depth'), query.get('below').split(',').length]), [1, 2, 3, 4].map((depth) => ['120', '1', depth]));

  await button(page, 'Close all').click();
  await button(page, 'Open all').click();
  await page.getByText('Open to level 3').waitFor();
  await settled(page);
  assert.equal((await treeRows(page)).length, 8 + 64 + 512);
  await page.getByRole('searchbox').fill('L5-7');
  await redrawn(page, () => page.keyboard.press('Enter'));
  await redrawn(page, () => page.getByRole('link', { name: /in the flat list/ }).click());
  assert.equal(await page.locator('td.total').innerText(), `${3 * 8 * 16 ** 3 * 2} ea`);
});

pageTest('a wide level comes in pages', {}, async (page) => {
  const { definitions } = await store([['TOP', 'WIDE', { quantity: 2 }], ...Array.from({ length: 230 }, (_, index) => ['WIDE', `P${index}`])]);
  await visit(page, `tree?definition=${definitions.TOP}`);
  await openWholeTree(page);
  assert.equal((await treeRows(page)).length, 201);
  await button(page, 'Show more of this level').click();
  await settled(page);
  assert.deepEqual((await treeRows(page)).slice(230), ['2 P229 2 ea']);
  await reload(page);
  assert.equal((await treeRows(page)).length, 231);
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
  const csv = await downloaded(page, 'CSV');
  assert.match(csv, /SADDLE-GEL,/);
  assert.doesNotMatch(csv, /SADDLE,/);
});

pageTest('a misspelt filter gives an error and no BOM', {}, async (page) => {
  await visit(page, `tree?${BIKE}&seriall=5`);
  assert.match(await page.getByRole('alert').innerText(), /seriall/);
  assert.deepEqual(await treeRows(page), []);
});
