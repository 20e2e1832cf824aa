/* global $, element, Chart, OKABE_ITO, drawSymbol, clockAxis, utc */
/* exported Senders */

/** Each user's SNR and speed over time. */
class Senders {
  static #COLOURS = Object.values(OKABE_ITO);

  #points = [];
  #isUtc = false;
  #charts;
  #legendKey = '';

  constructor() {
    this.#charts = [
      ['snrDb', 'SNR (dB)', 2],
      ['speedMps', 'Speed, closing (m/s)', 0.2],
    ].map(([field, label, margin]) => ({
      field,
      margin,
      chart: new Chart($(`${field}-chart`), {
        label: `${label} over time for each user. The table holds the same.`,
        height: 220,
        x: clockAxis(() => this.#isUtc),
        y: {label},
        paint: (ctx, toX, toY) =>
          this.#points.forEach(({atS, packet}) => Senders.#draw(ctx, packet.user, toX(atS), toY(packet[field]), 2.2)),
      }),
    }));
  }

  /** Seven colours and four shapes tell 28 users apart. */
  static #draw(ctx, user, x, y, radius) {
    ctx.fillStyle = Senders.#COLOURS[(Math.abs(user) + 6) % 7];
    drawSymbol(ctx, Math.abs(user) + 3, x, y, radius);
  }

  show(packets) {
    $('senders').hidden = packets.length === 0;
    if (packets.length === 0) {
      return;
    }
    const timed = packets.every((packet) => packet.timeS !== undefined);
    const oneRun = packets.every((packet) => packet.run === packets[0].run);
    const field = timed ? 'timeS' : oneRun ? 'offsetS' : 'deliveredS';
    this.#isUtc = field !== 'offsetS';
    this.#points = packets.map((packet) => ({atS: packet[field], packet}));
    const range = (values, margin) => [Math.min(...values) - margin, Math.max(...values) + margin];
    const x = range(
      packets.map((packet) => packet[field]),
      1,
    );
    const xLabel = this.#isUtc
      ? `${timed ? 'Arrival' : 'Delivery'} (UTC), to ${utc(x[1]).slice(0, 10)}`
      : 'Offset in the run (s)';
    for (const {chart, field: value, margin} of this.#charts) {
      chart.show({
        x,
        y: range(
          packets.map((packet) => packet[value]),
          margin,
        ),
        xLabel,
      });
    }
    this.#drawLegend([...new Set(packets.map((packet) => packet.user))].sort((a, b) => a - b).slice(0, 28));
  }

  #drawLegend(users) {
    if (this.#legendKey !== users.join()) {
      this.#legendKey = users.join();
      $('user-legend').replaceChildren(
        ...users.map((user) => {
          const swatch = element('canvas', {width: 28, height: 28});
          Senders.#draw(swatch.getContext('2d'), user, 14, 14, 9);
          return element('span', {}, swatch, `User ${user}`);
        }),
      );
    }
  }
}
