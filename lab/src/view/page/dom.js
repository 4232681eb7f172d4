// Elements, canvases and numbers. Text from a run only ever becomes a text node, never markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * Shows text in an element, or hides the element if there is none.
 * @param {string} id
 * @param {string} text
 */
function say(id, text) {
  Object.assign(byId(id, HTMLElement), { textContent: text, hidden: !text });
}

/**
 * Clears a canvas, and returns a pen that draws on it in CSS pixels at the screen's resolution.
 * @param {HTMLCanvasElement} canvas
 */
function freshPen(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  canvas.width = Math.max(1, Math.round(width * devicePixelRatio));
  canvas.height = Math.max(1, Math.round(height * devicePixelRatio));
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  return pen;
}

/** The part of a picture that seldom changes, and is costly to draw. */
class Backdrop {
  canvas = document.createElement("canvas");
  key = "";

  /**
   * Starts `target` afresh with the backdrop, which is painted again if `key` or the size has changed.
   * @param {HTMLCanvasElement} target
   * @param {unknown[]} key
   * @param {(pen: CanvasRenderingContext2D) => void} paint
   */
  under(target, key, paint) {
    const { clientWidth: width, clientHeight: height } = target;
    const now = [width, height, devicePixelRatio, ...key].join();
    if (now !== this.key) paint(freshPen(this.canvas, width, height));
    this.key = now;
    const pen = freshPen(target);
    pen.drawImage(this.canvas, 0, 0, width, height);
    return pen;
  }
}

const NUMBERS = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });

/** @param {number} count @param {string} one */
function counted(count, one, many = `${one}s`) {
  return `${NUMBERS.format(count)} ${count === 1 ? one : many}`;
}

/** @param {number} value @param {number} least @param {number} most */
function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/** @param {number} length */
function range(length) {
  return Array.from({ length }, (_, index) => index);
}

/**
 * How many items at the start of a list pass a test that no later item passes.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} passes
 */
function leading(items, passes) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
