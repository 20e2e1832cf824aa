// How a link and the cause of a loss look on both pages.
/* global fixed, count */
/* exported causeOf, LINK_COLUMNS, MARGIN_NOTE */

/** At this SNR, packets that do not collide begin to be lost at sea. In a calm lake they need 2 dB less. */
const NEEDED_SNR_DB = 3;

const MARGIN_NOTE =
  `The margin is the median SNR minus the ${NEEDED_SNR_DB} dB that a lone packet of the default waveform needs at sea. ` +
  'Packets that were too faint to detect are not counted as failed.';

const CAUSES = new Map(
  Object.entries({
    collision: ['Collision', 'Another packet overlaps it.'],
    faint: ['Faint', 'It is too near the noise.'],
    'too-fast': ['Too fast', 'Its sender moves faster than --max-speed, or has a wrong clock.'],
    mirrored: ['Mirrored', 'Its spectrum is mirrored, as when a transmitter has the wrong sign before the sine.'],
    echo: ['Echoes', 'Much of its sound arrives too late, from a wall or as reverberation.'],
    clipping: ['Clipping', 'The recording is clipped during it.'],
    unlisted: ['Unlisted user', '--users leaves its sender out.'],
    unknown: ['Unknown', 'Its pilot is clear, but its data does not decode.'],
    'late-copy': ['Copy of a decoded packet', 'It is an echo of a packet that decoded, so nothing was lost.'],
    unconfirmed: [
      'Not confirmed',
      'It is not counted as a lost packet. It is a false alarm, another arrival of a listed packet, ' +
        'or a packet that is cut short or too faint to be sure of.',
    ],
  }),
);

/** A cause from a later release shows under its own name. */
function causeOf(name = 'unconfirmed') {
  const [label, hint] = CAUSES.get(name) ?? [name, ''];
  return {label, hint};
}

const LINK_COLUMNS = [
  ...[
    ['Decoded', (link) => link.decoded, count],
    ['Failed', (link) => link.failed, count],
    ['Loss (%)', (link) => (100 * link.failed) / Math.max(1, link.decoded + link.failed), (loss) => fixed(loss, 1)],
    ['SNR (dB)', (link) => link.snrDb, (snrDb) => fixed(snrDb, 1)],
    ['Margin (dB)', ({snrDb}) => (snrDb === undefined ? undefined : snrDb - NEEDED_SNR_DB), (db) => fixed(db, 1)],
    ['Speed (m/s)', (link) => link.speedMps, (speedMps) => fixed(speedMps, 2)],
  ].map(([title, sortBy, format]) => ({title, kind: 'number', sortBy, text: (link) => format(sortBy(link))})),
  {
    title: 'Cause',
    text: ({cause}) => (cause ? causeOf(cause).label : '–'),
    tone: ({cause}) => (cause ? 'badge warn' : ''),
    sortBy: ({cause}) => cause ?? '',
  },
  {title: 'Advice', kind: 'prose', text: (link) => link.advice ?? ''},
];
