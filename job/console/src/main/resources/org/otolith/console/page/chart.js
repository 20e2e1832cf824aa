/* global uPlot, element, setText */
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
  static #RIGHT_PX = 14;
  /** No sign of a tick's label is wider. */
  static #SIGN_PX = 7.7;
  /** A finger that moves less than this taps. */
  static #SLACK_PX = 8;

  #parent;
  /** Text below the canvas, since that can wrap on a narrow screen. */
  #xLabel = element('p', {className: 'axis-label'});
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
        padding: [8, Chart.#RIGHT_PX, 0, 0],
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
          axis({
            size: 26,
            space: 70,
            ...options.x,
            label: undefined,
            values: this.#whole(options.x?.values ?? numbers),
          }),
          axis({values: numbers, ...options.y, size: (plot, labels) => Chart.#roomFor(labels, options.y?.size ?? 42)}),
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
    this.#xLabel.textContent = options.x?.label ?? '';
    parent.append(this.#xLabel);
    this.#listen(options);
    if (options.onZoom) {
      this.#listenToFingers(options.onZoom);
    }
    new ResizeObserver(() => requestAnimationFrame(() => this.#fit())).observe(parent);
  }

  /** Takes each axis's range; `xLabel`, `height` and a line's `data` are optional. */
  show({x, y, xLabel, height, data}) {
    this.#x = x;
    this.#y = y;
    this.#height = height ?? this.#height;
    setText(this.#xLabel, xLabel ?? this.#xLabel.textContent);
    this.#plot.batch(() => {
      this.#fit();
      this.#plot.setData(data ?? [x, y]);
    });
  }

  static #roomFor(labels, leastPx) {
    return Math.max(leastPx, ...(labels ?? []).map((label) => 10 + Chart.#SIGN_PX * String(label ?? '').length));
  }

  /** Leaves out a tick's label that the right edge would cut. */
  #whole(labelsOf) {
    return (plot, ticks, index, spacePx, step) =>
      labelsOf(plot, ticks, index, spacePx, step).map((label, i) => {
        const roomPx = ((this.#x[1] - ticks[i]) * spacePx) / step + Chart.#RIGHT_PX;
        return (Chart.#SIGN_PX * label.length) / 2 > roomPx ? null : label;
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
      const left = Math.max(0, Math.min(event.offsetX + 12, plot.over.clientWidth - tip.offsetWidth));
      tip.style.transform = `translate(${left}px, ${event.offsetY + 16}px)`;
    });
  }

  /** One finger drags the time, and two stretch it. Up and down still scrolls the page. */
  #listenToFingers(onZoom) {
    const {over} = this.#plot;
    const fingers = new Map();
    const shareOf = (event) => (event.clientX - over.getBoundingClientRect().left) / over.clientWidth;
    over.classList.add('zoomable');
    over.onpointerdown = (event) => {
      if (event.pointerType === 'touch') {
        fingers.set(event.pointerId, {share: shareOf(event), dragging: false});
      }
    };
    over.onpointerup = over.onpointercancel = (event) => fingers.delete(event.pointerId);
    over.onpointermove = (event) => {
      const finger = fingers.get(event.pointerId);
      const share = shareOf(event);
      if (!finger || (!finger.dragging && Math.abs(share - finger.share) * over.clientWidth < Chart.#SLACK_PX)) {
        return;
      }
      const other = [...fingers.values()].find((each) => each !== finger);
      const apart = (from) => Math.max(Math.abs(from - other.share), Chart.#SLACK_PX / over.clientWidth);
      const [from, to] = this.#x;
      const width = (to - from) * (other ? apart(finger.share) / apart(share) : 1);
      const start = from + finger.share * (to - from) - share * width;
      Object.assign(finger, {share, dragging: true});
      onZoom(start, start + width);
    };
  }
}
