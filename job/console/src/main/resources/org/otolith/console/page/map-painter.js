/* global printable, INK, drawSymbol */
/* exported MapPainter */

/**
 * Draws a map once. A track has its node's `name`, `colour` and `shape`, the `points` in the chosen period, and the
 * `latest` point up to that period's end. It is `dimmed` while another node is chosen.
 */
class MapPainter {
  static #WATER = '#e9f3f9';
  static #NAVY = '#0d2b3e';
  static #SOFT = '#566573';
  /** With more tracks than this, only each one's latest position gets a dot and an error circle. */
  static #DETAILED_TRACKS = 12;
  /** A track fades with age in this many steps. */
  static #SHADES = 8;
  static #MAX_LABEL_LENGTH = 24;

  #ctx;
  #camera;
  /** The boxes that a label must keep off, each as [left, top, width, height]. */
  #taken = [];

  constructor(canvas, camera) {
    this.#camera = camera;
    canvas.width = Math.round(camera.width * devicePixelRatio);
    canvas.height = Math.round(camera.height * devicePixelRatio);
    this.#ctx = Object.assign(canvas.getContext('2d'), {lineJoin: 'round', lineCap: 'round', textBaseline: 'middle'});
    this.#ctx.scale(devicePixelRatio, devicePixelRatio);
  }

