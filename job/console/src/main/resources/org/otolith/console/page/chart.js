/* global uPlot, element */
/* exported Chart, INK, OKABE_ITO, drawSymbol */

const INK = '#1c2733';

/** Colours that stay apart under the common kinds of colour blindness. Shapes back them up. */
const OKABE_ITO = {
  blue: '#0072b2',
  orange: '#e69f00',
  green: '#009e73',
  purple: '#cc79a7',
  sky: '#56b4e9',
  vermilion: '#d55e00',
  black: '#222222',
};

/** Fills a dot (0), a diamond (1), a triangle (2) or a square (3). */
function drawSymbol(ctx, shape, x, y, radius) {
  const [corners, turn] = [
    [12, 0],
    [4, 0],
    [3, 0],
    [4, 0.5],
  ][shape % 4];
  const reach = corners > 4 ? radius : 1.3 * radius;
  ctx.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const angle = (2 * Math.PI * (corner + turn)) / corners;
    ctx.lineTo(x + reach * Math.sin(angle), y - reach * Math.cos(angle));
  }
  ctx.fill();
}

/**
 * A uPlot chart that fills its parent's width. Beside `label`, `height`, and `x` and `y` as uPlot's axes, it may have
 * `line` (a colour), `paint(ctx, toX, toY, box)`, `onZoom(from, to)`, `onPick(x, y)` and `describe(x, y)`.
 */
class Chart {
  #parent;
  #plot;
  #height;
  #x = [0, 1];
  #y = [0, 1];

  constructor(parent, options) {
    this.#parent = parent;
    this.#height = options.height;
    Object.assign(parent, {role: 'img', ariaLabel: options.label});
    const font = '12px system-ui, sans-serif';
    const line = {stroke: '#e4e9ee', width: 1};
    const axis = (own) => ({
      font,
      labelFont: font,
      labelSize: 20,
      stroke: '#4a5967',
      grid: line,
      ticks: {...line, size: 4},
      ...own,
    });
    const numbers = (plot, ticks) => ticks.map((tick) => uPlot.fmtNum(tick + 0).replace('-', '−'));
    this.#plot = new uPlot(
      {
        width: 300,
        height: options.height,
        padding: [8, 14, 0, 0],
        legend: {show: false},
        cursor: {
          y: false,
          x: Boolean(options.onZoom),
          points: {show: false},
          drag: {x: Boolean(options.onZoom), setScale: false, dist: 5},
        },
        tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), 'UTC'),
        scales: {x: {time: false, range: () => this.#x}, y: {range: () => this.#y}},
        axes: [
          axis({size: 26, space: 70, values: numbers, ...options.x}),
          axis({size: 42, values: numbers, ...options.y}),
        ],
        series: [{}, {stroke: options.line, width: 1.25, points: {show: false}}],
        hooks: {
          draw: [(plot) => this.#paint(plot, options.paint)],
          setSelect: [
            (plot) => {
              const {left, width} = plot.select;
              if (width > 0) {
                plot.setSelect({left: 0, width: 0}, false);
                options.onZoom(plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x'));
              }
            },
          ],
        },
      },
      [
        [0, 1],
        [null, null],
      ],
      parent,
    );
    this.#listen(options);
    new ResizeObserver(() => requestAnimationFrame(() => this.#fit())).observe(parent);
  }

  /** Takes each axis's range; `xLabel`, `height` and a line's `data` are optional. */
  show({x, y, xLabel, height, data}) {
    this.#x = x;
    this.#y = y;
    this.#height = height ?? this.#height;
    this.#plot.axes[0].label = xLabel ?? this.#plot.axes[0].label;
    this.#plot.batch(() => {
      this.#fit();
      this.#plot.setData(data ?? [x, y]);
    });
  }

  #fit() {
    const width = this.#parent.clientWidth;
    if (width > 0 && (width !== this.#plot.width || this.#height !== this.#plot.height)) {
      this.#plot.setSize({width, height: this.#height});
    }
  }

  /** Painters work in CSS pixels, clipped to the plot. */
  #paint(plot, paint) {
    const {ctx, bbox} = plot;
    const ratio = uPlot.pxRatio;
    const box = {width: bbox.width / ratio, height: bbox.height / ratio};
    const [[x0, x1], [y0, y1]] = [this.#x, this.#y];
    ctx.save();
    ctx.setTransform(ratio, 0, 0, ratio, bbox.left, bbox.top);
    ctx.beginPath();
    ctx.rect(0, 0, box.width, box.height);
    ctx.clip();
    if (box.width >= 1) {
      paint?.(
        ctx,
        (x) => (box.width * (x - x0)) / (x1 - x0),
        (y) => (box.height * (y1 - y)) / (y1 - y0),
        box,
      );
    }
    ctx.restore();
  }

  #listen({onPick, describe}) {
    const plot = this.#plot;
    const at = (event) => [plot.posToVal(event.offsetX, 'x'), plot.posToVal(event.offsetY, 'y')];
    const tip = plot.over.appendChild(element('div', {className: 'tip', hidden: true}));
    plot.over.addEventListener('click', (event) => onPick?.(...at(event)));
    plot.over.addEventListener('mouseleave', () => {
      tip.hidden = true;
    });
    plot.over.addEventListener('mousemove', (event) => {
      tip.textContent = describe?.(...at(event)) ?? '';
      tip.hidden = !tip.textContent;
      const left = Math.min(event.offsetX + 12, plot.over.clientWidth - tip.offsetWidth);
      tip.style.transform = `translate(${left}px, ${event.offsetY + 16}px)`;
    });
  }
}
