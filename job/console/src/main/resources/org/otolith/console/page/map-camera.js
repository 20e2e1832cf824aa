/* global element, Address */
/* exported MapCamera */

/**
 * Which part of the water a map shows, with the gestures, buttons and keys that move it. One scale serves both axes.
 * It keeps everything in view until the reader moves it. Pixels are CSS pixels from the canvas's top left corner.
 */
class MapCamera {
  /** In pixels a metre. From a whole map grid down to millimetres. */
  static #SCALES = [1e-6, 5000];
  /** A lone point gets this much water around it. */
  static #MIN_SPAN_M = 10;
  /** A press that moves less than this is a click. */
  static #SLACK_PX = 5;

  #canvas;
  #onChange;
  #eastM = 0;
  #northM = 0;
  #following = true;
  #pointers = new Map();
  #draggedPx = 0;
  scale = 1;
  width = 0;
  height = 0;

  /** `onPick` and `onHover` get a pixel, and `onHover` nothing when the pointer leaves. */
  constructor(toolbar, stage, canvas, {onChange, onPick, onHover}) {
    this.#canvas = canvas;
    this.#onChange = onChange;
    const step = (right, down) => () => this.#move(1, [0, 0], [(-right * this.width) / 5, (-down * this.height) / 5]);
    const zoom = (factor) => () => this.#move(factor, [this.width / 2, this.height / 2]);
    const showAll = () => {
      this.#following = true;
      this.#remember();
      onChange();
    };
    const buttons = [
      ['+', zoom(2), '+', 'Zoom in'],
      ['-', zoom(0.5), '−', 'Zoom out'],
      ['0', showAll, 'All', 'Show all'],
    ];
    toolbar.append(
      ...buttons.map(([key, onclick, sign, name]) =>
        element('button', {onclick, ariaLabel: name, title: `${name} (key: ${key})`}, sign),
      ),
    );
    const keys = new Map([
      ...buttons,
      ['=', zoom(2)],
      ['ArrowLeft', step(-1, 0)],
      ['ArrowRight', step(1, 0)],
      ['ArrowUp', step(0, -1)],
      ['ArrowDown', step(0, 1)],
    ]);
    stage.addEventListener('keydown', (event) => {
      if (keys.has(event.key) && !event.ctrlKey && !event.metaKey && !event.altKey) {
        event.preventDefault();
        keys.get(event.key)();
      }
    });
    this.#listen(onPick, onHover);
    Address.follow(() => this.#restore());
    new ResizeObserver(onChange).observe(canvas);
  }

  x(eastM) {
    return this.width / 2 + (eastM - this.#eastM) * this.scale;
  }

  y(northM) {
    return this.height / 2 - (northM - this.#northM) * this.scale;
  }

  eastAt(x) {
    return this.#eastM + (x - this.width / 2) / this.scale;
  }

  northAt(y) {
    return this.#northM - (y - this.height / 2) / this.scale;
  }

  /** Whether a place lies in view, or within some pixels of it. */
  sees({eastM, northM}, marginPx = 0) {
    const [x, y] = [this.x(eastM), this.y(northM)];
    return x >= -marginPx && x <= this.width + marginPx && y >= -marginPx && y <= this.height + marginPx;
  }

  /** Takes the canvas's present size and, unless the reader has moved the map, fits it around the places. */
  frame(places) {
    [this.width, this.height] = [this.#canvas.clientWidth, this.#canvas.clientHeight];
    if (this.#following && places.length > 0) {
      const [[west, east], [south, north]] = ['eastM', 'northM'].map((axis) =>
        [Math.min, Math.max].map((end) => places.reduce((far, place) => end(far, place[axis]), places[0][axis])),
      );
      const fit = (pixels, metres) => (0.92 * pixels - 56) / Math.max(metres, MapCamera.#MIN_SPAN_M);
      [this.#eastM, this.#northM] = [(west + east) / 2, (south + north) / 2];
      this.#setScale(Math.min(fit(this.width, east - west), fit(this.height, north - south)));
    }
  }

  /** Moves only if the place is out of view. */
  reveal(place) {
    if (!this.sees(place)) {
      [this.#eastM, this.#northM] = [place.eastM, place.northM];
      this.#remember();
    }
  }

  #remember() {
    const place = [this.#eastM.toFixed(4), this.#northM.toFixed(4), this.scale.toPrecision(7)];
    Address.set({'map-at': this.#following ? '' : place.map(Number).join('_')});
  }

  #restore() {
    const [eastM, northM, scale] = Address.text('map-at').split('_').map(parseFloat);
    this.#following = ![eastM, northM, scale].every(Number.isFinite);
    if (!this.#following) {
      [this.#eastM, this.#northM] = [eastM, northM];
      this.#setScale(scale);
    }
  }

  #setScale(scale) {
    this.scale = Math.max(MapCamera.#SCALES[0], Math.min(MapCamera.#SCALES[1], scale));
  }

  /** Zooms, and brings the water that was under one pixel to another. */
  #move(factor, from, to = from) {
    const [eastM, northM] = [this.eastAt(from[0]), this.northAt(from[1])];
    this.#setScale(this.scale * factor);
    this.#eastM += eastM - this.eastAt(to[0]);
    this.#northM += northM - this.northAt(to[1]);
    this.#following = false;
    this.#remember();
    this.#onChange();
  }

  #listen(onPick, onHover) {
    const canvas = this.#canvas;
    const pixel = (event) => [event.offsetX, event.offsetY];
    canvas.onpointerdown = (event) => {
      if (event.button === 0) {
        canvas.setPointerCapture(event.pointerId);
        this.#draggedPx = this.#pointers.size > 0 ? Infinity : 0;
        this.#pointers.set(event.pointerId, pixel(event));
      }
    };
    canvas.onpointermove = (event) => {
      const pressed = this.#pointers.has(event.pointerId);
      onHover(pressed ? undefined : pixel(event));
      if (pressed) {
        this.#drag(event.pointerId, pixel(event));
      }
    };
    canvas.onpointerup = (event) => {
      if (this.#pointers.delete(event.pointerId) && this.#draggedPx < MapCamera.#SLACK_PX) {
        onPick(pixel(event));
      }
    };
    canvas.onpointercancel = (event) => this.#pointers.delete(event.pointerId);
    canvas.onpointerleave = () => onHover();
    const wheel = (event) => {
      event.preventDefault();
      // Some browsers count the wheel's turn in lines.
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.#move(2 ** Math.max(-1, Math.min(1, -pixels / 300)), pixel(event));
    };
    canvas.addEventListener('wheel', wheel, {passive: false});
  }

  /** One pointer drags the water. Two also stretch it. */
  #drag(id, to) {
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    const middle = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    const from = this.#pointers.get(id);
    const other = [...this.#pointers].find(([each]) => each !== id)?.[1];
    this.#draggedPx = Math.max(this.#draggedPx, apart(from, to));
    if (this.#draggedPx < MapCamera.#SLACK_PX) {
      return;
    }
    this.#pointers.set(id, to);
    if (other) {
      const factor = Math.max(1, apart(to, other)) / Math.max(1, apart(from, other));
      this.#move(factor, middle(from, other), middle(to, other));
    } else {
      this.#move(1, from, to);
    }
  }
}