  static hydrophone(ctx, x, y) {
    for (const [radius, colour] of [
      [8, '#ffffff'],
      [7, MapPainter.#NAVY],
      [4.6, '#ffffff'],
      [2.6, MapPainter.#NAVY],
    ]) {
      ctx.fillStyle = colour;
      ctx.beginPath();
      ctx.arc(x, y, radius, 0, 2 * Math.PI);
      ctx.fill();
    }
  }

  static beacon(ctx, x, y) {
    ctx.beginPath();
    for (let corner = 0; corner < 10; corner++) {
      const [reach, angle] = [corner % 2 ? 3.6 : 8, (corner * Math.PI) / 5];
      ctx.lineTo(x + reach * Math.sin(angle), y - reach * Math.cos(angle));
    }
    ctx.closePath();
    Object.assign(ctx, {fillStyle: '#f0e442', strokeStyle: MapPainter.#NAVY, lineWidth: 1.25});
    ctx.fill();
    ctx.stroke();
  }

  static errorCircle(ctx, x, y, radius, colour, strength = 1) {
    ctx.beginPath();
    ctx.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(ctx, {fillStyle: colour, strokeStyle: colour, lineWidth: 1, globalAlpha: 0.16 * strength});
    ctx.fill();
    ctx.globalAlpha = 0.8 * strength;
    ctx.stroke();
    ctx.globalAlpha = 1;
  }

  /** The largest of 1, 2 and 5 times a power of ten that is at most so many metres. */
  static #roundDown(metres) {
    const power = 10 ** Math.floor(Math.log10(metres));
    return +(power * ([5, 2].find((digit) => digit * power <= metres) ?? 1)).toPrecision(1);
  }

  paint({hydrophones, beacons, tracks}) {
    const ctx = this.#ctx;
    const {width, height} = this.#camera;
    ctx.fillStyle = MapPainter.#WATER;
    ctx.fillRect(0, 0, width, height);
    this.#outline(hydrophones);
    const grid = this.#grid();

    const lit = tracks.filter((track) => !track.dimmed);
    const dimmed = tracks.filter((track) => track.dimmed);
    const detailed = lit.length <= MapPainter.#DETAILED_TRACKS;
    dimmed.forEach((track) => this.#line(track, '#9fb2c0', 1));
    lit.forEach((track) => this.#errors(track, detailed));
    lit.forEach((track) => this.#line(track, track.colour, detailed ? 2 : 1));
    lit.forEach((track) => this.#dots(track, detailed));

    dimmed.forEach((track) => this.#node(track, 3.5));
    hydrophones.forEach((mark) => this.#symbol(mark, 8, (x, y) => MapPainter.hydrophone(ctx, x, y)));
    lit.forEach((track) => this.#node(track, detailed ? 5 : 3.5));
    beacons.forEach((mark) => this.#symbol(mark, 8, (x, y) => MapPainter.beacon(ctx, x, y)));

    this.#scaleBar();
    this.#north();
    this.#coordinates(grid);
    // The first labels get the best places, and one that finds no room is left out.
    [...hydrophones, ...beacons].forEach((mark) => this.#label(mark.name, mark, MapPainter.#NAVY, '600 12px'));
    (tracks.length > MapPainter.#DETAILED_TRACKS ? lit : [...lit, ...dimmed])
      .filter((track) => beacons.every((beacon) => beacon.name !== track.name))
      .forEach((track) => {
        const cameFromEast = (track.points.at(-4)?.eastM - track.latest.eastM) * this.#camera.scale > 3;
        this.#label(track.name, track.latest, track.dimmed ? MapPainter.#SOFT : INK, '12px', cameFromEast);
      });
  }

  #pixel({eastM, northM}) {
    return [this.#camera.x(eastM), this.#camera.y(northM)];
  }

  #grid() {
    const [ctx, camera] = [this.#ctx, this.#camera];
    const stepM = MapPainter.#roundDown(150 / camera.scale);
    const between = (low, high) => {
      const first = Math.ceil(low / stepM);
      return Array.from({length: Math.floor(high / stepM) - first + 1}, (unused, i) => (first + i) * stepM);
    };
    const eastings = between(camera.eastAt(0), camera.eastAt(camera.width));
    const northings = between(camera.northAt(camera.height), camera.northAt(0));
    ctx.fillStyle = 'rgb(70 130 170 / 13%)';
    eastings.forEach((eastM) => ctx.fillRect(Math.round(camera.x(eastM)), 0, 1, camera.height));
    northings.forEach((northM) => ctx.fillRect(0, Math.round(camera.y(northM)), camera.width, 1));
    return {stepM, eastings, northings};
  }

  /** The hydrophones' convex hull, by Andrew's monotone chain. Positions are best inside it. */
  #outline(hydrophones) {
    const ctx = this.#ctx;
    const sorted = hydrophones.map((mark) => this.#pixel(mark)).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    const turn = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    ctx.beginPath();
    for (const corners of [sorted, [...sorted].reverse()]) {
      const chain = [];
      for (const corner of corners) {
        while (chain.length > 1 && turn(chain.at(-2), chain.at(-1), corner) <= 0) {
          chain.pop();
        }
        chain.push(corner);
      }
      chain.forEach((corner) => ctx.lineTo(...corner));
    }
    Object.assign(ctx, {fillStyle: 'rgb(255 255 255 / 60%)', strokeStyle: '#b3c9d8', lineWidth: 1});
    ctx.fill();
    ctx.stroke();
  }

  /** Calls `draw` with each part of a track, from the oldest and faintest on. */
  #inShades(points, draw) {
    const size = Math.ceil(points.length / MapPainter.#SHADES);
    for (let from = 0; from < points.length; from += size) {
      const to = Math.min(points.length, from + size);
      this.#ctx.globalAlpha = 0.3 + 0.7 * (to / points.length) ** 2;
      draw(from, to);
    }
    this.#ctx.globalAlpha = 1;
  }

  #line({points}, strokeStyle, lineWidth) {
    const ctx = Object.assign(this.#ctx, {strokeStyle, lineWidth});
    this.#inShades(points, (from, to) => {
      ctx.beginPath();
      for (let i = Math.max(0, from - 1); i < to; i++) {
        ctx[points[i].afterGap ? 'moveTo' : 'lineTo'](...this.#pixel(points[i]));
      }
      ctx.stroke();
    });
  }

  /** A position between two gaps has no line, so it always gets a dot. */
  #dots({points, colour}, detailed) {
    const ctx = Object.assign(this.#ctx, {fillStyle: colour});
    this.#inShades(points, (from, to) => {
      for (let i = from; i < to; i++) {
        const alone = (i === 0 || points[i].afterGap) && (points[i + 1]?.afterGap ?? true);
        if ((detailed || alone) && this.#camera.sees(points[i])) {
          drawSymbol(ctx, 0, ...this.#pixel(points[i]), 2);
        }
      }
    });
  }

  /** Circles that would lie on top of each other, as a moored node's do, are drawn once. */
  #errors({points, latest, colour}, detailed) {
    const drawn = new Set();
    for (const point of [latest, ...(detailed ? points : [])]) {
      const radius = point.errorM * this.#camera.scale;
      if (radius > 2 && this.#camera.sees(point, radius)) {
        const [x, y] = this.#pixel(point);
        const cell = 2 ** Math.round(Math.log2(radius));
        const key = `${cell} ${Math.round(x / cell)} ${Math.round(y / cell)}`;
        if (!drawn.has(key)) {
          drawn.add(key);
          MapPainter.errorCircle(this.#ctx, x, y, radius, colour, point === latest ? 1 : 0.35);
        }
      }
    }
  }

  /** It is hollow if its latest position is older than the chosen period. */
  #node({latest, points, colour, shape, dimmed}, radius) {
    const layers = [
      [radius + 1.5, '#ffffff'],
      [radius, dimmed ? '#9fb2c0' : colour],
      ...(points.length === 0 ? [[radius - 2, '#ffffff']] : []),
    ];
    this.#symbol(latest, dimmed ? 0 : radius, (x, y) =>
      layers.forEach(([size, fillStyle]) => drawSymbol(Object.assign(this.#ctx, {fillStyle}), shape, x, y, size)),
    );
  }

  #symbol(place, radius, draw) {
    if (this.#camera.sees(place, radius)) {
      const [x, y] = this.#pixel(place);
      draw(x, y);
      if (radius > 0) {
        this.#taken.push([x - radius, y - radius, 2 * radius, 2 * radius]);
      }
    }
  }

  #label(name, place, colour, font, preferLeft = false) {
    if (this.#camera.sees(place)) {
      const letters = [...printable(name)];
      const limit = MapPainter.#MAX_LABEL_LENGTH;
      const text = letters.length > limit ? `${letters.slice(0, limit - 1).join('')}…` : letters.join('');
      const [x, y] = this.#pixel(place);
      const width = this.#measure(text, font);
      const sides = [
        [11, 0],
        [-11 - width, 0],
      ];
      [
        ...(preferLeft ? sides.reverse() : sides),
        [-width / 2, -17],
        [-width / 2, 17],
        [0, -17],
        [-width, -17],
        [0, 17],
        [-width, 17],
      ].some(([right, down]) => this.#write(text, x + right, y + down, colour));
    }
  }

  #measure(text, font) {
    this.#ctx.font = `${font} system-ui, sans-serif`;
    return this.#ctx.measureText(text).width;
  }

  /** Writes in the font that was last measured, and only if there is room. */
  #write(text, x, y, fillStyle) {
    const ctx = Object.assign(this.#ctx, {fillStyle, strokeStyle: 'rgb(244 249 252 / 90%)', lineWidth: 3.5});
    const [left, top, width, height] = [x - 2, y - 7, ctx.measureText(text).width + 4, 14];
    const free =
      left >= 0 &&
      top >= 0 &&
      left + width <= this.#camera.width &&
      top + height <= this.#camera.height &&
      this.#taken.every(([l, t, w, h]) => left >= l + w || l >= left + width || top >= t + h || t >= top + height);
    if (free) {
      this.#taken.push([left, top, width, height]);
      ctx.strokeText(text, x, y);
      ctx.fillText(text, x, y);
    }
    return free;
  }

  #coordinates({stepM, eastings, northings}) {
    const camera = this.#camera;
    const decimals = Math.max(0, -Math.floor(Math.log10(stepM)));
    const text = (metres, axis) => `${metres.toFixed(decimals).replace('-', '−')} ${axis}`;
    // Long coordinates would touch, so only every second line gets one.
    const stride = this.#measure(text(eastings[0] ?? 0, 'E'), '11px') + 12 > stepM * camera.scale ? 2 : 1;
    eastings
      .filter((eastM) => Math.round(eastM / stepM) % stride === 0)
      .forEach((eastM) => this.#write(text(eastM, 'E'), camera.x(eastM) + 4, camera.height - 9, MapPainter.#SOFT));
    northings.forEach((northM) => this.#write(text(northM, 'N'), 5, camera.y(northM) - 8, MapPainter.#SOFT));
  }

  #scaleBar() {
    const [ctx, {width, height, scale}] = [this.#ctx, this.#camera];
    const metres = MapPainter.#roundDown(Math.min(150, width / 3) / scale);
    const text = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
    const [length, right, top] = [metres * scale, width - 16, height - 32];
    Object.assign(ctx, {fillStyle: '#ffffff', strokeStyle: MapPainter.#NAVY, lineWidth: 1});
    ctx.fillRect(right - length, top, length, 5);
    ctx.strokeRect(right - length, top, length, 5);
    ctx.fillStyle = MapPainter.#NAVY;
    ctx.fillRect(right - length, top, length / 2, 5);
    const left = right - this.#measure(text, '600 12px');
    ctx.fillText(text, left, top - 10);
    this.#taken.push([Math.min(left, right - length), top - 18, width, 24]);
  }

  #north() {
    const ctx = Object.assign(this.#ctx, {fillStyle: MapPainter.#NAVY});
    const x = this.#camera.width - 24;
    ctx.fillText('N', x - this.#measure('N', '600 12px') / 2, 17);
    ctx.beginPath();
    [
      [0, 26],
      [7, 48],
      [0, 43],
      [-7, 48],
    ].forEach(([right, y]) => ctx.lineTo(x + right, y));
    ctx.fill();
    this.#taken.push([x - 10, 8, 20, 42]);
  }
}
