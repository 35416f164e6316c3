// Draws the view that the address names.

import { changeOrderList } from './change-orders/list.js';
import { changeOrderView } from './change-orders/view.js';
import { changesView } from './history/changes.js';
import { importView } from './import/view.js';
import { get } from './lib/api.js';
import { isolatedText } from './lib/direction.js';
import { empty, fill, h, loading, problemBox } from './lib/dom.js';
import { holdPlace } from './lib/place.js';
import { currentRoute, redraw } from './lib/route.js';
import { account, forgetToken, hasToken } from './lib/token.js';
import { isProductView, productPage } from './product/page.js';
import { homeView } from './views/home.js';
import { signInView } from './views/sign-in.js';

/** The views that are not about one part. @type {Record<string, (params: URLSearchParams) => HTMLElement | Promise<HTMLElement>>} */
const SITE_VIEWS = { '': homeView, import: importView, changes: changesView, 'change-orders': changeOrderList, 'change-order': changeOrderView };

const main = /** @type {HTMLElement} */ (document.querySelector('main'));
let newestDrawing = 0;

function showAccount() {
  const signOut = () => {
    forgetToken();
    redraw();
  };
  const button = h('button', { onclick: signOut }, 'Sign out');
  fill(/** @type {HTMLElement} */ (document.getElementById('account')), hasToken() && [`${account.name} (${account.role}) `, button]);
}

/** @param {HTMLElement} why */
const failed = (why) => h('div', { class: 'stack' }, h('h1', {}, 'Nothing to show'), why);

async function view() {
  const route = currentRoute();
  Object.assign(account, await get('/me'));
  if (Object.hasOwn(SITE_VIEWS, route.view)) return SITE_VIEWS[route.view](route.params);
  if (isProductView(route.view)) return productPage(route);
  return failed(empty('There is no such page. ', h('a', { href: '#/' }, 'See the products.')));
}

async function draw() {
  const drawing = ++newestDrawing;
  const restorePlace = holdPlace(main);
  // The old numbers go at once, so that they are never read under the new filters.
  main.replaceChildren(loading());
  const content = await view().catch((error) => {
    if (error.status !== 401) return failed(problemBox(error));
    const signIn = signInView(hasToken());
    forgetToken();
    return signIn;
  });
  if (drawing !== newestDrawing) return;
  main.replaceChildren(content);
  showAccount();
  document.title = [isolatedText(main.querySelector('h1')?.textContent ?? ''), 'Tenon'].filter(Boolean).join(' · ');
  restorePlace();
}

addEventListener('hashchange', () => {
  for (const dialog of document.querySelectorAll('dialog')) dialog.close();
  draw();
});
addEventListener('redraw', draw);
draw();
