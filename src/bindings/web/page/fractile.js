/**
 * Decodes .fic files, in a page or a worker.
 *
 *     const fractile = await load("fractile.wasm");
 *     context.putImageData(await fractile.decode(bytes, { scale: 2 }), 0, 0);
 */

/**
 * @typedef {"grey" | "black" | "noise" | ImageData} Start
 *
 * @typedef {object} Settings
 * @property {number} [iterations] Default: as the file says, and more when enlarging.
 * @property {Start} [start] A picture is stretched to fit.
 * @property {number} [scale] From 1/8 to 16.
 * @property {number} [width] In place of `scale`. One side alone keeps the proportions.
 * @property {number} [height]
 * @property {boolean} [filter]
 *
 * @typedef {{x: number, y: number, width: number, height: number, mapped: boolean}} Leaf
 *
 * @typedef {object} Info
 * @property {number} version
 * @property {number} width
 * @property {number} height
 * @property {number} channels
 * @property {number} depth
 * @property {Leaf[]} leaves Luma's range blocks, if they were asked for.
 */

const STARTS = ["grey", "black", "noise"];
const START_IMAGE = STARTS.length;
const RGBA = 4;
const LARGEST_INT = 2 ** 31 - 1;

/** The C library imports system calls that decoding does not need. Each fails with ENOSYS. */
const NO_SYSTEM = new Proxy({}, { get: () => () => 52 });

/** The library refused. The message is its explanation. */
export class FractileError extends Error {}

/**
 * @param {string} name
 * @param {number} value WebAssembly would wrap or round it silently.
 */
function wholeNumber(name, value) {
  if (!Number.isInteger(value) || value < 0 || value > LARGEST_INT)
    throw new FractileError(`${name} must be a whole number, not ${value}`);
  return value;
}

/** One file in an instance of its own, whose memory goes when nothing refers to it any more. */
class Job {
  /**
   * @param {WebAssembly.Module} module
   * @param {BufferSource} file
   */
  static async create(module, file) {
    /** @type {Job} */
    const job = new Job(await WebAssembly.instantiate(module, {
      env: { report: (/** @type {number} */ at, /** @type {number} */ n) => job.report(at, n) },
      wasi_snapshot_preview1: NO_SYSTEM,
    }), file);
    return job;
  }

  /**
   * @param {WebAssembly.Instance} instance
   * @param {BufferSource} file
   */
  constructor(instance, file) {
    /** See exports.h. */
    this.exports = /** @type {Record<string, (...numbers: number[]) => number>} */ (
      instance.exports);
    this.memory = /** @type {WebAssembly.Memory} */ (instance.exports.memory);
    /** @type {number[][]} */
    this.rows = [];
    this.exports._initialize();
    this.handle = Job.found(this.exports.create(this.store(file), file.byteLength));
  }

  /** @param {number} address */
  static found(address) {
    if (address === 0) throw new FractileError("out of memory");
    return address;
  }

  /** @param {number} size */
  allocate(size) {
    return Job.found(size > LARGEST_INT ? 0 : this.exports.allocate(size));
  }

  /**
   * @param {BufferSource} source
   * @returns {number} The address of a copy.
   */
  store(source) {
    const bytes = ArrayBuffer.isView(source)
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source);
    const address = this.allocate(bytes.length);
    new Uint8Array(this.memory.buffer).set(bytes, address);
    return address;
  }

  /**
   * @param {number} address
   * @param {number} count
   */
  report(address, count) {
    this.rows.push(Array.from(new Float64Array(this.memory.buffer, address, count)));
  }

  /**
   * @param {string} name
   * @param {number[]} numbers
   * @returns {number[][]} What it reported.
   */
  call(name, ...numbers) {
    this.rows = [];
    if (!this.exports[name](this.handle, ...numbers)) return this.rows;
    const text = new Uint8Array(this.memory.buffer, this.exports.detail(this.handle));
    throw new FractileError(new TextDecoder().decode(text.subarray(0, text.indexOf(0))));
  }
}

/** A decode that the caller steps. It begins at the start picture. */
export class Decoder {
  /**
   * @param {Job} job
   * @param {Settings} settings
   */
  constructor(job, { start = "grey", scale = 1, width = 0, height = 0, filter = true }) {
    if (typeof start !== "string")
      job.call("choose_start", START_IMAGE, start.width, start.height, job.store(start.data));
    else job.call("choose_start", STARTS.indexOf(start), 0, 0, 0);
    const [opened] = job.call("open_decoder", scale, wholeNumber("width", width),
                              wholeNumber("height", height), Number(filter));
    this.width = opened[0];
    this.height = opened[1];
    /** The count that `decode` uses by default. */
    this.iterations = opened[2];
    /** The count so far. */
    this.iteration = 0;
    /** @private */
    this.job = job;
    /** @private */
    this.pixels = job.allocate(this.width * this.height * RGBA);
  }

  /** @returns {number} The RMS difference that the last iteration made, in 8-bit levels. */
  step(count = 1) {
    const [[change]] = this.job.call("step", wholeNumber("iterations", count));
    this.iteration += count;
    return change;
  }

  /** The current iterate. */
  image() {
    const { job, pixels, width, height } = this;
    job.call("render", pixels);
    const samples = new Uint8ClampedArray(job.memory.buffer, pixels, width * height * RGBA);
    return new ImageData(samples.slice(), width, height);
  }
}

export class Fractile {
  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.module = module;
  }

  /**
   * Describes a file and verifies its checksum. Its `leaves` take reading the whole code.
   * @param {BufferSource} file
   * @returns {Promise<Info>}
   */
  async info(file, { leaves = false } = {}) {
    const job = await Job.create(this.module, file);
    const [[version, width, height, channels, depth], ...rows] = job.call("describe", +leaves);
    return {
      version, width, height, channels, depth,
      leaves: rows.map(([x, y, width, height, kind]) => ({ x, y, width, height, mapped: !!kind })),
    };
  }

  /**
   * @param {BufferSource} file
   * @param {Settings} settings All but `iterations` count.
   */
  async open(file, settings = {}) {
    return new Decoder(await Job.create(this.module, file), settings);
  }

  /**
   * @param {BufferSource} file
   * @param {Settings} settings
   */
  async decode(file, settings = {}) {
    const decoder = await this.open(file, settings);
    decoder.step(settings.iterations === undefined ? decoder.iterations : settings.iterations);
    return decoder.image();
  }
}

/** @param {string | URL} url Where fractile.wasm is. */
export async function load(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${response.status} ${response.statusText}`);
  return new Fractile(await WebAssembly.compile(await response.arrayBuffer()));
}
