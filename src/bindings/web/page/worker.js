/** Runs one decoder away from the page's thread. reel.js is its other end. */
import { load } from "./fractile.js";

/**
 * @typedef {{bytes: ArrayBuffer, settings: import("./fractile.js").Settings}} Source
 * @typedef {{next: number, last: number}} Range The iterates that are still to be sent.
 * @typedef {{source: Source} | {range: Range} | {inspect: ArrayBuffer}} Request
 * @typedef {{bitmap: ImageBitmap, change: number}} Frame
 * @typedef {{iterations: number} | {iteration: number, frame?: Frame} | {error: string}
 *           | {info: import("./fractile.js").Info}} Reply
 */

const library = load("fractile.wasm");
const page = /** @type {Worker} */ (/** @type {unknown} */ (self));

/** @type {Range} */
let wanted = { next: 0, last: -1 };
let wake = () => {};

/**
 * @param {Reply} message
 * @param {Transferable[]} transfer
 */
function reply(message, transfer = []) {
  page.postMessage(message, transfer);
}

/** Lets a newer request in, and waits for one if there is nothing to do. */
async function nextTurn() {
  await new Promise((resolve) => setTimeout(resolve));
  while (wanted.next > wanted.last) await new Promise((resolve) => (wake = () => resolve(null)));
}

/** @param {Source} source */
async function serve({ bytes, settings }) {
  const open = async () => (await library).open(bytes, settings);
  let decoder = await open();
  let change = 0;
  reply({ iterations: decoder.iterations });
  for (;;) {
    await nextTurn();
    if (decoder.iteration > wanted.next) {
      [decoder, change] = [await open(), 0]; // The maps do not run backwards.
    } else if (decoder.iteration < wanted.next) {
      change = decoder.step();
      reply({ iteration: decoder.iteration });
    } else {
      wanted.next++;
      const bitmap = await createImageBitmap(decoder.image());
      reply({ iteration: decoder.iteration, frame: { bitmap, change } }, [bitmap]);
    }
  }
}

/** @param {Request} request */
async function answer(request) {
  if ("inspect" in request) {
    reply({ info: await (await library).info(request.inspect, { leaves: true }) });
  } else if ("source" in request) {
    await serve(request.source);
  } else {
    wanted = request.range;
    wake();
  }
}

page.addEventListener("message", ({ data }) => {
  answer(data).catch((error) => reply({ error: error.message }));
});
