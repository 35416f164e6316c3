// Requests to the public API.

/** @import {Definition, Operation, Part, Problem, Product, Query, Version} from './types.js' */
import { authorization } from './token.js';

const BASE = '/api/v1';
const MOST_AT_ONCE = 16;
const UNREACHABLE = { status: 0, detail: 'The server does not answer.' };

export class ApiError extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
    this.status = problem.status;
  }
}

/**
 * Joins queries. A later one replaces a name of an earlier one, and null or undefined takes it out.
 * @param {Query[]} queries
 */
export function merge(...queries) {
  const merged = new URLSearchParams();
  for (const query of queries) {
    const entries = query instanceof URLSearchParams ? [...query] : Object.entries(query);
    for (const [name] of entries) merged.delete(name);
    for (const [name, value] of entries) if (value != null) merged.append(name, String(value));
  }
  return merged;
}

/** What went wrong, in words. @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {number} status @param {string} body */
function refusal(status, body) {
  try {
    return new ApiError({ detail: `The server answered ${status}.`, ...JSON.parse(body), status });
  } catch {
    return new ApiError({ status, detail: `The server answered ${status}.` });
  }
}

let running = 0;
/** @type {(() => void)[]} */
const waiting = [];

/** A browser fails requests once thousands are open, as a long paste would have them. @param {() => Promise<Response>} start */
async function inTurn(start) {
  if (running < MOST_AT_ONCE) running++;
  else await new Promise((resolve) => waiting.push(() => resolve(null)));
  try {
    return await start();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}

/** @param {string} path @param {{method?: string, body?: string | FormData, headers?: Record<string, string>}} [options] */
async function request(path, options = {}) {
  const headers = { ...authorization(), ...options.headers };
  const response = await inTurn(() => fetch(BASE + path, { ...options, headers, cache: 'no-store' })).catch(() => {
    throw new ApiError(UNREACHABLE);
  });
  if (!response.ok) throw refusal(response.status, await response.text());
  return response;
}

/** @param {string} path @param {Query[]} queries @returns {Promise<any>} */
export const get = async (path, ...queries) => (await request(`${path}?${merge(...queries)}`)).json();

/** The first page of a collection. @param {string} path @param {Query[]} queries @returns {Promise<any[]>} */
export const list = async (path, ...queries) => (await get(path, { limit: 1000 }, ...queries)).items;

/** The number of the newest change. Only the answer to a question names it, so this asks one about nothing. */
export const newestChange = async () => Number((await request('/properties?namespace=-&limit=1')).headers.get('Tenon-Change'));

/** A record with the tag that a later write must match. @param {string} path */
export async function getForEdit(path) {
  const response = await request(path);
  return { record: await response.json(), etag: response.headers.get('ETag') ?? '' };
}

/** @param {string} method @param {string} path @param {object} [body] @param {string} [etag] @returns {Promise<any>} */
export async function send(method, path, body, etag) {
  const headers = { ...(body && { 'Content-Type': 'application/json' }), ...(etag ? { 'If-Match': etag } : {}) };
  const response = await request(path, { method, headers, body: body && JSON.stringify(body) });
  return response.status === 204 ? null : response.json();
}

/**
 * Several writes as one change.
 * @param {Operation[]} operations
 * @param {{message?: string, key?: string}} [options] A repeat with the same `key` writes nothing twice.
 * @returns {Promise<any[]>}
 */
export async function batch(operations, { message, key } = {}) {
  const headers = { 'Content-Type': 'application/json', ...(key ? { 'Idempotency-Key': key } : {}) };
  const body = JSON.stringify({ operations, message: message || undefined });
  return (await (await request('/batch', { method: 'POST', headers, body })).json()).results;
}

/** @param {number} versionId @param {File} file @param {string} description */
export function attach(versionId, file, description) {
  const body = new FormData();
  body.append('file', file);
  return request(`/versions/${versionId}/files?${merge({ description: description || null })}`, { method: 'POST', body });
}

/**
 * The three records behind a definition's id.
 * @param {number | string} definitionId @param {Query} [moment]
 * @returns {Promise<{definition: Definition, version: Version, product: Product}>}
 */
export async function identify(definitionId, moment = {}) {
  const definition = await get(`/definitions/${encodeURIComponent(definitionId)}`, moment);
  const version = await get(`/versions/${definition.version_id}`, moment);
  return { definition, version, product: await get(`/products/${version.product_id}`, moment) };
}

/** Asks the server, so that the choice of revision and view is its own. @param {Query[]} subject @returns {Promise<Part>} */
export const chosenPart = async (...subject) => (await get('/bom', ...subject, { depth: 1, limit: 1 })).root;

/** @param {{number: string, namespace: string}} product */
export const byName = ({ number, namespace }) => ({ product: number, namespace });

/**
 * Saves an answer as a file. A plain link could not carry the token.
 * @param {string} path @param {Query} query @param {string} filename
 * @returns {Promise<string | null>} What the format had no place for.
 */
export async function download(path, query, filename) {
  const response = await request(`${path}?${merge(query)}`);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return response.headers.get('Tenon-Omitted');
}

/**
 * Starts an import. Only XMLHttpRequest tells how far an upload is.
 * @param {File[]} files @param {Query} query @param {(done: number, total: number) => void} onProgress
 * @returns {Promise<any>}
 */
export function upload(files, query, onProgress) {
  const body = new FormData();
  for (const file of files) body.append('file', file);
  return new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest();
    xhr.open('POST', `${BASE}/imports?${merge(query)}`);
    for (const [name, value] of Object.entries({ ...authorization(), Prefer: 'respond-async' })) {
      xhr.setRequestHeader(name, value);
    }
    xhr.upload.onprogress = (event) => onProgress(event.loaded, event.total);
    xhr.onerror = () => reject(new ApiError(UNREACHABLE));
    xhr.onload = () => (xhr.status < 300 ? resolve(JSON.parse(xhr.responseText)) : reject(refusal(xhr.status, xhr.responseText)));
    xhr.send(body);
  });
}
