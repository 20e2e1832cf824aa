/* global element, setText, Chart, OKABE_ITO, drawSymbol, clockAxis */
/* exported FieldPlot, valueText */

/** Values come as text, so that every digit of a 64-bit integer shows. Empty is none. */
const valueText = (text) => (text ? text.replace(/^-/, '−') : '–');

/** One quantity of a node: its name, its latest value, and its plot over time. */
class FieldPlot {
  /** A line is broken where the wait for a reading was this many times the usual one. */
  static #LONG_WAIT = 10;

  frame;
  #name = element('span');
  #latest = element('b');
  #remark = element('p', {className: 'aside'});
  #canvas = element('div');
  #chart;
  #points = [];
  #unit = 1;
  #isUtc = true;

  constructor(parent, colour, onZoom) {
    this.frame = element('div', {className: 'field'}, element('h3', {}, this.#name, this.#latest));
    this.frame.append(this.#canvas, this.#remark);
    parent.append(this.frame);
    this.#chart = new Chart(this.#canvas, {
      height: 170,
      x: {...clockAxis(() => this.#isUtc), label: undefined, space: 72},
      y: {size: 68, space: 24, values: (plot, ticks) => ticks.map((tick) => this.#label(tick))},
      paint: (ctx, toX, toY) => this.#paint(ctx, toX, toY, OKABE_ITO[colour]),
      onZoom,
      describe: (atS) => {
        const distance = (point) => Math.abs(point.atS - atS);
        const nearest = this.#points.reduce((a, b) => (distance(b) < distance(a) ? b : a), this.#points[0]);
        return nearest && `${valueText(nearest.text)} at ${nearest.when}`;
      },
    });
  }

  /** A plot with no value has no scale. */
  #label(tick) {
    const value = tick * this.#unit;
    if (!Number.isFinite(value) || !this.#points.some((point) => point.text)) {
      return '';
    }
    const short = Number(value.toPrecision(7));
    const size = Math.abs(short);
    return (size >= 1e7 || (size > 0 && size < 1e-4) ? short.toExponential() : String(short)).replace(/^-/, '−');
  }

  /** Values that differ only in their last digits are drawn from the least, which is exact for whole numbers. */
  static #heights(texts) {
    const whole = texts.every((text) => /^-?\d+$/.test(text));
    const values = texts.map((text) => (whole ? BigInt(text) : Number(text)));
    const least = values.reduce((a, b) => (b < a ? b : a), values[0]);
    const excesses = values.map((value) => Number(value - least));
    const spread = Math.max(0, ...excesses);
    return spread > 0 && spread < 1e-4 * Math.abs(Number(least))
      ? {heights: excesses, base: texts[values.indexOf(least)]}
      : {heights: values.map(Number)};
  }

  /**
   * The points in the range, and those beyond it to which the line runs, each with whether it is `joined` to the one
   * before. The usual wait is that of all points, so that a break stays one at any zoom.
   */
  static #inView(points, [from, to]) {
    const waitsS = points.slice(1).map((point, i) => point.atS - points[i].atS);
    const sortedS = waitsS.filter((waitS) => waitS > 0).sort((a, b) => a - b);
    const longWaitS = FieldPlot.#LONG_WAIT * (sortedS[(sortedS.length - 1) >> 1] ?? 0);
    const joined = (i) => Boolean(points[i - 1]?.text && points[i]?.text) && waitsS[i - 1] <= longWaitS;
    const reaches = ({atS}, i) =>
      (joined(i + 1) ? points[i + 1].atS : atS) >= from && (joined(i) ? points[i - 1].atS : atS) <= to;
    return points.map((point, i) => ({...point, joined: joined(i)})).filter(reaches);
  }

  /** Takes the points in order of time, each with `atS`, `when` and `text`. */
  show({name, latest, points, range, isUtc}) {
    this.#points = FieldPlot.#inView(points, range);
    const known = this.#points.filter((point) => point.text);
    const {heights, base} = FieldPlot.#heights(known.map((point) => point.text));
    // uPlot finds no ticks for very large or small numbers, so it gets them in units of a power of ten.
    this.#unit = 10 ** Math.max(-300, Math.floor(Math.log10(Math.max(0, ...heights.map(Math.abs)) || 1)));
    known.forEach((point, i) => {
      point.y = heights[i] / this.#unit;
    });
    const ys = known.length ? known.map((point) => point.y) : [0];
    const [low, high] = [Math.min(...ys), Math.max(...ys)];
    const margin = 0.12 * (high - low) || 0.5;
    this.#isUtc = isUtc;
    setText(this.#name, name);
    setText(this.#latest, valueText(latest));
    setText(this.#remark, base ? `Drawn as the excess over ${valueText(base)}.` : '').hidden = !base;
    this.#canvas.ariaLabel = `${this.#name.textContent} over time. The table holds the same.`;
    this.#chart.show({x: range, y: [low - margin, high + margin]});
  }

  #paint(ctx, toX, toY, colour) {
    const points = this.#points;
    Object.assign(ctx, {fillStyle: colour, strokeStyle: colour, lineWidth: 1.25, lineJoin: 'round'});
    ctx.beginPath();
    points.forEach((point, i) => {
      if (point.text) {
        ctx[i > 0 && point.joined ? 'lineTo' : 'moveTo'](toX(point.atS), toY(point.y));
      }
    });
    ctx.stroke();
    const radius = points.length > 150 ? 1.2 : 2.2;
    points.filter((point) => point.text).forEach((point) => drawSymbol(ctx, 0, toX(point.atS), toY(point.y), radius));
  }
}
