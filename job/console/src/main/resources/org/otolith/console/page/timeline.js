/* global element, Address, Chart, FATES, INK, drawSymbol, describePacket, clockAxis */
/* exported Timeline, Viewport, drawPacket */

/** A packet as a bar. Its fate shows by shape as well as by colour. */
function drawPacket(ctx, packet, left, right, middle, height) {
  const {colour, shape, hollow} = FATES[packet.fate];
  const width = Math.max(2, right - left);
  ctx.fillStyle = hollow ? '#ffffff' : colour;
  ctx.fillRect(left, middle - height / 2, width, height);
  if (hollow) {
    Object.assign(ctx, {strokeStyle: colour, lineWidth: 1.5});
    ctx.strokeRect(left, middle - height / 2, width, height);
  } else if (shape) {
    ctx.fillStyle = INK;
    drawSymbol(ctx, shape, left + width / 2, middle, Math.min(3, height / 4));
  }
}

/** The period that charts show, with the buttons and keys that move it. The address keeps it. */
class Viewport {
  static MIN_DURATION_S = 0.25;

  #bounds = [0, 1];
  /** Infinite while it shows all, however much more comes. */
  #durationS;
  /** Null while it follows the end. */
  #toS = null;
  #onChange;

  constructor(toolbar, stage, durationS, onChange) {
    this.#onChange = onChange;
    Address.follow(() => {
      const spanS = Address.text('span') === 'all' ? Infinity : (Address.number('span') ?? durationS);
      this.#durationS = Math.max(Viewport.MIN_DURATION_S, spanS);
      this.#toS = Address.number('to') ?? null;
    });
    const actions = [
      ['←', 'Earlier', 'ArrowLeft', () => this.#move(-0.5, 1)],
      ['→', 'Later', 'ArrowRight', () => this.#move(0.5, 1)],
      ['+', 'Zoom in', '+', () => this.#move(0, 0.5)],
      ['−', 'Zoom out', '-', () => this.#move(0, 2)],
      ['All', 'Show all', '0', () => this.set(...this.#bounds)],
      ['End', 'Go to the end', 'End', () => this.#move(Infinity, 1)],
    ];
    toolbar.append(
      ...actions.map(([sign, name, key, onclick]) =>
        element('button', {onclick, ariaLabel: name, title: `${name} (key: ${key})`}, sign),
      ),
    );
    stage.addEventListener('keydown', (event) => {
      const action = actions.find(([, , key]) => key === event.key.replace('=', '+'));
      if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
        event.preventDefault();
        action[3]();
      }
    });
  }

  get range() {
    const [first, last] = this.#bounds;
    const width = Math.min(this.#durationS, last - first);
    const to = Math.max(first + width, Math.min(this.#toS ?? last, last));
    return [to - width, to];
  }

  limit(from, to) {
    this.#bounds = [from, Math.max(to, from + Viewport.MIN_DURATION_S)];
  }

  set(from, to) {
    const [first, last] = this.#bounds;
    this.#go(to - from >= last - first ? Infinity : Math.max(Viewport.MIN_DURATION_S, to - from), to);
  }

  /** Writes the period into the address. */
  remember() {
    const brief = (seconds) => Number(seconds.toFixed(4));
    Address.set({
      span: this.#durationS === Infinity ? 'all' : brief(this.#durationS),
      to: this.#toS === null ? '' : brief(this.#toS),
    });
  }

  #go(durationS, toS) {
    this.#durationS = durationS;
    this.#toS = toS >= this.#bounds[1] || durationS === Infinity ? null : toS;
    this.remember();
    this.#onChange();
  }

  /** Moves only if the time is out of view. */
  reveal(atS) {
    const [from, to] = this.range;
    if (atS < from || atS > to) {
      this.#toS = atS + (to - from) / 2;
    }
  }

  #move(widths, zoom) {
    const [from, to] = this.range;
    const width = (to - from) * zoom;
    const end =
      this.#toS === null && widths === 0 ? to : Math.min(this.#bounds[1], (from + to) / 2 + (widths + 0.5) * width);
    if (zoom === 1) {
      this.#go(this.#durationS, end);
    } else {
      this.set(end - width, end);
    }
  }
}

/** A lane for each user, with the times at which packets overlap shaded. Packets have `atS`, and are in its order. */
class Timeline {
  #chart;
  #packetS;
  #shown = [];
  #users = [];
  #isUtc = false;
  #chosen;
  #slackS = 0;

  constructor(parent, packetS, viewport, onPick) {
    this.#packetS = packetS;
    this.#chart = new Chart(parent, {
      label: 'Timeline with a lane for each user. The table of packets holds the same.',
      height: 120,
      x: clockAxis(() => this.#isUtc),
      y: {
        label: 'User',
        ticks: {show: false},
        splits: () => this.#users.map((user, lane) => -lane).reverse(),
        values: (plot, lanes) => lanes.map((lane) => (this.#users.length > 48 && lane % 4 ? null : this.#users[-lane])),
      },
      paint: (...tools) => this.#paint(...tools),
      onZoom: (from, to) => viewport.set(from, to),
      onPick: (x, y) => this.#at(x, y).forEach((packet) => onPick?.(packet)),
      describe: (x, y) => this.#at(x, y).map(describePacket)[0],
    });
  }

  show(packets, [from, to], {xLabel, isUtc = false, chosen}) {
    this.#users = [...new Set(packets.map((packet) => packet.user))].sort((a, b) => a - b);
    this.#shown = packets.filter((packet) => packet.atS > from - this.#packetS && packet.atS < to);
    this.#isUtc = isUtc;
    this.#chosen = chosen;
    const lanes = Math.max(1, this.#users.length);
    const height = 40 + Math.min(720, Math.max(48, lanes * (lanes > 16 ? 15 : lanes > 8 ? 20 : 28)));
    this.#chart.show({x: [from, to], y: [0.4 - lanes, 0.6], xLabel, height});
  }

  #at(atS, y) {
    const distance = (packet) => Math.abs(packet.atS + this.#packetS / 2 - atS);
    return this.#shown
      .filter(
        (packet) => packet.user === this.#users[Math.round(-y)] && distance(packet) < this.#packetS / 2 + this.#slackS,
      )
      .sort((a, b) => distance(a) - distance(b))
      .slice(0, 1);
  }

  #paint(ctx, toX, toY, box) {
    this.#slackS = 4 / (toX(1) - toX(0));
    ctx.fillStyle = '#d5dbe1';
    this.#shown.forEach((packet, i) => {
      const overlapS = i > 0 ? this.#shown[i - 1].atS + this.#packetS - packet.atS : 0;
      if (overlapS > 0) {
        ctx.fillRect(toX(packet.atS), 0, toX(packet.atS + overlapS) - toX(packet.atS), box.height);
      }
    });
    const lanes = new Map(this.#users.map((user, lane) => [user, toY(-lane)]));
    const height = Math.max(2, Math.min(16, 0.7 * (toY(0) - toY(1))));
    // Where many packets share a pixel, one of each fate is drawn, and the rarer fates on top.
    for (const fate of Object.keys(FATES)) {
      const drawnTo = new Map();
      for (const packet of this.#shown.filter((each) => each.fate === fate)) {
        const left = toX(packet.atS);
        if (!(drawnTo.get(packet.user) > left)) {
          drawnTo.set(packet.user, left + 1);
          drawPacket(ctx, packet, left, toX(packet.atS + this.#packetS), lanes.get(packet.user), height);
        }
      }
    }
    if (this.#shown.includes(this.#chosen)) {
      const left = toX(this.#chosen.atS);
      Object.assign(ctx, {strokeStyle: INK, lineWidth: 2});
      ctx.strokeRect(
        left - 3,
        lanes.get(this.#chosen.user) - height / 2 - 3,
        toX(this.#chosen.atS + this.#packetS) - left + 6,
        height + 6,
      );
    }
  }
}
