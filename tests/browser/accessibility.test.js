import assert from 'node:assert/strict';
import axe from 'axe-core';
import { button, cell, chooseFile, open, settled, visit } from './acts.js';
import { newNamespace, pageTest } from './support.js';

const demo = (number) => `product=${number}&namespace=demo`;

/** By address: what the view must show, and the buttons whose dialogs are checked with it. */
const VIEWS = {
  '': [/City bike/, 'Add part'],
  '?q=spoke': [/Spoke, 290 mm/],
  import: [/Drop STEP files/],
  changes: [/Change order DEMO-1|Show more/, 'Add baseline'],
  'change-orders': [/Stainless bolts/],
  'change-order?id=2': [/BOLT-M5-A2[^]*comes/, 'Approve'],
  nowhere: [/no such page/],
  [`tree?${demo('WHEEL')}`]: [/substitute TYRE-PLUS/, 'Change RIM'],
  [`tree?${demo('TRAILER')}&q=bearing`]: [/1 line found/, 'More about WHEEL', 'Release'],
  [`flat?${demo('BIKE')}`]: [/SPOKE[^]*72 ea/],
  [`part?${demo('PUMP')}`]: [/before 500/, 'Edit details', 'Add offer', 'Add alternate'],
  [`part?${demo('TRAILER')}`]: [/Cargo trailer/, 'Edit properties', 'Attach a file'],
  [`order?${demo('WHEEL')}&serial=7`]: [/BEARING/],
  [`occurrences?${demo('HUB')}`]: [/BEARING/],
  [`where-used?${demo('SPOKE')}`]: [/TRAILER[^]*72 ea/],
  [`graph?${demo('WHEEL')}`]: [/TRAILER[^]*needs 2 ea/],
  [`rollup?${demo('HUB')}`]: [/Total mass 188 g/],
  [`effectivity?${demo('BIKE')}`]: [/from 100/],
  [`variants?${demo('BIKE')}`]: [/SPORT IMPLIES NOT ELECTRIC/, 'Add configuration'],
  [`compare?${demo('BIKE')}`]: [/4 ea → 6 ea/],
  [`history?${demo('BIKE')}`]: [/line WHEEL A at front added/],
  [`audit?${demo('BIKE')}`]: [/WHEEL has no usage at tape/],
  [`mates?${demo('BIKE')}`]: [/head tube/],
  [`package?${demo('FET-BENT')}`]: [/trimmed to 4 mm/],
};

const SCREENS = {
  'wide and light': { viewport: { width: 1280, height: 800 }, colorScheme: 'light' },
  'narrow and dark': { viewport: { width: 390, height: 800 }, colorScheme: 'dark' },
};

async function check(page, what) {
  await settled(page);
  // Evaluated, since the content security policy bars a script tag. It also bars the stylesheets that axe would preload.
  if (await page.evaluate('!window.axe')) await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate('axe.run({ preload: false })');
  assert.ok(passes.length > 0, what);
  assert.deepEqual(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)), [], what);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width, what);
}

for (const [name, screen] of Object.entries(SCREENS)) {
  pageTest(`every view and its forms fit the window, and axe finds nothing: ${name}`, screen, async (page) => {
    for (const [address, [expected, ...openers]] of Object.entries(VIEWS)) {
      await visit(page, address);
      assert.match(await page.locator('main').innerText(), expected, address);
      await check(page, address);
      for (const opener of openers) {
        await open(page, opener);
        await check(page, opener);
        await page.keyboard.press('Escape');
        await page.locator('dialog').waitFor({ state: 'detached' });
      }
    }

    await visit(page, `tree?${demo('BIKE')}`);
    await button(page, 'Open all').click();
    await page.getByText('Columns', { exact: true }).click();
    await button(page, 'Show these').waitFor();
    await check(page, 'the open tree and its columns');

    await visit(page, `edit?${demo('TRAILER')}`);
    await cell(page, 'Quantity', 1).fill('1,5');
    await button(page, 'Remove line 2').click();
    await cell(page, 'Part', 4).fill('FLAG');
    await check(page, 'the table of lines');

    await chooseFile(page, 'SHELF.csv', 'Part Number,Qty\nBOARD,3\nSCREW,12\n', newNamespace());
    await page.getByText(/^Columns:/).click();
    await check(page, 'an import');
  });
}
