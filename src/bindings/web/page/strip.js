/** The row of small iterates over the slider. */

const CELL_WIDTH = 192;
const CELL_HEIGHT = 128;

/** @type {WeakMap<Element, ImageBitmap | undefined>} What each cell shows. */
const shown = new WeakMap();

function newCell() {
  const cell = document.createElement("li");
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [CELL_WIDTH, CELL_HEIGHT];
  cell.append(canvas, document.createElement("span"));
  return cell;
}

/**
 * Fills the cell, and crops what is over.
 * @param {Element} cell
 * @param {ImageBitmap} [bitmap]
 */
function paint(cell, bitmap) {
  if (shown.get(cell) === bitmap) return;
  shown.set(cell, bitmap);
  const canvas = /** @type {HTMLCanvasElement} */ (cell.firstElementChild);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.clearRect(0, 0, CELL_WIDTH, CELL_HEIGHT);
  if (!bitmap) return;
  const scale = Math.max(CELL_WIDTH / bitmap.width, CELL_HEIGHT / bitmap.height);
  const width = bitmap.width * scale, height = bitmap.height * scale;
  pen.imageSmoothingQuality = "high";
  pen.drawImage(bitmap, (CELL_WIDTH - width) / 2, (CELL_HEIGHT - height) / 2, width, height);
}

/**
 * @param {HTMLElement} list
 * @param {Map<number, import("./worker.js").Frame>} frames
 * @param {number} current
 * @param {number} last
 */
export function drawStrip(list, frames, current, last) {
  while (list.children.length > last + 1) list.children[last + 1].remove();
  while (list.children.length < last + 1) list.append(newCell());
  for (const [iteration, cell] of [...list.children].entries()) {
    const frame = frames.get(iteration);
    paint(cell, frame && frame.bitmap);
    cell.classList.toggle("current", iteration === current);
    cell.children[1].textContent = iteration === 0 ? "start" : String(iteration);
  }
}
