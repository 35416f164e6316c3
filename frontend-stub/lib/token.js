// Who is signed in.

const KEY = 'tenon-token';
const ROLES = ['viewer', 'editor', 'releaser', 'admin'];

export const account = { name: '', role: 'viewer' };

/** @param {'editor' | 'releaser'} role */
export const mayActAs = (role) => ROLES.indexOf(account.role) >= ROLES.indexOf(role);

const token = () => sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);

export const hasToken = () => token() !== null;

/** @returns {Record<string, string>} */
export const authorization = () => (hasToken() ? { Authorization: `Bearer ${token()}` } : {});

/** @param {string} value @param {boolean} beyondThisTab */
export function keepToken(value, beyondThisTab) {
  (beyondThisTab ? localStorage : sessionStorage).setItem(KEY, value);
}

export function forgetToken() {
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
}
