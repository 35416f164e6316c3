import assert from 'node:assert/strict';
import { button, cell, follow, redrawn, reload, settled, treeRows, useDialog, visit } from './acts.js';
import { api, pageTest, release, store } from './support.js';

const usagesOf = async (parent) => (await api('GET', `/usages?parent_id=${parent}`)).items;
const reading = async (page, line) => {
  await settled(page);
  return page.locator('.reading').nth(line - 1).innerText();
};

async function editLines(page, definition) {
  await visit(page, `tree?definition=${definition}`);
  await follow(page, 'Edit lines');
}

/** Types as on a keyboard, with a tab between cells and Enter after each line. */
async function typeLines(page, lines) {
  for (const line of lines) {
    for (const [index, text] of line.split('\t').entries()) {
      if (index > 0) await page.keyboard.press('Tab');
      await page.keyboard.insertText(text);
    }
    await page.keyboard.press('Enter');
  }
}

async function paste(page, text) {
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await page.keyboard.press('ControlOrMeta+V');
}

pageTest('ten lines are typed with no dialog, and saved as one change', {}, async (page) => {
  const { namespace, definitions } = await store([], { TOP: {}, NUT: { name: 'Nut M4' }, GLUE: { unit: 'kg' } });
  await editLines(page, definitions.TOP);
  await typeLines(page, [
    'NUT\t4', 'GLUE\t0.2', 'CAP\t\tC1, C2, C3\tCapacitor', 'RES\t5\tR1-R4 R9', 'WIRE\t.35 m', 'GREASE\tas required', 'LABEL', 'PIN\t2\tleft front, J1-2',
    'SHIM\t9007199254740993', 'SEAL\t2\t\tSeal\tC\t10\tOil it first',
  ]);
  assert.match(await reading(page, 2), /^0\.2 kg rev A/);
  assert.match(await reading(page, 3), /^3 ea new part/);
  assert.equal(await page.locator('dialog').count(), 0);
  await follow(page, 'Save');
  assert.deepEqual(await treeRows(page), [
    '1 NUT 4 ea', '1 GLUE 0.2 kg', '1 CAP 3 ea', '1 RES 5 ea', '1 WIRE 0.35 m', '1 GREASE as required', '1 LABEL 1 ea', '1 PIN 2 ea',
    '1 SHIM 9007199254740993 ea', '1 SEAL 2 ea',
  ]);
  assert.match(await page.getByRole('row', { name: /SEAL/ }).innerText(), /10\s+Seal\s+C\s+draft[^]*Oil it first/);
  const usages = await usagesOf(definitions.TOP);
  assert.deepEqual(usages.flatMap((usage) => usage.reference_designator ?? []), ['C1', 'C2', 'C3', 'R1', 'R2', 'R3', 'R4', 'R9', 'left front', 'J1-2']);
  assert.equal((await api('GET', `/products?namespace=${namespace}&number=WIRE`)).items[0].unit, 'm');
  const changeOf = async ({ id }) => (await api('GET', `/usages/${id}/history`)).items[0].change;
  assert.equal(await changeOf(usages[0]), await changeOf(usages.at(-1)));
});

pageTest('what could be misread is refused in its row, and nothing is saved', { refusals: [422] }, async (page) => {
  const { definitions } = await store([['TOP', 'SUB']], { GLUE: { unit: 'kg' }, NUT: {} });
  await editLines(page, definitions.SUB);
  const doubts = {
    'NUT\t1,500': /no comma/, 'NUT\t1e3': /such as 2\.5/, 'NUT\t0': /above zero/, 'OIL\t0.2': /counted in pieces/, GLUE: /how much, in kg/,
    'NUT\t2\tN1, N2, N3': /3 designators are 3 ea, but the quantity is 2 ea/, 'NUT\t\tN1-N3, N2': /N2 is named twice/, 'NUT\t1\t\t\tZ': /no revision Z/,
    'nut\t1': /new part\s*NUT exists/, 'NUT\t2 m': /its unit is ea/,
  };
  await typeLines(page, Object.keys(doubts));
  for (const [index, expected] of Object.values(doubts).entries()) assert.match(await reading(page, index + 1), expected);
  await button(page, 'Save').click();
  await page.getByText('Nothing was saved. See line 1.').waitFor();

  await useDialog(page, 'Cancel', {}, 'Discard');
  await follow(page, 'Edit lines');
  await typeLines(page, ['WASHER\t2', 'TOP']);
  await button(page, 'Save').click();
  assert.match(await page.getByRole('alert').first().innerText(), /cycle: (SUB > TOP > SUB|TOP > SUB > TOP)/);
  assert.deepEqual(await usagesOf(definitions.SUB), []);
  assert.equal(await cell(page, 'Part', 1).inputValue(), 'WASHER');
});

