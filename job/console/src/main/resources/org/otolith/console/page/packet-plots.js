/* global $, Chart, OKABE_ITO, INK, unpack, drawHeatmap, colourBar, drawSymbol */
/* exported PacketPlots */

/** One packet's or candidate's CAF, channel response and equalised symbols. */
class PacketPlots {
  #layout;
  #plots;
  #caf = [];
  #symbols = [];
  #charts;

  constructor(layout) {
    this.#layout = layout;
    const delay = {label: 'Delay after the detected path (ms)', space: 45};
    const chart = (id, label, options) => new Chart($(id), {label, height: 250, ...options});
    this.#charts = {
      caf: chart('caf', 'Cross-ambiguity function', {
        x: delay,
        y: {label: 'Speed, closing (m/s)'},
        paint: (ctx, toX, toY, box) => this.#paintCaf(ctx, box),
      }),
      channel: chart('channel', 'Channel response', {
        x: delay,
        y: {label: 'Power against the peak (dB)'},
        line: OKABE_ITO.blue,
      }),
      symbols: chart('symbols', 'Equalised symbols', {
        x: {label: 'Pilot, in phase (sent as ±1)', space: 40},
        y: {label: 'Data, in quadrature (sent as ±1)', space: 40},
        paint: (...tools) => this.#paintSymbols(...tools),
      }),
    };
    colourBar($('caf-scale'), -layout.cafRangeDb, 0, 'dB');
  }

  async show(plots) {
    this.#plots = plots;
    const bytes = await unpack(plots.packed);
    if (plots !== this.#plots) {
      return;
    }
    const {symbols, channelPoints, channelRangeDb, cafColumns, firstDelayMs, lastDelayMs, stepsPerUnit} = this.#layout;
    // The values were rounded to a grid. Spreading them over its cells keeps that grid out of the picture.
    this.#symbols = Array.from(
      new Int8Array(bytes.buffer, 0, 2 * symbols),
      (step, i) => (step + ((i * (i % 2 ? 0.2849 : 0.3774)) % 1) - 0.5) / stepsPerUnit,
    );
    const channel = Array.from(bytes.subarray(2 * symbols, 2 * symbols + channelPoints), (underDb) => -underDb);
    this.#caf = bytes.subarray(2 * symbols + channelPoints);
    const x = [firstDelayMs, lastDelayMs];
    const halfRowMps = (plots.highMps - plots.lowMps) / (this.#caf.length / cafColumns - 1) / 2;
    const delays = channel.map((db, i) => x[0] + ((i + 0.5) * (x[1] - x[0])) / channelPoints);
    const sizes = this.#symbols.map(Math.abs).sort((a, b) => a - b);
    const reach = Math.max(2.2, 1.15 * sizes[Math.floor(0.99 * sizes.length)]);
    this.#charts.caf.show({x, y: [plots.lowMps - halfRowMps, plots.highMps + halfRowMps]});
    this.#charts.channel.show({x, y: [-channelRangeDb, 2], data: [delays, channel]});
    this.#charts.symbols.show({x: [-reach, reach], y: [-reach, reach]});
  }

  #paintCaf(ctx, box) {
    const {cafColumns, cafRangeDb} = this.#layout;
    if (this.#caf.length > 0) {
      const share = (column, row) => 1 - this.#caf[row * cafColumns + column] / cafRangeDb;
      drawHeatmap(ctx, cafColumns, this.#caf.length / cafColumns, share, [0, 0, box.width, box.height]);
    }
  }

  #paintSymbols(ctx, toX, toY) {
    ctx.fillStyle = `${OKABE_ITO.blue}90`;
    for (let i = 0; i < this.#symbols.length; i += 2) {
      drawSymbol(ctx, 0, toX(this.#symbols[i]), toY(this.#symbols[i + 1]), 1.8);
    }
    ctx.fillStyle = INK;
    for (const [x, y] of [
      [1, 1],
      [1, -1],
      [-1, 1],
      [-1, -1],
    ]) {
      ctx.fillRect(toX(x) - 6, toY(y) - 1, 12, 2);
      ctx.fillRect(toX(x) - 1, toY(y) - 6, 2, 12);
    }
  }
}
