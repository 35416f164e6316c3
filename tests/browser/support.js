// One server and one browser for all tests of a process, and a fresh page for each test.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { after, before, test } from 'node:test';
import { chromium } from 'playwright-core';

export const binary = process.env.TENON_BIN ?? 'target/debug/tenon';
export const server = { url: process.env.TENON_TEST_URL, dataDir: undefined };
// The tests must never write to a database that the developer's shell names.
export const environment = { ...process.env, DATABASE_URL: undefined };

let serverProcess, folder, browser;

function findChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((directory) => ['chromium', 'chromium-browser'].map((name) => join(directory, name)));
  return process.env.CHROMIUM ?? onPath.find(existsSync) ?? assert.fail('Put chromium on PATH, or name it in CHROMIUM.');
}

async function startServer() {
  folder = mkdtempSync(join(tmpdir(), 'tenon-browser-'));
  // Under root, PostgreSQL runs as another user, who has to pass through this folder.
  chmodSync(folder, 0o755);
  server.dataDir = join(folder, 'data');
  serverProcess = spawn(binary, ['serve', '--demo', '--listen', '127.0.0.1:0', '--data-dir', server.dataDir], { env: environment });
  let log = '';
  serverProcess.stderr.on('data', (chunk) => (log += chunk));
  server.url = await new Promise((resolve, reject) => {
    createInterface(serverProcess.stdout).once('line', (line) => resolve(/http:\S+/.exec(line)?.[0]));
    serverProcess.once('error', reject).once('exit', () => reject(new Error(`${binary} stopped: ${log}`)));
  });
}

before(async () => {
  if (!server.url) await startServer();
  browser = await chromium.launch({
    executablePath: findChromium(),
    chromiumSandbox: process.getuid?.() !== 0,
    args: ['--disable-gpu', '--disable-quic'],
  });
});

after(async () => {
  await browser?.close();
  if (serverProcess?.exitCode === null && serverProcess.kill()) await once(serverProcess, 'exit');
  if (folder) rmSync(folder, { recursive: true, force: true });
});

/** Runs in the page. Holding some requests back shows the tests, and the views, that count on an order of answers. */
function delayRequests(mostMilliseconds) {
  const { fetch } = globalThis;
  globalThis.fetch = async (...request) => {
    if (Math.random() < 0.3) await new Promise((resolve) => setTimeout(resolve, Math.random() * mostMilliseconds));
    return fetch(...request);
  };
}

/**
 * A test that also fails on any console error and on any request to another host. Chromium logs each refused request as
 * an error, so a test lists the statuses that it means to provoke as `refusals`, and says if its `connectionFails`.
 */
export function pageTest(name, { refusals = [], connectionFails = false, skip, ...contextOptions }, body) {
  test(name, { skip }, async () => {
    const context = await browser.newContext({ baseURL: server.url, ...contextOptions });
    const page = await context.newPage();
    page.setDefaultTimeout(15_000);
    if (process.env.TENON_TEST_DELAY) await page.addInitScript(delayRequests, Number(process.env.TENON_TEST_DELAY));
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('request', (request) => request.url().includes(server.url) || faults.push(`loaded ${request.url()}`));
    page.on('console', (message) => {
      const status = Number(/^Failed to load resource: .* status of (\d+)/.exec(message.text())?.[1]);
      const isMeant = refusals.includes(status) || (connectionFails && message.text().includes('net::ERR_FAILED'));
      if (message.type() === 'error' && !isMeant) faults.push(`${message.text()} ${message.location().url}`);
    });
    try {
      await body(page);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

export async function api(method, path, body) {
  const response = await fetch(`${server.url}/api/v1${path}`, { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });
  assert.ok(response.ok, await response.clone().text());
  return response.json();
}

export const newNamespace = () => `test-${randomUUID().slice(0, 8)}`;

/** Stores usages, each `[parent, child, fields]`, in a namespace of their own. `products` has further fields by number. */
export async function store(usages, products = {}) {
  const namespace = newNamespace();
  const numbers = [...new Set([...usages.flatMap(([parent, child]) => [parent, child]), ...Object.keys(products)])];
  const { results } = await api('POST', '/batch', { operations: [
    ...numbers.map((number) => ({ method: 'POST', path: '/products', ref: number, body: { namespace, number, revision: 'A', ...products[number] } })),
    ...usages.map(([parent, child, fields]) =>
      ({ method: 'POST', path: '/usages', body: { parent_id: `$${parent}.definition_id`, child_id: `$${child}.definition_id`, ...fields } })),
  ] });
  const byNumber = (id) => Object.fromEntries(numbers.map((number, index) => [number, results[index][id]]));
  return { namespace, products: byNumber('id'), versions: byNumber('version_id'), definitions: byNumber('definition_id'), usages: results.slice(numbers.length) };
}

export const release = (version) => api('POST', `/versions/${version}/release`, { cascade: true });