pageTest('rows are pasted, by their headers if they have any', { permissions: ['clipboard-read', 'clipboard-write'] }, async (page) => {
  const { definitions } = await store([], { TOP: {} });
  await editLines(page, definitions.TOP);
  await paste(page, 'NUT\t4\r\nLED\t\t"D1,\nD2"\t5" "lamp\r\n');
  await cell(page, 'Part', 3).focus();
  await paste(page, 'Item\tQty\tUnit\tPart Number\tColour\n7\t250\tmm\tHOSE\tred\n');
  await page.getByText(/Not pasted.*Colour/).waitFor();
  await follow(page, 'Save');
  assert.deepEqual(await treeRows(page), ['1 NUT 4 ea', '1 LED 2 ea', '1 HOSE 250 mm']);
  assert.match(await page.getByRole('treegrid').innerText(), /5" "lamp[^]*D1, D2[^]*HOSE\s+7/);
});

pageTest('a line’s part, quantity and designators change, and what hangs on it follows', {}, async (page) => {
  const { definitions, usages } = await store([
    ...['C1', 'C2', 'C3'].map((reference_designator, index) => ['TOP', 'CAP', { reference_designator, setup_quantity: index === 0 ? 10 : undefined }]),
    ['TOP', 'NUT', { quantity: 2 }], ['TOP', 'NUT-A2', { quantity: 2 }], ['TOP', 'LED', { reference_designator: 'D1' }], ['TOP', 'LED-B', { reference_designator: 'D1' }],
    ['TOP', 'BOLT'], ['TOP', 'CLIP'], ['TOP', 'CLIP-B'],
  ], { SCREW: {} });
  for (const base of [3, 5, 8]) await api('POST', '/substitutes', { base_id: usages[base].id, substitute_id: usages[base + 1].id });
  for (const limited of [5, 8]) await api('POST', '/effectivities', { usage_id: usages[limited].id, serials: { start: '100' } });
  await editLines(page, definitions.TOP);
  for (const [designators, quantity] of [['C1', '1 ea'], ['', '3 ea'], ['C2, C3', '2 ea']]) {
    await cell(page, 'Designators', 1).fill(designators);
    assert.equal(await cell(page, 'Quantity', 1).inputValue(), quantity);
  }
  await cell(page, 'Quantity', 2).fill('6');
  await cell(page, 'Designators', 3).fill('D1, D2');
  await cell(page, 'Part', 4).fill('SCREW');
  await button(page, 'Remove line 5').click();
  await follow(page, 'Save');

  assert.deepEqual(await treeRows(page), ['1 CAP 2 ea', '1 NUT 6 ea', '1 LED 2 ea ?', '1 SCREW 1 ea']);
  assert.match(await page.getByRole('row', { name: /NUT/ }).innerText(), /substitute NUT-A2 6 ea/);
  const { lines } = await api('GET', `/bom?definition=${definitions.TOP}&serial=100`);
  assert.deepEqual(lines[0].usage_ids, [usages[1].id, usages[2].id]);
  assert.deepEqual(lines[2].substitutes.map((each) => `${each.number} ${each.reference_designator}`), ['LED-B D1', 'LED-B D2']);
  assert.deepEqual((await usagesOf(definitions.TOP)).flatMap((usage) => usage.setup_quantity?.value ?? []), ['10']);
  assert.deepEqual((await api('GET', `/bom?definition=${definitions.TOP}&serial=5`)).lines.map((line) => line.number), ['CAP', 'NUT', 'SCREW']);
});

pageTest('typed lines outlast other views and a reload, and never overwrite someone else’s change', {}, async (page) => {
  const { definitions, versions, usages } = await store([['TOP', 'NUT', { quantity: 2 }]]);
  await editLines(page, definitions.TOP);
  await typeLines(page, ['BOLT\t8']);
  await cell(page, 'Quantity', 1).fill('3');
  await follow(page, 'Tree');
  assert.deepEqual(await treeRows(page), ['1 NUT 2 ea']);
  await api('PATCH', `/usages/${usages[0].id}`, { quantity: 9 });
  await follow(page, 'Go on editing.');
  await reload(page);
  assert.equal(await cell(page, 'Quantity', 1).inputValue(), '3');
  await button(page, 'Save').click();
  await page.getByText('Someone else changed').waitFor();
  await follow(page, 'Restore line 1');
  assert.equal(await cell(page, 'Quantity', 1).inputValue(), '9 ea');
  await redrawn(page, () => cell(page, 'Quantity', 2).press('Control+Enter'));
  assert.deepEqual(await treeRows(page), ['1 NUT 9 ea', '1 BOLT 8 ea']);

  await follow(page, 'Edit lines');
  await typeLines(page, ['WASHER\t16']);
  await release(versions.TOP);
  await reload(page);
  assert.match(await page.locator('.view').innerText(), /is released[^]*WASHER · 16/);
});

pageTest('saving again after a lost answer adds nothing twice', { connectionFails: true }, async (page) => {
  const { definitions } = await store([], { TOP: {}, NUT: {} });
  await editLines(page, definitions.TOP);
  await typeLines(page, ['NUT\t4']);
  await page.route('**/batch', async (route) => {
    await route.fetch();
    await route.abort();
  }, { times: 1 });
  await button(page, 'Save').click();
  await page.getByText('The server does not answer.').waitFor();
  await follow(page, 'Save');
  assert.deepEqual(await treeRows(page), ['1 NUT 4 ea']);
});
