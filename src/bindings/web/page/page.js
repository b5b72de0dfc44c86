/** The page: what the visitor has chosen, and the decoders and the drawing that follow from it. */
import { Reel, inspect } from "./reel.js";
import { Stage } from "./stage.js";
import { drawStrip } from "./strip.js";

const MIN_SCALE = 1 / 8;
const MAX_SCALE = 16;
/** The decoder holds the whole picture, so zooming stops at this many pixels. */
const MAX_PIXELS = 50e6;
/** The overview fills the strip, and stands in while a larger iterate is on its way. */
const OVERVIEW_PIXELS = 600e3;
const MAX_START_SIDE = 2048;
const PLAY_MILLISECONDS = 650;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const input = (id) => /** @type {HTMLInputElement} */ (element(id));
/** @param {string} name */
const choices = (name) => /** @type {HTMLInputElement[]} */ ([...document.getElementsByName(name)]);

/** @type {{name: string, bytes: ArrayBuffer, info: import("./fractile.js").Info} | null} */
let file = null;
/** @type {import("./fractile.js").Start} */
let start = "grey";
/** Infinity stays at the last iterate, which moves as the zoom does. */
let chosenIteration = Infinity;
let lastIteration = 0;
/** @type {Map<number, Reel>} By scale. */
const reels = new Map();
let player = 0;
let isOpening = false;
let isDrawingDue = false;

const stage = new Stage(/** @type {HTMLCanvasElement} */ (element("picture")), update);

// ---- Decoding ----

/**
 * The largest power of two that keeps a picture within a count of pixels.
 * @param {{width: number, height: number}} size
 * @param {number} pixels
 */
function largestScale(size, pixels) {
  const scale = 2 ** Math.floor(Math.log2(pixels / (size.width * size.height)) / 2);
  return Math.min(Math.max(scale, MIN_SCALE), MAX_SCALE);
}

/** The scales that the view needs. `plain` is null unless it is compared. */
function neededScales() {
  const detail = Math.max(2 ** Math.ceil(Math.log2(stage.zoom)), MIN_SCALE);
  const overview = Math.min(largestScale(stage.size, OVERVIEW_PIXELS), 1);
  return { detail, overview, plain: input("compare").checked && stage.zoom > 1 ? 1 : null };
}

/** @param {number} scale */
function reelAt(scale) {
  if (!reels.has(scale) && file) {
    const { bytes, info } = file;
    const pixels = info.width * info.height * scale ** 2;
    reels.set(scale, new Reel({ bytes, settings: { scale, start } }, pixels, update));
  }
  return /** @type {Reel} */ (reels.get(scale));
}

/** @param {(number | null)[]} kept */
function closeReels(kept = []) {
  for (const [scale, reel] of reels) {
    if (kept.includes(scale)) continue;
    reel.close();
    reels.delete(scale);
  }
}

const currentIteration = () => Math.min(chosenIteration, lastIteration);

/**
 * Asks for the current iterate.
 * @param {number} scale
 * @returns Its frame, if that has come.
 */
function frameAt(scale) {
  const reel = reelAt(scale);
  reel.want(currentIteration(), lastIteration);
  return reel.frames.get(currentIteration());
}

// ---- Showing ----

/** @param {number} value */
const formatted = (value, digits = 0) =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
/** @param {number} scale */
const times = (scale) => (scale < 1 ? `1/${1 / scale}` : `${scale}×`);

/**
 * @param {string} name
 * @param {string} cause
 */
function showError(name, cause) {
  element("error-name").textContent = name;
  element("error-cause").textContent = cause;
  element("error").hidden = false;
}

/** @param {NonNullable<typeof file>} file */
function showFacts({ name, bytes, info }) {
  element("name").textContent = name;
  element("size").textContent = `${info.width} × ${info.height}`;
  element("bytes").textContent = formatted(bytes.byteLength);
  element("blocks").textContent = formatted(info.leaves.length);
  element("rate").textContent = formatted((8 * bytes.byteLength) / (info.width * info.height), 2);
}

/** @param {import("./worker.js").Frame | undefined} frame */
function showControls(frame) {
  const iteration = currentIteration();
  input("slider").max = String(lastIteration);
  input("slider").value = String(iteration);
  element("timeline").style.setProperty("--cells", String(lastIteration + 1));
  element("iteration").textContent = iteration ? `Iteration ${iteration}` : "The start picture";
  element("change").textContent =
    frame && iteration ? `moved the pixels by ${formatted(frame.change, 2)} levels (RMS)` : "";
  element("play").setAttribute("aria-pressed", String(player !== 0));
  for (const choice of choices("zoom")) {
    choice.checked = Number(choice.value) === (stage.chosenZoom || 0);
    choice.disabled = Number(choice.value) > stage.maxZoom;
  }
}

/**
 * @param {number} scale
 * @param {boolean} isReady
 */
function showStatus(scale, isReady) {
  const { reached, error } = reelAt(scale);
  element("status").textContent =
    error ? `Not decoded at ${times(scale)}: ${error}`
    : isReady ? `Drawn by the maps at ${times(scale)}`
    : `Drawing at ${times(scale)}: iteration ${reached}`;
}

