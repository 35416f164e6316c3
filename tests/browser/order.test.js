import assert from 'node:assert/strict';
import { button, follow, rowsOf, useDialog, visit } from './acts.js';
import { api, pageTest, store } from './support.js';

const total = (page) => page.locator('.figure').innerText();

pageTest('an order shows its working, and never a total that hides a missing price', {}, async (page) => {
  const { definitions, products } = await store([
    ['TOP', 'RES', { quantity: 4, scrap: '0.02' }], ['TOP', 'GLUE', { quantity: { value: '2', unit: 'g' } }], ['TOP', 'CASE'], ['TOP', 'LED'],
  ], { GLUE: { unit: 'kg' } });
  await api('POST', '/offers', { product_id: products.RES, supplier: 'Acme', multiple: 100, prices: [{ price: { value: '0.1', unit: 'EUR' } }] });
  await api('POST', '/offers', { product_id: products.LED, mpn: 'L-1' });
  await visit(page, `order?definition=${definitions.TOP}&build=50`);
  assert.equal(await total(page), 'At least 30 EUR without 3 parts that have no price');
  assert.equal((await rowsOf(page.getByRole('table').first()))[0], 'RES | A | 200 ea | scrap 4 earounding 96 ea | 300 ea | Acme | 0.1 EUR | 30 EUR');

  await page.getByLabel('Price of GLUE').fill('1,5');
  await page.getByLabel('Price of LED').fill('0.07');
  await useDialog(page, 'Offer for CASE', { 'Price for 1 ea': '2', Currency: 'USD' }, 'Save');
  assert.equal(await page.getByLabel('Price of LED').inputValue(), '0.07');
  await page.getByLabel('Currency').fill('EUR');
  await button(page, 'Save prices').click();
  assert.match(await page.getByRole('alert').innerText(), /^GLUE: .*no comma/);
  await page.getByLabel('Price of GLUE').fill('15');
  await follow(page, 'Save prices');
  assert.equal(await total(page), 'Total 35 EUR + 100 USD');
  assert.equal((await api('GET', `/offers?product_id=${products.LED}`)).items.length, 1);
});

pageTest('a range of serials is ordered across a cut-in', {}, async (page) => {
  await visit(page, 'order?product=PUMP&namespace=demo&serial=497');
  await page.getByLabel('One of each serial').fill('501');
  await follow(page, 'Order the range');
  const ordered = (number) => page.getByRole('row', { name: new RegExp(`^${number} `) }).first().locator('[data-title=Needed]').innerText();
  assert.deepEqual([await ordered('SEAL'), await ordered('SEAL-EPDM')], ['6 ea', '4 ea']);
});
