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
 * @typedef {Part & Marks & {level: number, leaf: boolean, quantity: Amount, total_quantity: Amount, whole_pieces?: string,
 *   reference_designators: string[], usage_ids: number[], substitutes?: SubstituteLine[],
 *   alternates?: AlternateLine[]}} Line
 * @typedef {{code?: string, message: string}} Warning
 * @typedef {{undecided: boolean, warnings: Warning[]}} Summary
 * @typedef {{root: Part & {quantity: Amount, chosen_by: string}, summary: Summary, lines: Line[], next: string | null}} Bom
 * @typedef {{id: number, number: string, name: string, namespace: string, kind: string, unit: string}} Product
 * @typedef {{id: number, product_id: number, revision: string, state: string}} Version
 * @typedef {{id: number, version_id: number, view: string, properties: Record<string, Amount | string>}} Definition
 * @typedef {{id: number, kind: string, number: string, parent_id: number, child_id: number, quantity: Amount | null,
 *   reference_designator: string | null, condition: string | null}} Usage
 * @typedef {{start?: string | null, end?: string | null}} Range
 * @typedef {{id: number, usage_id: number, configuration_design_id: number | null, dates: Range | null,
 *   serials: Range | null, lot: {number: string} | null}} Effectivity
 * @typedef {{code: string, message: string, definition_id: number, number: string, usage_ids: number[]}} Finding
 * @typedef {Part & {quantity: Amount, reference_designators: string[]}} DiffSide
 * @typedef {{kind: string, parent: string, number: string, from?: DiffSide, to?: DiffSide, detail?: string,
 *   undecided: boolean}} Difference
 * @typedef {{number: string, name: string, from: Amount, to: Amount, change: Amount, undecided: boolean}} NetChange
 * @typedef {{from: Part, to: Part, summary: Summary & {changes: number}, totals: NetChange[], changes: Difference[],
 *   next: string | null}} Diff
 * @typedef {{kind: string, number: string, condition?: string}} ConflictItem
 * @typedef {{rule: string, message: string, file?: string, line?: number}} Violation
 * @typedef {{status: number, detail: string, code?: string, field?: string, violations?: Violation[],
 *   users?: {description: string}[], conflict?: ConflictItem[],
 *   conflicts?: {number: string, changes: string[]}[]}} Problem
 *
 * @typedef {URLSearchParams | Record<string, string | number | boolean | null | undefined>} Query
 *
 * @typedef {object} Subject What a product's views are about.
 * @property {Product} product
 * @property {Version} version
 * @property {Definition} definition
 * @property {URLSearchParams} params All that the address says.
 * @property {URLSearchParams} filters The definition and the filters, as every question takes them.
 * @property {URLSearchParams} counting The same, with how many to build and what to count.
 * @property {URLSearchParams} address The same, with the part named as the address names it.
 * @property {Warning[]} warnings About the choice of its revision.
 * @property {URLSearchParams} moment Only `as_of` and `baseline`, as records take them.
 * @property {boolean} editable The user may write, and is not looking at the past.
 */

export {};
