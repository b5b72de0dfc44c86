/** The canvas that shows the picture, and its zooming and panning. */

/**
 * @typedef {object} Scene
 * @property {ImageBitmap} [picture] At any scale.
 * @property {ImageBitmap} [plain] Takes the place of the picture in the left half.
 * @property {import("./fractile.js").Leaf[]} leaves To be outlined.
 */

const WHEEL_PIXELS_AN_OCTAVE = 300;
const KEY_PIXELS = 48;
const MAPPED_COLOUR = "rgb(255 214 150 / 55%)";
const FLAT_COLOUR = "rgb(120 200 255 / 55%)";

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Stage {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {() => void} onChange
   */
  constructor(canvas, onChange) {
    this.canvas = canvas;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.onChange = onChange;
    this.size = { width: 1, height: 1 };
    this.maxZoom = 1;
    /** @type {number | null} Null makes the picture fit. */
    this.chosenZoom = null;
    /** The point of the picture that is in the middle, in coded pixels. */
    this.centre = { x: 0, y: 0 };

    window.addEventListener("resize", onChange);
    canvas.addEventListener("wheel", (event) => this.turnWheel(event), { passive: false });
    canvas.addEventListener("keydown", (event) => this.pressKey(event));
    canvas.addEventListener("dblclick", (event) => this.zoomAt(event, 2));
    canvas.addEventListener("pointerdown", (event) => this.drag(event));
  }

  /**
   * @param {{width: number, height: number}} size
   * @param {number} maxZoom
   */
  reset(size, maxZoom) {
    this.canvas.width = 0; // clears it
    this.size = size;
    this.maxZoom = maxZoom;
    this.chosenZoom = null;
    this.centre = { x: size.width / 2, y: size.height / 2 };
  }

  get fittingZoom() {
    const { clientWidth, clientHeight } = this.canvas;
    return Math.min(clientWidth / this.size.width, clientHeight / this.size.height, this.maxZoom);
  }

  /** CSS pixels to a coded pixel. */
  get zoom() {
    return this.chosenZoom || this.fittingZoom;
  }

  /** @param {number | null} zoom */
  setZoom(zoom) {
    this.chosenZoom = zoom && clamp(zoom, Math.min(this.fittingZoom, 1), this.maxZoom);
    this.onChange();
  }

  /**
   * The point under the pointer stays there.
   * @param {MouseEvent} event
   * @param {number} factor
   */
  zoomAt({ offsetX, offsetY }, factor) {
    const before = this.zoom;
    this.setZoom(before * factor);
    const share = this.zoom / before - 1;
    this.pan((this.canvas.clientWidth / 2 - offsetX) * share,
             (this.canvas.clientHeight / 2 - offsetY) * share);
  }

  /**
   * @param {number} right
   * @param {number} down In CSS pixels.
   */
  pan(right, down) {
    this.centre = { x: this.centre.x - right / this.zoom, y: this.centre.y - down / this.zoom };
    this.onChange();
  }

  /** @param {WheelEvent} event */
  turnWheel(event) {
    event.preventDefault();
    this.zoomAt(event, 2 ** (-event.deltaY / WHEEL_PIXELS_AN_OCTAVE));
  }

  /** @param {KeyboardEvent} event */
  pressKey(event) {
    const right = Number(event.key === "ArrowLeft") - Number(event.key === "ArrowRight");
    const down = Number(event.key === "ArrowUp") - Number(event.key === "ArrowDown");
    if (!right && !down) return;
    event.preventDefault();
    this.pan(right * KEY_PIXELS, down * KEY_PIXELS);
  }

  /** @param {PointerEvent} last */
  drag(last) {
    const { canvas } = this;
    canvas.setPointerCapture(last.pointerId);
    canvas.onpointerup = canvas.onpointercancel = () => (canvas.onpointermove = null);
    canvas.onpointermove = (event) => {
      if (event.pointerId !== last.pointerId) return;
      this.pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    };
  }

  /** Keeps the picture from leaving the canvas. */
  holdCentre() {
    /** @type {(at: number, side: number, room: number) => number} */
    const hold = (at, side, room) => {
      const reach = Math.min(room / this.zoom, side) / 2;
      return clamp(at, reach, side - reach);
    };
    this.centre = { x: hold(this.centre.x, this.size.width, this.canvas.clientWidth),
                    y: hold(this.centre.y, this.size.height, this.canvas.clientHeight) };
  }

  /** @param {Scene} scene */
  draw({ picture, plain, leaves }) {
    if (!picture) return; // The last one stays, so that nothing flickers.
    const { canvas, pen } = this;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    this.holdCentre();
    // A corner on a whole pixel keeps the decoder's pixels exact at whole zooms.
    const scale = this.zoom * devicePixelRatio;
    const left = Math.round(canvas.width / 2 - this.centre.x * scale);
    const top = Math.round(canvas.height / 2 - this.centre.y * scale);
    pen.setTransform(scale, 0, 0, scale, left, top);
    pen.drawImage(picture, 0, 0, this.size.width, this.size.height);
    if (plain) this.drawPlain(plain);
    this.outline(leaves, scale);
  }

  /** @param {ImageBitmap} plain */
  drawPlain(plain) {
    const { pen, centre, size } = this;
    pen.save();
    pen.beginPath();
    pen.rect(0, 0, centre.x, size.height);
    pen.clip();
    pen.clearRect(0, 0, centre.x, size.height);
    pen.imageSmoothingEnabled = false;
    pen.drawImage(plain, 0, 0);
    pen.restore();
  }

  /**
   * @param {Scene["leaves"]} leaves
   * @param {number} scale
   */
  outline(leaves, scale) {
    const { canvas, pen, centre, size } = this;
    const across = canvas.width / scale / 2, down = canvas.height / scale / 2;
    pen.beginPath();
    pen.rect(0, 0, size.width, size.height);
    pen.clip();
    pen.lineWidth = Math.min(1 / scale, 1 / 2);
    for (const { x, y, width, height, mapped } of leaves) {
      if (x > centre.x + across || x + width < centre.x - across) continue;
      if (y > centre.y + down || y + height < centre.y - down) continue;
      pen.strokeStyle = mapped ? MAPPED_COLOUR : FLAT_COLOUR;
      pen.strokeRect(x, y, width, height);
    }
  }
}
