import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { binary, button, environment, pageTest, redrawn, server, treeRows, visit } from './support.js';

const skip = process.env.TENON_TEST_URL && 'a token would lock the running server';

pageTest('a viewer signs in, reads and downloads, and is offered no edits', { refusals: [401], skip }, async (page) => {
  const command = ['token', 'create', 'ada', '--role', 'viewer', '--data-dir', server.dataDir];
  const token = execFileSync(binary, command, { env: environment, encoding: 'utf8' }).trim();
  const signIn = async (value) => {
    await page.getByLabel('Token').fill(value);
    await redrawn(page, () => button(page, 'Sign in').click());
  };
  await visit(page, 'tree?product=TRAILER&namespace=demo');
  await signIn('mistyped');
  assert.match(await page.getByRole('alert').innerText(), /not known/);
  await signIn(token);
  assert.ok((await treeRows(page)).includes('1 WHEEL 2 ea'));
  assert.equal(await page.getByRole('button', { name: /^(Edit|Add usage|Release|Revise)/ }).count(), 0);
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'CSV').click()]);
  assert.equal(file.suggestedFilename(), 'TRAILER-A-bom.csv');
  await redrawn(page, () => button(page, 'Sign out').click());
  assert.equal(await page.locator('h1').innerText(), 'Sign in');
});
