import assert from 'node:assert/strict';
import { button, pageTest, redrawn, settled, store, treeRows, visit } from './support.js';

const demo = (number) => `product=${number}&namespace=demo`;

const VIEWS = {
  '': /City bike/,
  '?q=spoke': /Spoke, 290 mm/,
  import: /Drop STEP files/,
  [`tree?${demo('WHEEL')}`]: /substitute TYRE-PLUS/,
  [`flat?${demo('BIKE')}`]: /SPOKE\s+A\s+72 ea/,
  [`occurrences?${demo('BIKE')}`]: /FRAMESET\/FORK/,
  [`where-used?${demo('SPOKE')}`]: /TRAILER\s+A\s+72 ea/,
  [`graph?${demo('WHEEL')}`]: /TRAILER[^]*needs 2 ea/,
  [`rollup?${demo('HUB')}`]: /Total mass 188 g/,
  [`effectivity?${demo('BIKE')}`]: /from 100/,
  [`compare?${demo('BIKE')}`]: /requantified/,
  [`history?${demo('BIKE')}`]: /usage of WHEEL at front created/,
  [`audit?${demo('BIKE')}`]: /WHEEL has no usage at tape/,
  [`mates?${demo('BIKE')}`]: /head tube/,
  [`package?${demo('FET-BENT')}`]: /trimmed to 4 mm/,
};

pageTest('every view has an address, and fits a narrow window', { viewport: { width: 390, height: 800 }, colorScheme: 'dark' }, async (page) => {
  for (const [address, expected] of Object.entries(VIEWS)) {
    await visit(page, address);
    assert.match(await page.locator('main').innerText(), expected, address);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390, address);
  }
});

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
  assert.match(await page.getByRole('row', { name: /requantified/ }).innerText(), /BOLT-M5 A 4 ea\s+BOLT-M5 A 6 ea/);
  assert.equal(await page.getByRole('row', { name: /removed BELL/ }).count(), 1);
  await page.getByRole('group', { name: 'From' }).getByLabel('Revision').selectOption('B');
  await redrawn(page, () => button(page, 'Compare').click());
  assert.match(await page.locator('.empty').innerText(), /same usages/);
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
  assert.equal(await page.getByRole('row', { name: /added.*SEAL-EPDM/ }).count(), 1);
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
  for (const view of ['tree', 'flat', 'graph', 'rollup']) {
    await visit(page, `${view}?definition=${definitions.TOP}`);
    assert.ok((await page.locator('main').textContent()).includes(name), view);
    assert.equal(await page.locator('#markup').count(), 0, view);
  }
});

pageTest('an unknown product is an error in words', { refusals: [404] }, async (page) => {
  await visit(page, `tree?${demo('UNICYCLE')}`);
  assert.match(await page.getByRole('alert').innerText(), /UNICYCLE/);
});