function draw() {
  isDrawingDue = false;
  element("stage").setAttribute("aria-busy", String(isOpening));
  if (!file) return;
  const scales = neededScales();
  closeReels(Object.values(scales));
  const detailed = reelAt(scales.detail);
  if (detailed.iterations !== null) lastIteration = detailed.iterations;

  const detail = frameAt(scales.detail), overview = frameAt(scales.overview);
  const plain = scales.plain ? frameAt(scales.plain) : undefined;
  const best = detail || plain || overview;
  stage.draw({ picture: best && best.bitmap, plain: plain && plain.bitmap,
               leaves: input("outline").checked ? file.info.leaves : [] });
  drawStrip(element("strip"), reelAt(scales.overview).frames, currentIteration(), lastIteration);

  const hasFrames = !!detail && !!overview && (!!plain || !scales.plain);
  const isReady = detailed.iterations !== null && hasFrames;
  showControls(detail);
  showStatus(scales.detail, isReady);
  element("stage").classList.toggle("split", !!plain);
  element("stage").setAttribute("aria-busy", String(isOpening || !(isReady || detailed.error)));
}

function update() {
  element("stage").setAttribute("aria-busy", "true");
  if (!isDrawingDue) requestAnimationFrame(draw);
  isDrawingDue = true;
}

// ---- The visitor's choices ----

/** @param {number} iteration */
function seek(iteration) {
  chosenIteration = iteration < lastIteration ? iteration : Infinity;
  update();
}

function pause() {
  clearInterval(player);
  player = 0;
  update();
}

function play() {
  pause();
  if (chosenIteration === Infinity) seek(0);
  player = window.setInterval(() => {
    if (element("stage").getAttribute("aria-busy") === "false") seek(currentIteration() + 1);
    if (chosenIteration === Infinity) pause();
  }, PLAY_MILLISECONDS);
}

/** Loads run one after the other, so that the last choice is the one that stays. */
let loads = Promise.resolve();

/**
 * @param {string} name Of a file, for an error.
 * @param {() => Promise<void>} task
 */
function enqueue(name, task) {
  loads = loads.then(async () => {
    isOpening = element("error").hidden = true;
    update();
    await task().catch((error) => showError(name, error.message));
    isOpening = false;
    update();
  });
}

/** @param {string} name */
async function fetched(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Error(response.statusText);
  return response.blob();
}

/**
 * A file that is refused leaves the one before it in view.
 * @param {string} name
 * @param {Blob | Promise<Blob>} source
 */
function open(name, source) {
  enqueue(name, async () => {
    const bytes = await (await source).arrayBuffer();
    const info = await inspect(bytes);
    file = { name, bytes, info };
    chosenIteration = Infinity;
    pause();
    closeReels();
    stage.reset(info, Math.max(largestScale(info, MAX_PIXELS), 1));
    showFacts(file);
  });
}

/** @param {Blob} blob */
async function pixelsOf(blob) {
  const bitmap = await createImageBitmap(blob, { colorSpaceConversion: "none" });
  const shrink = Math.min(MAX_START_SIDE / Math.max(bitmap.width, bitmap.height), 1);
  const canvas = document.createElement("canvas");
  canvas.width = Math.ceil(bitmap.width * shrink);
  canvas.height = Math.ceil(bitmap.height * shrink);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  return pen.getImageData(0, 0, canvas.width, canvas.height);
}

/**
 * @param {HTMLElement} button
 * @param {string} name
 * @param {() => Promise<typeof start>} read
 */
function chooseStart(button, name, read) {
  enqueue(name, async () => {
    start = await read();
    closeReels();
    for (const other of choices("start"))
      other.setAttribute("aria-pressed", String(other === button));
    // Every start leads to the same end, so at the end there would be nothing to see.
    if (chosenIteration !== Infinity) return;
    if (matchMedia("(prefers-reduced-motion)").matches) seek(0);
    else play();
  });
}

/**
 * @param {string} id Of a file input.
 * @param {(picked: File) => void} use
 */
function onPick(id, use) {
  input(id).addEventListener("change", () => {
    const [picked] = input(id).files || [];
    input(id).value = ""; // so that the same file can be picked again
    if (picked) use(picked);
  });
}

/**
 * @param {string} id
 * @param {() => void} act
 */
const onClick = (id, act) => element(id).addEventListener("click", act);
const openSample = () => open("coffee.fic", fetched("coffee.fic"));

onClick("sample", openSample);
onClick("open", () => input("file").click());
onPick("file", (picked) => open(picked.name, picked));
onClick("dismiss", () => (element("error").hidden = true));

for (const name of /** @type {const} */ (["grey", "black", "noise"]))
  onClick(name, () => chooseStart(element(name), name, async () => name));
onClick("cat", () => chooseStart(element("cat"), "chelsea.png",
                                 async () => pixelsOf(await fetched("chelsea.png"))));
onClick("own", () => input("start-file").click());
onPick("start-file", (picked) => chooseStart(element("own"), picked.name, () => pixelsOf(picked)));

for (const choice of choices("zoom"))
  choice.addEventListener("change", () => stage.setZoom(Number(choice.value) || null));
onClick("compare", update);
onClick("outline", update);

onClick("play", () => (player ? pause() : play()));
input("slider").addEventListener("input", () => {
  seek(input("slider").valueAsNumber);
  pause();
});

document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  const [dropped] = event.dataTransfer ? event.dataTransfer.files : [];
  if (dropped) open(dropped.name, dropped);
});

openSample();
