// Keeps right-to-left text from reordering what stands beside it. Left alone, "NAME 2 ea" with a Hebrew name shows the 2
// before the name, and an override character in a name turns a quantity of 12 into 21.

const LETTER = '[\\u0590-\\u08ff\\u200f\\ufb1d-\\ufdff\\ufe70-\\ufefc\\u{10800}-\\u{10fff}\\u{1e800}-\\u{1efff}]';
/** From one such letter to the last that follows it in the same phrase. */
const RUN = new RegExp(`(${LETTER}(?:[\\d ./'"-]*${LETTER})*)`, 'u');
/** Embeddings, overrides and isolates. A stray one would end the isolation around it. */
const CONTROLS = /[\u202a-\u202e\u2066-\u2069]/g;

/** @template T @param {string} text @param {(run: string) => T} isolate */
const pieces = (text, isolate) => text.replace(CONTROLS, '\ufffd').split(RUN).map((piece, index) => (index % 2 ? isolate(piece) : piece));

/** With elements, so that no hidden character is copied along with a part number. @param {string} text */
export const isolatedNodes = (text) => pieces(text, (run) => Object.assign(document.createElement('bdi'), { textContent: run }));

/** For places that cannot hold an element. @param {string} text */
export const isolatedText = (text) => pieces(text, (run) => `\u2067${run}\u2069`).join('');
