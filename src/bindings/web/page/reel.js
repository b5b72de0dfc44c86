/** The page's end of worker.js. */

/**
 * @typedef {import("./worker.js").Frame} Frame
 * @typedef {import("./worker.js").Reply} Reply
 * @typedef {import("./worker.js").Request} Request
 */

/** A reel keeps all its frames if they have no more pixels than this, and else only one. */
const KEPT_PIXELS = 48e6;

/**
 * @param {Request} request
 * @param {(reply: Reply) => void} receive
 */
function startWorker(request, receive) {
  const worker = new Worker("worker.js", { type: "module" });
  worker.onmessage = ({ data }) => receive(data);
  worker.onerror = () => receive({ error: "the decoder could not be started" });
  worker.postMessage(request);
  return worker;
}

/**
 * @param {ArrayBuffer} bytes
 * @returns {Promise<import("./fractile.js").Info>}
 */
export function inspect(bytes) {
  return new Promise((resolve, reject) => {
    const worker = startWorker({ inspect: bytes }, (reply) => {
      worker.terminate();
      if ("info" in reply) resolve(reply.info);
      if ("error" in reply) reject(new Error(reply.error));
    });
  });
}

/** The iterates of one file, at one scale, from one start picture. */
export class Reel {
  /**
   * @param {import("./worker.js").Source} source
   * @param {number} pixels In a frame.
   * @param {() => void} onChange
   */
  constructor(source, pixels, onChange) {
    this.pixels = pixels;
    /** @type {Map<number, Frame>} */
    this.frames = new Map();
    /** @type {number | null} The default count, once the decoder is open. */
    this.iterations = null;
    /** How far the decoder has come. */
    this.reached = 0;
    this.error = "";
    this.asked = { next: 0, last: -1 };
    this.keepsAll = true;
    this.worker = startWorker({ source }, (reply) => {
      this.receive(reply);
      onChange();
    });
  }

  /** @param {Reply} reply */
  receive(reply) {
    if ("error" in reply) this.error = reply.error;
    if ("iterations" in reply) this.iterations = reply.iterations;
    if (!("iteration" in reply)) return;
    this.reached = reply.iteration;
    if (!reply.frame) return;
    if (!this.keepsAll) this.dropFrames();
    this.frames.set(reply.iteration, reply.frame);
  }

  /**
   * Sees to it that an iterate comes.
   * @param {number} iteration
   * @param {number} last
   */
  want(iteration, last) {
    const keptAll = this.keepsAll;
    this.keepsAll = this.pixels * (last + 1) <= KEPT_PIXELS;
    if (!this.keepsAll) this.ask(iteration, iteration);
    else if (!keptAll || last > this.asked.last) this.ask(this.firstMissing(), last);
  }

  firstMissing() {
    let iteration = 0;
    while (this.frames.has(iteration)) iteration++;
    return iteration;
  }

  /**
   * @param {number} next
   * @param {number} last
   */
  ask(next, last) {
    if (next === this.asked.next && last === this.asked.last) return;
    this.asked = { next, last };
    this.worker.postMessage({ range: this.asked });
  }

  dropFrames() {
    for (const { bitmap } of this.frames.values()) bitmap.close();
    this.frames.clear();
  }

  /** Stops the work at once, and frees its memory. */
  close() {
    this.worker.onmessage = null;
    this.worker.terminate();
    this.dropFrames();
  }
}
