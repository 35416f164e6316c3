// Draws the view that the address names.

import { importView } from './import/view.js';
import { get } from './lib/api.js';
import { empty, h, loading, problemBox } from './lib/dom.js';
import { currentRoute, redraw } from './lib/route.js';
import { account, forgetToken, hasToken } from './lib/token.js';
import { isProductView, productPage } from './product/page.js';
import { homeView } from './views/home.js';
import { signInView } from './views/sign-in.js';

const main = /** @type {HTMLElement} */ (document.querySelector('main'));
let newestDrawing = 0;

function showAccount() {
  const signOut = () => {
    forgetToken();
    redraw();
  };
  const button = h('button', { onclick: signOut }, 'Sign out');
  document.getElementById('account')?.replaceChildren(...(hasToken() ? [`${account.name} (${account.role}) `, button] : []));
}

async function view() {
  const route = currentRoute();
  Object.assign(account, await get('/me'));
  if (route.view === '') return homeView(route.params);
  if (route.view === 'import') return importView(route.params);
  if (isProductView(route.view)) return productPage(route);
  return empty('There is no such page. ', h('a', { href: '#/' }, 'See the products.'));
}

async function draw() {
  const drawing = ++newestDrawing;
  const focusedId = document.activeElement?.id;
  document.querySelector('dialog')?.close();
  // The old numbers go at once, so that they are never read under the new filters.
  main.replaceChildren(loading());
  const content = await view().catch((error) => {
    if (error.status !== 401) return problemBox(error);
    const signIn = signInView(hasToken());
    forgetToken();
    return signIn;
  });
  if (drawing !== newestDrawing) return;
  main.replaceChildren(content);
  showAccount();
  document.title = [main.querySelector('h1')?.textContent, 'Tenon'].filter(Boolean).join(' · ');
  const focused = (focusedId && document.getElementById(focusedId)) || main.querySelector('[autofocus]') || main;
  /** @type {HTMLElement} */ (focused).focus({ preventScroll: true });
}

addEventListener('hashchange', draw);
draw();
