import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { button, dialog, downloaded, fillIn, follow, link, open, submit, treeRows, useDialog, visit } from './acts.js';
import { binary, environment, pageTest, server } from './support.js';

const options = { refusals: [401], skip: process.env.TENON_TEST_URL && 'a token would lock the running server' };

const newToken = (name, role) =>
  execFileSync(binary, ['token', 'create', name, '--role', role, '--data-dir', server.dataDir], { env: environment, encoding: 'utf8' }).trim();

async function signIn(page, token) {
  await page.getByLabel('Token').fill(token);
  await follow(page, 'Sign in');
}

pageTest('a viewer signs in, reads and downloads, and is offered no edits', options, async (page) => {
  const token = newToken('ada', 'viewer');
  await visit(page, 'tree?product=TRAILER&namespace=demo');
  await signIn(page, 'mistyped');
  assert.match(await page.getByRole('alert').innerText(), /not known/);
  await signIn(page, token);
  assert.ok((await treeRows(page)).includes('1 WHEEL 2 ea'));
  assert.match(await downloaded(page, 'CSV'), /WHEEL/);

  const ofParts = ['part', 'edit', 'order', 'history', 'variants', 'tree'].flatMap((view) => ['TRAILER', 'BIKE'].map((number) => `${view}?product=${number}&namespace=demo`));
  for (const address of [...ofParts, '', 'import', 'changes', 'change-order?id=2']) {
    await visit(page, address);
    const controls = await page.locator('main').locator('button, a').allTextContents();
    assert.deepEqual(controls.filter((text) => /^(Edit|Add|Release|Revise|Start|Change$|More|Copy|Delete|Make|Attach|Remove|Undo|Offer|Save|Approve|Reject|Cancel|Cut-in)/.test(text)), [], address);
    assert.equal(await page.locator('[role=alert], [type=file], input.price, .sheet').count(), 0, address);
  }
  await follow(page, 'Sign out');
  assert.equal(await page.locator('h1').innerText(), 'Sign in');
});

pageTest('an order is approved by a second person, and applied by an editor', options, async (page) => {
  const [author, judge, editor] = [newToken('bea', 'releaser'), newToken('cem', 'releaser'), newToken('dov', 'editor')];
  async function continueAs(token) {
    await follow(page, 'Sign out');
    await signIn(page, token);
  }
  await visit(page, 'tree?product=PUMP&namespace=demo');
  await signIn(page, author);
  await open(page, 'Change BARREL');
  await dialog(page).getByLabel('It is a new part').check();
  await fillIn(page, { 'With the part': 'BARREL-AL', 'From serial': '900' });
  await submit(page, 'Start the order');
  await page.getByText('Waits for a releaser other than you.').waitFor();
  assert.equal(await button(page, 'Approve').or(button(page, 'Reject')).count(), 0);

  await continueAs(judge);
  await useDialog(page, 'Approve', {}, 'Approve');
  await continueAs(editor);
  await useDialog(page, 'Apply', {}, 'Apply');
  assert.match(await page.locator('main').innerText(), /applied[^]*Author\s+bea\s+Approved by\s+cem/);

  await visit(page, 'part?product=TRAILER&namespace=demo');
  assert.equal(await button(page, 'Release').count(), 0);
  await follow(page, 'Tree');
  assert.equal(await link(page, 'Edit lines').count(), 1);
});
