// Which part of the map is in sight, and how wheel, drag, touch and keys move it.

const MARGIN = 44,
  MOST_ZOOM = 4000,
  LEAST_ZOOM = 0.2,
  CLICK_SLACK = 5,
  KEY_STEP = 80;

export class Viewport {
  /** @param {HTMLCanvasElement} canvas @param {number[]} size @param {() => void} onMove */
  constructor(canvas, size, onMove) {
    this.canvas = canvas;
    this.size = size;
    this.onMove = onMove;
    /** The map's point in the middle, and how many times closer than the whole. */
    this.x = size[0] / 2;
    this.y = size[1] / 2;
    this.zoom = 1;
    this.width = this.height = 1;
  }

  /** Pixels for a unit of the map. */
  get scale() {
    return this.zoom * this.fitting(this.size[0], this.size[1]);
  }

  /** @param {number} width @param {number} height */
  fitting(width, height) {
    const margin = Math.min(MARGIN, this.width / 16);
    return Math.min((this.width - 2 * margin) / width, (this.height - 2 * MARGIN) / height);
  }

  /**
   * The map's point under a pixel.
   * @param {number} left @param {number} top
   */
  at(left, top) {
    return [this.x + (left - this.width / 2) / this.scale, this.y + (top - this.height / 2) / this.scale];
  }

  /** @param {number} x @param {number} y @param {number} zoom */
  moveTo(x, y, zoom) {
    this.zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, zoom));
    const spare = Math.max(...this.size) / 2;
    [this.x, this.y] = [x, y].map((value, axis) => Math.min(this.size[axis] + spare, Math.max(-spare, value)));
    this.onMove();
  }

  showAll() {
    this.moveTo(this.size[0] / 2, this.size[1] / 2, 1);
  }

  /**
   * Centre on a box, no closer than this unless we are already.
   * @param {number[]} box @param {number} closest
   */
  show([west, north, east, south], closest) {
    const zoom = this.fitting(east - west, south - north) / this.fitting(this.size[0], this.size[1]);
    this.moveTo((west + east) / 2, (north + south) / 2, Math.min(zoom, Math.max(closest, this.zoom)));
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    this.moveTo(this.x + right / this.scale, this.y + down / this.scale, this.zoom);
  }

  /**
   * The point under the pixel stays there.
   * @param {number} factor
   */
  zoomBy(factor, left = this.width / 2, top = this.height / 2) {
    const [x, y] = this.at(left, top),
      zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, this.zoom * factor));
    this.moveTo(x + ((this.x - x) * this.zoom) / zoom, y + ((this.y - y) * this.zoom) / zoom, zoom);
  }

  /** @param {(event: PointerEvent) => void} onClick @param {(event: PointerEvent | null) => void} onHover */
  listen(onClick, onHover) {
    const canvas = this.canvas;
    /** @type {Map<number, number[]>} */ const pressed = new Map();
    let travel = 0;
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoomBy(
        Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.002)),
        event.offsetX,
        event.offsetY,
      );
    };
    canvas.onpointerdown = (event) => {
      if (event.button) return;
      canvas.setPointerCapture(event.pointerId);
      travel = pressed.size ? Infinity : 0;
      pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
    };
    canvas.onpointermove = (event) => {
      const last = pressed.get(event.pointerId),
        now = [event.offsetX, event.offsetY];
      onHover(last ? null : event);
      if (!last) return;
      pressed.set(event.pointerId, now);
      travel += Math.hypot(now[0] - last[0], now[1] - last[1]);
      this.pan((last[0] - now[0]) / pressed.size, (last[1] - now[1]) / pressed.size);
      const other = [...pressed.values()].find((one) => one !== now);
      if (!other) return;
      const [before, after] = [last, now].map((one) => Math.hypot(one[0] - other[0], one[1] - other[1]) || 1);
      this.zoomBy(after / before, (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
    };
    canvas.onpointerup = (event) => pressed.delete(event.pointerId) && travel < CLICK_SLACK && onClick(event);
    canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
    canvas.onpointerleave = () => onHover(null);
    /** @type {Record<string, () => void>} */
    const keys = {
      ArrowLeft: () => this.pan(-KEY_STEP, 0),
      ArrowRight: () => this.pan(KEY_STEP, 0),
      ArrowUp: () => this.pan(0, -KEY_STEP),
      ArrowDown: () => this.pan(0, KEY_STEP),
      "+": () => this.zoomBy(1.5),
      "=": () => this.zoomBy(1.5),
      "-": () => this.zoomBy(1 / 1.5),
      0: () => this.showAll(),
    };
    canvas.onkeydown = (event) => {
      if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    };
  }
}
