// The parts of the API's answers that the page reads. The OpenAPI document is the reference.

/**
 * @typedef {{value?: string, unit?: string, fraction?: string, text?: string, unknown?: string, at_least?: Amount}} Amount
 * @typedef {{definition_id: number, number: string, name: string, revision: string, view: string, namespace: string,
 *   kind: string}} Part
 * @typedef {{substitute?: boolean, alternate?: boolean, stock?: boolean, second_choice?: boolean, promissory?: boolean,
 *   undecided: boolean}} Marks
 * @typedef {Part & {id: number, usage_id: number, quantity: Amount, ranking_rationale?: string,
 *   undecided: boolean}} SubstituteLine
 * @typedef {{number: string, namespace: string, basis: string}} AlternateLine
 * @typedef {Part & Marks & {level: number, leaf: boolean, state: string, quantity: Amount, total_quantity: Amount,
 *   whole_pieces?: string, columns?: Record<string, any>,
 *   reference_designators: string[], usage_ids: number[], substitutes?: SubstituteLine[],
 *   alternates?: AlternateLine[]}} Line
 * @typedef {{code?: string, message: string}} Warning
 * @typedef {{undecided: boolean, warnings: Warning[]}} Summary
 * @typedef {{root: Part & {quantity: Amount, chosen_by: string}, summary: Summary, lines: Line[], next: string | null}} Bom
 * @typedef {{id: number, number: string, name: string, description: string | null, namespace: string, kind: string,
 *   unit: string, equals: Amount[]}} Product
 * @typedef {{serial?: string | null, date?: string | null}} CutIn
 * @typedef {{id: number, product_id: number, revision: string, state: string, make_or_buy: string,
 *   description: string | null, in_force_from: CutIn | null, change_order_id: number | null}} Version
 * @typedef {{id: number, version_id: number, view: string, properties: Record<string, Amount | string>}} Definition
 * @typedef {{id: number, kind: string, number: string, parent_id: number, child_id: number, quantity: Amount | null,
 *   reference_designator: string | null, condition: string | null, find_number: string | null,
 *   description: string | null, scrap: string | null, setup_quantity: Amount | null}} Usage
 * @typedef {{id: number, base_id: number, substitute_id: number, ranking: number | null,
 *   ranking_rationale: string | null}} Substitute
 * @typedef {{id: number, manufacturer: string | null, mpn: string | null, supplier: string | null, sku: string | null,
 *   url: string | null, ranking: number | null, minimum: string | null, multiple: string | null,
 *   prices: {from: string, price: Amount}[]}} Offer
 * @typedef {{id: number, number: string, name: string, description: string | null, state: string, version_ids: number[],
 *   replacements: {from_id: number, to_id: number}[], root_ids: number[], in_force_from: CutIn | null, author: string,
 *   approved_by: string | null}} ChangeOrder
 * @typedef {Record<string, Record<string, number>>} Counts By collection, then by action.
 * @typedef {{number: number, author: string, time: string, message: string | null, counts: Counts,
 *   records: {collection: string, id: number, action: string}[], import_id: number | null, reverts?: number}} Change
 * @typedef {{method: string, path: string, body?: object, ref?: string, if_match?: string}} Operation
 * @typedef {{start?: string | null, end?: string | null}} Range
 * @typedef {{id: number, usage_id: number, configuration_design_id: number | null, dates: Range | null,
 *   serials: Range | null, lot: {number: string} | null}} Effectivity
 * @typedef {{code: string, message: string, definition_id: number, number: string, usage_ids: number[]}} Finding
 * @typedef {Part & {quantity: Amount, reference_designators: string[]}} DiffSide
 * @typedef {{kind: string, level: number, parent: string, number: string, from?: DiffSide, to?: DiffSide, detail?: string,
 *   undecided: boolean}} Difference
 * @typedef {{number: string, name: string, from: Amount, to: Amount, change: Amount, undecided: boolean}} NetChange
 * @typedef {{from: Part, to: Part, summary: Summary & {changes: number}, totals: NetChange[], changes: Difference[],
 *   next: string | null}} Diff
 * @typedef {{kind: string, number: string, condition?: string}} ConflictItem
 * @typedef {{rule: string, message: string, file?: string, line?: number}} Violation
 * @typedef {{status: number, detail: string, code?: string, field?: string, operation?: number, violations?: Violation[],
 *   later_changes?: {number: number, author: string, message?: string}[],
 *   users?: {description: string}[], conflict?: ConflictItem[],
 *   conflicts?: {number: string, changes: string[]}[]}} Problem
 *
 * @typedef {URLSearchParams | Record<string, string | number | boolean | null | undefined>} Query
 *
 * @typedef {object} Subject What a product's views are about.
 * @property {Product} product
 * @property {Version} version
 * @property {Definition} definition
 * @property {Version[]} versions All of its product's, oldest first.
 * @property {URLSearchParams} params All that the address says.
 * @property {URLSearchParams} filters The definition and the filters, as every question takes them.
 * @property {URLSearchParams} counting The same, with how many to build and what to count.
 * @property {URLSearchParams} address The same, with the part named as the address names it.
 * @property {Warning[]} warnings About the choice of its revision.
 * @property {URLSearchParams} moment Only `as_of` and `baseline`, as records take them.
 * @property {boolean} editable The user may write, and is not looking at the past.
 */

export {};
