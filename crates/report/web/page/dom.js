// Finding and making elements.

/**
 * The element that the page must have.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function find(selector, type) {
  const element = document.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${selector}`);
}

/**
 * A span that holds text, never markup.
 * @param {string} text
 * @param {string} [className]
 */
export function span(text, className = "") {
  return Object.assign(document.createElement("span"), { textContent: text, className });
}

/** @param {HTMLCanvasElement} canvas */
export function brush(canvas) {
  const context = canvas.getContext("2d");
  if (context) return context;
  throw new Error("this browser cannot draw on a canvas");
}

/**
 * A number to the decimal place of `resolution`.
 * @param {number} value
 * @param {number} resolution
 */
export function toResolution(value, resolution) {
  const decimals = Math.min(Math.max(-Math.floor(Math.log10(resolution)), 0), 12);
  return Number(value.toFixed(decimals)).toFixed(decimals);
}
