// Moves through the tree by keyboard.

/** @param {Element} row */
export const levelOf = (row) => Number(row.getAttribute('aria-level'));

/** @param {KeyboardEvent} event */
export function moveByKey(event) {
  const row = event.target;
  if (!(row instanceof HTMLTableRowElement)) return;
  const expanded = row.getAttribute('aria-expanded');
  const toggle = () => /** @type {HTMLElement} */ (row.querySelector('.toggle')).click();
  const parent = () => {
    let above = row.previousElementSibling;
    while (above && levelOf(above) >= levelOf(row)) above = above.previousElementSibling;
    return above;
  };
  /** @type {Record<string, () => unknown>} */
  const moves = {
    ArrowDown: () => row.nextElementSibling,
    ArrowUp: () => row.previousElementSibling,
    ArrowRight: () => (expanded === 'false' ? toggle() : expanded && row.nextElementSibling),
    ArrowLeft: () => (expanded === 'true' ? toggle() : parent()),
    Home: () => row.parentElement?.firstElementChild,
    End: () => row.parentElement?.lastElementChild,
    Enter: () => row.querySelector('a')?.click(),
  };
  if (!Object.hasOwn(moves, event.key) || event.altKey) return;
  event.preventDefault();
  const target = moves[event.key]();
  if (target instanceof HTMLElement) target.focus();
}
