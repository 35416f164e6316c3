// Turns the changed rows into one batch, so that all are saved or none, and one Undo takes them back.

/** @import {Operation, Usage} from '../lib/types.js' */
/** @import {FoundPart} from './lookup.js' */
/** @import {Place, Row} from './rows.js' */
import { copyOperations, dependantsOf, followingPatches } from '../edit/dependants.js';
import { ApiError, batch, getForEdit } from '../lib/api.js';
import { quantityText } from '../lib/typed.js';
import { differs, isChanged, namesakes, readRow } from './rows.js';

export class RowError extends Error {
  /** @param {Row} row @param {unknown} cause */
  constructor(row, cause) {
    super('A row cannot be saved.', { cause });
    this.row = row;
  }
}

/** A list has no tags, so the usage is read again, and its tag counts only if it is still what the row showed. @param {Usage} usage */
async function tagOf(usage) {
  const now = await getForEdit(`/usages/${usage.id}`).catch((error) => {
    if (error.status !== 404) throw error;
  });
  if (now && JSON.stringify(now.record) === JSON.stringify(usage)) return now.etag;
  throw new Error('Someone else changed or removed this line meanwhile. Restore it to see their change.');
}

/** A designator that stays keeps its usage. The other usages take the new designators in order. @param {Usage[]} usages @param {Place[]} places */
function pairUp(usages, places) {
  const unpaired = new Map(usages.map((usage) => [usage.reference_designator, usage]));
  const kept = places.map(({ reference_designator }) => {
    const usage = unpaired.get(reference_designator);
    unpaired.delete(reference_designator);
    return usage;
  });
  const spare = [...unpaired.values()];
  return { pairs: places.map((place, index) => ({ place, usage: kept[index] ?? spare.shift() })), spare };
}

/**
 * @param {Row} row @param {Usage[]} usages @param {Place[] | undefined} places @param {number | string} child @param {string} ref
 * @returns {Promise<{operations: Operation[], spare: Usage[]}>}
 */
async function changeOperations(row, usages, places, child, ref) {
  /** @type {Partial<Usage>} */
  const shared = {
    ...(child !== usages[0].child_id && { child_id: /** @type {number} */ (child) }),
    ...(differs(row, 'find_number') && { find_number: row.cells.find_number.trim() || null }),
    ...(differs(row, 'note') && { description: row.cells.note.trim() || null }),
  };
  const { pairs, spare } = pairUp(usages, places ?? usages.map(({ quantity, reference_designator }) => ({ quantity, reference_designator })));
  // The set-up quantity is the row's, though one of its usages holds it.
  const setup = spare.find((usage) => usage.setup_quantity)?.setup_quantity;
  const heir = pairs.some(({ usage }) => usage?.setup_quantity) ? undefined : pairs.find(({ usage }) => usage)?.usage;
  const operations = await Promise.all(pairs.map(async ({ place, usage }, index) => {
    if (!usage) return copyOperations(usages[0], { ...shared, ...place }, `${ref}-${index}`);
    const body = {
      ...shared,
      ...(quantityText(place.quantity) !== quantityText(usage.quantity) && { quantity: place.quantity }),
      ...(place.reference_designator !== usage.reference_designator && { reference_designator: place.reference_designator }),
      ...(setup && usage === heir && { setup_quantity: setup }),
    };
    const patch = { method: 'PATCH', path: `/usages/${usage.id}`, body, if_match: await tagOf(usage) };
    return Object.keys(body).length === 0 ? [] : [patch, ...(row.stored?.hasSubstitutes ? await followingPatches(usage, body) : [])];
  }));
  return { operations: operations.flat(), spare };
}

/**
 * @param {number} parent_id @param {Row[]} rows @param {(row: Row) => Promise<FoundPart>} lookUp
 * @param {{message: string, key: string}} options As `batch` takes them.
 */
export async function saveRows(parent_id, rows, lookUp, options) {
  /** @type {{row?: Row, operation: Operation}[]} */
  const writes = [];
  /** @type {number[]} */
  const removedIds = [];
  /** @type {typeof writes} */
  const removals = [];
  /** @type {Map<string, string>} */
  const newParts = new Map();

  /** Rows that name the same new part share it. @param {Row} row @param {string} revision @param {string} unit @param {string} ref */
  function newPart(row, revision, unit, ref) {
    const [{ namespace }, number] = [row, row.cells.number.trim()];
    const key = JSON.stringify([namespace, number, revision]);
    if (!newParts.has(key)) {
      newParts.set(key, `$${ref}.definition_id`);
      const name = namesakes(row, rows).map(({ cells }) => cells.name.trim()).find(Boolean);
      writes.push({ row, operation: { method: 'POST', path: '/products', ref, body: { namespace, number, revision, unit, name } } });
    }
    return /** @type {string} */ (newParts.get(key));
  }

  /** @param {Row} row @param {string} ref @returns {Promise<{operations: Operation[], spare: Usage[]}>} */
  async function plan(row, ref) {
    if (row.removed) return { operations: [], spare: row.stored?.usages ?? [] };
    const { part, unit, amounts } = await readRow(row, rows, lookUp);
    const child_id = part.definition_id ?? newPart(row, part.revision, unit, ref);
    if (row.stored) return changeOperations(row, row.stored.usages, amounts?.places, child_id, ref);
    const shared = { parent_id, child_id, find_number: row.cells.find_number.trim() || null, description: row.cells.note.trim() || null };
    return { operations: (amounts?.places ?? []).map((place) => ({ method: 'POST', path: '/usages', body: { ...shared, ...place } })), spare: [] };
  }

  for (const [index, row] of rows.filter(isChanged).entries()) {
    try {
      const { operations, spare } = await plan(row, `row-${index}`);
      writes.push(...operations.map((operation) => ({ row, operation })));
      for (const usage of spare) {
        removedIds.push(usage.id);
        removals.push({ row, operation: { method: 'DELETE', path: `/usages/${usage.id}`, if_match: await tagOf(usage) } });
      }
    } catch (error) {
      throw new RowError(row, error);
    }
  }
  writes.push(...(await dependantsOf(removedIds)).operations.map((operation) => ({ operation })), ...removals);
  if (writes.length === 0) return;
  await batch(writes.map(({ operation }) => operation), options).catch((error) => {
    const row = error instanceof ApiError && writes[error.problem.operation ?? -1]?.row;
    throw row ? new RowError(row, error) : error;
  });
}
