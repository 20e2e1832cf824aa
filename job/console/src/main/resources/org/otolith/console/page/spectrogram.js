/* global Chart, drawHeatmap, drawPacket, describePacket, clockAxis */
/* exported Spectrogram */

/** The band over time, with the packets marked along its top, and a line where a tone was notched out. */
class Spectrogram {
  /** Marks that overlap step down through this many rows. */
  static #ROWS = 3;
  static #ROW_PIXELS = 9;
  /** Far from every colour of the levels. */
  static #TONE_COLOUR = '#ff6ec7';

  #chart;
  #band;
  #state;

  constructor(parent, label, band, viewport, onPick) {
    this.#band = band;
    this.#chart = new Chart(parent, {
      label,
      height: 200,
      x: {...clockAxis(() => false), grid: {show: false}},
      y: {label: 'Frequency (kHz)', grid: {show: false}},
      paint: (...tools) => this.#state && this.#paint(...tools),
      onZoom: (from, to) => viewport.set(from, to),
      onPick: (atS) => this.#at(atS).forEach(onPick),
      describe: (atS) => this.#at(atS).map(describePacket)[0],
    });
  }

  /** The levels for the colour scale's ends: a little under the noise in mid-band, and near the loudest. */
  static scale(levels, bins) {
    const step = bins * Math.ceil(levels.length / bins / 20000);
    const middle = [];
    for (let at = bins >> 1; at < levels.length; at += step) {
      middle.push(levels[at]);
    }
    middle.sort((a, b) => a - b);
    const high = (middle[Math.floor(0.995 * middle.length)] ?? 0) + 2;
    const low = Math.max((middle[Math.floor(0.1 * middle.length)] ?? 0) - 5, high - 60);
    return [low, Math.max(high, low + 20)];
  }

  /**
   * Takes the hydrophone's `strip`, its `levels` and their `scale`, a bit for each level that was `notched`, its
   * `packets`, the `chosen` one and the `range`.
   */
  show(state) {
    const [from, to] = state.range;
    const {carrierHz, binHz, bins, packetS} = this.#band;
    this.#state = {...state, packets: state.packets.filter((packet) => packet.atS > from - packetS && packet.atS < to)};
    this.#chart.show({
      x: state.range,
      xLabel: state.xLabel,
      y: [-1, 1].map((side) => (carrierHz + (side * binHz * bins) / 2) / 1000),
    });
  }

  #at(atS) {
    const distance = (packet) => Math.abs(packet.atS + this.#band.packetS / 2 - atS);
    return (this.#state?.packets ?? [])
      .filter((packet) => distance(packet) < this.#band.packetS / 2)
      .sort((a, b) => distance(a) - distance(b))
      .slice(0, 1);
  }

  #paint(ctx, toX, toY, box) {
    const {
      strip,
      levels,
      scale: [low, high],
      range: [from, to],
      packets,
      chosen,
    } = this.#state;
    const {bins, packetS} = this.#band;
    const first = Math.max(0, Math.floor((from - strip.startS) / strip.columnS));
    const end = Math.min(levels.length / bins, Math.ceil((to - strip.startS) / strip.columnS));
    const pool = Math.ceil((end - first) / box.width);
    const mean = (column, bin) => {
      const stop = Math.min(end, first + (column + 1) * pool);
      let sum = 0;
      for (let each = first + column * pool; each < stop; each++) {
        sum += 10 ** ((levels[each * bins + bin] - low) / 10);
      }
      return (10 * Math.log10(sum / (stop - first - column * pool))) / (high - low);
    };
    if (end > first) {
      const columns = Math.ceil((end - first) / pool);
      const left = toX(strip.startS + first * strip.columnS);
      drawHeatmap(ctx, columns, bins, mean, [
        left,
        0,
        toX(strip.startS + (first + columns * pool) * strip.columnS) - left,
        box.height,
      ]);
    }
    this.#markTones(ctx, toX, box, [first, end], pool);
    ctx.fillStyle = '#ffffff';
    strip.breaksS
      .filter((atS) => atS > from && atS < to)
      .slice(0, box.width / 8)
      .forEach((atS) => ctx.fillRect(toX(atS) - 1, 0, 2, box.height));
    this.#mark(ctx, toX, packets.length > box.width ? [] : packets);
    if (packets.includes(chosen)) {
      Object.assign(ctx, {strokeStyle: '#ffffff', lineWidth: 2});
      ctx.strokeRect(toX(chosen.atS), 1, toX(chosen.atS + packetS) - toX(chosen.atS), box.height - 2);
    }
  }

  #markTones(ctx, toX, box, [first, end], pool) {
    const {strip, notched} = this.#state;
    const {bins} = this.#band;
    const edge = (column) => toX(strip.startS + column * strip.columnS);
    ctx.fillStyle = Spectrogram.#TONE_COLOUR;
    for (let column = first; column < end && notched.length > 0; column += pool) {
      const marked = new Set();
      for (let cell = column * bins; cell < (column + pool) * bins; cell++) {
        if ((notched[cell >> 3] >> (cell & 7)) & 1) {
          marked.add(cell % bins);
        }
      }
      const [left, right] = [Math.floor(edge(column)), Math.ceil(edge(column + pool))];
      marked.forEach((bin) =>
        ctx.fillRect(left, Math.round(box.height * (1 - (bin + 0.5) / bins)) - 1, right - left, 2),
      );
    }
  }

  #mark(ctx, toX, packets) {
    const freeFromS = new Array(Spectrogram.#ROWS).fill(-Infinity);
    for (const packet of packets) {
      const free = freeFromS.findIndex((atS) => atS <= packet.atS);
      const row = free >= 0 ? free : freeFromS.indexOf(Math.min(...freeFromS));
      freeFromS[row] = packet.atS + this.#band.packetS;
      const [left, right, middle] = [toX(packet.atS), toX(freeFromS[row]), (row + 0.8) * Spectrogram.#ROW_PIXELS];
      ctx.fillStyle = '#ffffff';
      ctx.fillRect(left - 1, middle - 4.5, Math.max(2, right - left) + 2, 9);
      drawPacket(ctx, packet, left, right, middle, 7);
    }
  }
}
