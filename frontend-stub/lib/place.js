// Keeps the scroll position and the focus while a view is drawn anew. The browser cannot, since the rows come later.

import { Memory } from './memory.js';

/** By address: the window's offset, and those of the boxes that scroll. @type {Memory<{top: number, boxes: number[][]}>} */
const places = new Memory('places');
const USER_ACTS = ['wheel', 'touchmove', 'keydown', 'pointerdown'];

/** The address whose view is on the screen, or null while one is on its way. @type {string | null} */
let shown = null;
let stopWaiting = () => {};

const scrollBoxes = () => [...document.querySelectorAll('main .scroll')];

function notePlace() {
  if (shown !== null) places.set(shown, { top: scrollY, boxes: scrollBoxes().map((box) => [box.scrollLeft, box.scrollTop]) });
}

history.scrollRestoration = 'manual';
addEventListener('pagehide', notePlace);

/** Changes the address of the view that is shown, with no redraw. @param {string} address */
export function renameView(address) {
  history.replaceState(null, '', address);
  shown &&= location.hash;
}

/**
 * To be called before a view is taken down.
 * @param {HTMLElement} main
 * @returns {() => void} To be called once the new view is up, though parts of it may still be loading.
 */
export function holdPlace(main) {
  notePlace();
  stopWaiting();
  shown = null;
  const address = location.hash;
  const { top, boxes } = places.get(address) ?? { top: 0, boxes: [] };
  const focusedId = document.activeElement?.id;
  // The page stays long enough to be scrolled that far, so it does not jump meanwhile.
  main.style.minHeight = top > 0 ? `${top + innerHeight}px` : '';
  scrollTo(0, top);

  function focus() {
    if (document.activeElement !== document.body && document.activeElement !== main) return;
    const target = main.querySelector('[autofocus]') ?? ((focusedId && document.getElementById(focusedId)) || main);
    /** @type {HTMLElement} */ (target).focus({ preventScroll: target === main || top > 0 });
  }
  function restoreWhenLoaded() {
    if (main.querySelector('.loading')) return;
    stopWaiting();
    scrollTo(0, top);
    scrollBoxes().forEach((box, index) => {
      const [left, down] = boxes[index] ?? [];
      if (!left && !down) return;
      box.classList.add('overflows');
      box.scrollTo(left, down);
    });
    focus();
  }
  return () => {
    const observer = new MutationObserver(restoreWhenLoaded);
    const stop = () => {
      observer.disconnect();
      for (const act of USER_ACTS) removeEventListener(act, stop);
      main.style.minHeight = '';
      shown = address;
      stopWaiting = () => {};
    };
    stopWaiting = stop;
    // Someone who has begun to use the view is not pulled back.
    for (const act of USER_ACTS) addEventListener(act, stop, { passive: true });
    observer.observe(main, { childList: true, subtree: true });
    focus();
    restoreWhenLoaded();
  };
}
