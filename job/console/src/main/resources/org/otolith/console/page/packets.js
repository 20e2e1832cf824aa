// How a packet looks on both pages.
/* global element, fixed, utc, OKABE_ITO */
/* exported FATES, PACKET_COLUMNS, fateLegend, describePacket, clockAxis */

const FATES = {
  decoded: {label: 'Decoded', colour: OKABE_ITO.blue},
  rescued: {label: 'Rescued by cancellation', brief: 'Rescued', colour: OKABE_ITO.orange, shape: 1},
  array: {label: 'Rescued by the array', brief: 'By the array', colour: OKABE_ITO.green, shape: 2},
  failed: {label: 'Failed', colour: OKABE_ITO.vermilion, hollow: true},
};

/** UTF-8 without its padding. Any other payload shows its printable bytes. */
function payloadText(hex = '') {
  const bytes = Uint8Array.from(hex.replace(/(00)+$/, '').match(/../g) ?? [], (pair) => parseInt(pair, 16));
  const text = new TextDecoder().decode(bytes);
  return /[\p{C}\ufffd]/u.test(text) ? String.fromCharCode(...bytes).replace(/[^ -~]/g, '·') : text;
}

const PACKET_COLUMNS = [
  {title: 'User', kind: 'number', text: (packet) => packet.user},
  {title: 'Outcome', text: ({fate}) => FATES[fate].brief ?? FATES[fate].label, tone: ({fate}) => `mark ${fate}`},
  {title: 'SNR (dB)', kind: 'number', text: (packet) => fixed(packet.snrDb, 1)},
  {title: 'Speed (m/s)', kind: 'number', text: (packet) => fixed(packet.speedMps, 2)},
  {title: 'Payload, hex', kind: 'code', text: (packet) => packet.payload ?? ''},
  {title: 'Payload, text', kind: 'code', text: (packet) => payloadText(packet.payload)},
];

function fateLegend(parent, fates) {
  parent.append(
    ...fates.map((fate) => element('span', {className: `mark ${fate}`}, FATES[fate].label)),
    element('span', {className: 'mark collision'}, 'Collision'),
  );
}

function describePacket(packet) {
  const when = packet.timeS === undefined ? `${fixed(packet.offsetS, 3)} s` : `${utc(packet.timeS, 3)} UTC`;
  const snr = packet.snrDb === undefined ? '' : `, SNR ${fixed(packet.snrDb, 1)} dB`;
  return `User ${packet.user} at ${when}: ${FATES[packet.fate].label.toLowerCase()}${snr}, ${fixed(packet.speedMps, 2)} m/s`;
}

/** An axis that reads as UTC while `isUtc()` holds, and else as seconds. */
function clockAxis(isUtc) {
  const steps = [
    0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 43200,
  ];
  return {
    label: 'Time',
    space: 90,
    incrs: [...steps, ...[1, 2, 7, 30, 90, 365, 3650, 36500, 365000].map((days) => days * 86400)],
    values: (plot, ticks, index, space, step) =>
      ticks.map((tick) => {
        const decimals = step >= 1 ? 0 : step >= 0.1 ? 1 : 2;
        if (!isUtc()) {
          return fixed(tick, decimals);
        }
        return step >= 86400 ? utc(tick).slice(0, 10) : utc(tick, decimals).slice(11);
      }),
  };
}
