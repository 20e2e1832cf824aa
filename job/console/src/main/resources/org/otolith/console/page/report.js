// The report of one decode.
/* global $, element, setText, setOptions, fixed, count, utc, duration, Address, Table, Timeline, Viewport, Spectrogram,
   PacketPlots, FATES, PACKET_COLUMNS, fateLegend, describePacket, unpack, colourBar, causeOf, LINK_COLUMNS,
   MARGIN_NOTE, SiteMap */

const report = JSON.parse($('data').textContent);
$('data').remove();

const DECODED_FATES = ['decoded', 'rescued', 'array'];

/** As ranges. A list that even so is too long to read is only counted. */
function describeUsers(users) {
  const sorted = [...users].sort((a, b) => a - b);
  const firsts = sorted.filter((user, i) => sorted[i - 1] !== user - 1);
  const lasts = sorted.filter((user, i) => sorted[i + 1] !== user + 1);
  const ranges = firsts.map((first, i) => (first === lasts[i] ? first : `${first} to ${lasts[i]}`));
  return ranges.length > 20
    ? `${count(users.length)} users between ${sorted[0]} and ${sorted.at(-1)}`
    : `${users.length === 1 ? 'user' : 'users'} ${ranges.join(', ')}`;
}

function showSummary(listed) {
  const {summary, counts, users} = report;
  const of = (...fates) => fates.reduce((sum, fate) => sum + (counts[fate] ?? 0), 0);
  const title =
    (report.firstFile || 'Standard input') + (summary.files > 1 ? ` and ${count(summary.files - 1)} more` : '');
  document.title = `${setText($('title'), title).textContent} · Otolith report`;
  const figures = [
    [duration(summary.recordedS), 'of recording'],
    [count(report.hydrophones.length), report.hydrophones.length === 1 ? 'hydrophone' : 'hydrophones'],
    [count(of(...DECODED_FATES)), 'packets decoded'],
    [count(of('rescued')), 'rescued by cancellation'],
    ...(of('array') ? [[count(of('array')), 'rescued by the array']] : []),
    ...(report.map ? [[count(report.positions), report.positions === 1 ? 'position' : 'positions']] : []),
    [count(of('failed')), 'candidates failed'],
    ...(report.bursts ? [[count(report.bursts), 'strong bursts with no sender']] : []),
  ];
  $('figures').append(...figures.map(([value, name]) => element('div', {}, element('b', {}, value), name)));
  const remarks = [
    `The ${report.receiver} receiver listened for ${describeUsers(users)}, at up to ${report.maxSpeedMps} m/s.`,
    ...summary.remarks.map((remark) => remark.replace(/^otolith: /, 'Warning: ')),
    ...(listed < of(...Object.keys(FATES))
      ? [`This page lists only the first ${count(listed)}; report on a shorter piece for the rest.`]
      : []),
  ];
  $('remarks').append(...remarks.map((remark) => setText(element('li'), remark)));
}

/** A row for each link. Pressing one passes it to `choose`. */
function showSenders(choose) {
  const {links, linkCount} = report;
  const cut = linkCount > links.length ? ` These are the worst ${count(links.length)} of ${count(linkCount)}.` : '';
  $('links').hidden = links.length === 0;
  setText($('links-note'), `Each sender at each hydrophone, with those that fail first.${cut} ${MARGIN_NOTE}`);
  const name = (title, field) => ({
    title,
    kind: 'name',
    text: (link) => link[field] ?? '–',
    sortBy: (link) => link[field] ?? '',
  });
  const table = new Table($('link-table'), 'Senders', [
    {title: 'User', kind: 'number', text: (link) => link.user, press: choose, sortBy: (link) => link.user},
    ...(links.some((link) => link.node !== undefined) ? [name('Node', 'node')] : []),
    ...(report.hydrophones.length > 1 ? [name('Hydrophone', 'hydrophone')] : []),
    ...LINK_COLUMNS,
  ]);
  Address.follow(() => table.show(links, ''));
}

class ReportPage {
  static #FIRST_DURATION_S = 8;

  #all;
  #packets = [];
  #rows = [];
  #chosen;
  #picture;
  #viewport = new Viewport($('tools'), $('stage'), ReportPage.#FIRST_DURATION_S, () => this.#drawCharts());
  #timeline = new Timeline($('lanes'), report.band.packetS, this.#viewport, (packet) => this.#choose(packet));
  #packetPlots = new PacketPlots(report.layout);
  #spectrograms = ['before', 'after'].map(
    (id) =>
      new Spectrogram($(id), `Spectrogram ${id} cancellation`, report.band, this.#viewport, (packet) =>
        this.#choose(packet),
      ),
  );
  #table;

  constructor(listings) {
    this.#all = listings;
    const choose = (packet) => {
      this.#choose(packet);
      $('chosen').scrollIntoView({block: 'nearest'});
    };
    this.#table = new Table(
      $('table'),
      'Packets and failed candidates',
      [
        {title: 'At (s)', kind: 'number', text: (packet) => fixed(packet.atS, 3), press: choose},
        ...(listings.some((packet) => packet.timeS !== undefined)
          ? [{title: 'Arrival (UTC)', text: (packet) => (packet.timeS === undefined ? '–' : utc(packet.timeS, 3))}]
          : []),
        ...(report.summary.files > 1
          ? [
              {title: 'File', kind: 'name', text: (packet) => packet.file ?? '–'},
              {title: 'In it (s)', kind: 'number', text: (packet) => fixed(packet.fileOffsetS, 3)},
            ]
          : []),
        ...PACKET_COLUMNS.slice(0, 2),
        ...(report.counts.failed
          ? [{title: 'Cause', text: (packet) => (packet.fate === 'failed' ? causeOf(packet.cause).label : '')}]
          : []),
        ...PACKET_COLUMNS.slice(2),
      ],
      {isChosen: (packet) => packet === this.#chosen},
    );
    const fates = Object.keys(FATES).filter((fate) => fate !== 'array' || report.counts.array);
    fateLegend($('legend'), fates);
    $('legend').append(element('span', {id: 'tone-legend', className: 'mark tone'}, 'A machine’s tone, notched out'));
    setOptions($('fate'), [['', 'All'], ...fates.map((fate) => [fate, FATES[fate].label])]);
    setOptions(
      $('hydrophone'),
      report.hydrophones.map((strip, index) => [String(index), strip.name]),
      '0',
    );
    $('hydrophone').onchange = () => this.#turnTo(report.hydrophones[$('hydrophone').value].name, '', $('fate').value);
    $('user').onchange = $('fate').onchange = () => {
      this.#filter();
      this.#choose(this.#rows.includes(this.#chosen) ? this.#chosen : this.#rows[0]);
    };
    $('earlier').onclick = () => this.#step(-1);
    $('later').onclick = () => this.#step(1);
    showSenders((link) => this.#showLink(link));
  }

  async #showLink({hydrophone, user}) {
    await this.#turnTo(hydrophone, user, '');
    $('table').scrollIntoView({block: 'nearest'});
  }

  /** The zoom stays, and the view moves to the hydrophone's first packet. */
  async #turnTo(hydrophone, user, outcome) {
    Address.set({hydrophone, user, outcome, packet: ''});
    await this.open();
    this.#choose(this.#chosen);
  }

  /** The address's hydrophone, or else the first that decoded a packet, or else the first with a candidate. */
  #wantedStrip() {
    const decoded = this.#all.filter((packet) => packet.fate !== 'failed');
    const among = (packets) => {
      const names = new Set(packets.map((packet) => packet.hydrophone));
      return report.hydrophones.find((strip) => names.has(strip.name));
    };
    const named = report.hydrophones.find((strip) => strip.name === Address.text('hydrophone'));
    return named ?? among(decoded) ?? among(this.#all) ?? report.hydrophones[0];
  }

  /** Shows what the address asks for. */
  async open() {
    const strip = this.#wantedStrip();
    $('hydrophone').value = report.hydrophones.indexOf(strip);
    const [notched, ...levels] = await Promise.all([strip.notched, strip.before, strip.after].map(unpack));
    if (strip !== this.#wantedStrip()) {
      return;
    }
    const scale = Spectrogram.scale(levels[0], report.band.bins);
    this.#picture = {strip, levels, scale, notched};
    $('tone-legend').hidden = notched.length === 0;
    colourBar($('scale'), ...scale.map((level) => level + report.band.floorDb), 'dBFS/Hz');
    this.#packets = this.#all.filter((packet) => packet.hydrophone === strip.name).sort((a, b) => a.atS - b.atS);
    const users = [...new Set(this.#packets.map((packet) => packet.user))].sort((a, b) => a - b);
    setOptions($('user'), [['', 'All'], ...users.map((user) => [String(user), user])], Address.text('user'));
    $('fate').value = Address.text('outcome');
    for (const select of [$('user'), $('fate')]) {
      select.selectedIndex = Math.max(0, select.selectedIndex);
    }
    $('lanes').hidden = users.length === 0;
    this.#filter();
    const chosen = this.#packets.find((packet) => packet.number === Address.number('packet')) ?? this.#rows[0];
    this.#viewport.limit(strip.startS, strip.endS);
    if (!Address.text('span')) {
      this.#viewport.reveal(strip.startS);
      this.#viewport.reveal(chosen?.atS ?? strip.startS);
    }
    this.#show(chosen);
  }

  #filter() {
    const [user, fate] = [$('user').value, $('fate').value];
    const fates = fate === 'decoded' ? DECODED_FATES : [fate];
    this.#rows = this.#packets.filter(
      (packet) => (!user || packet.user === +user) && (!fate || fates.includes(packet.fate)),
    );
    this.#table.show(
      this.#rows,
      this.#packets.length ? 'No packet matches.' : 'No packet and no candidate was found here.',
    );
  }

  #step(by) {
    const rows = this.#rows.includes(this.#chosen) ? this.#rows : this.#packets;
    this.#choose(rows[rows.indexOf(this.#chosen) + by] ?? this.#chosen);
  }

  #choose(packet) {
    const {strip} = this.#picture;
    Address.set({hydrophone: strip.name, user: $('user').value, outcome: $('fate').value, packet: packet?.number});
    this.#viewport.reveal(packet?.atS);
    this.#viewport.remember();
    this.#show(packet);
  }

  #show(packet) {
    this.#chosen = packet;
    this.#table.reveal(packet);
    $('chosen').hidden = !packet;
    if (packet) {
      const plots = report.plots[packet.number];
      setText($('chosen-title'), describePacket({...packet, offsetS: packet.atS}));
      const {label, hint} = causeOf(packet.cause);
      const cause = packet.fate === 'failed' ? `${label}. ${hint} ` : '';
      setText($('chosen-note'), cause + ReportPage.#note(packet, plots));
      $('plots').hidden = !plots;
      if (plots) {
        this.#packetPlots.show(plots);
      }
    }
    this.#drawCharts();
  }

  static #note(packet, plots) {
    if (!plots && Math.abs(packet.speedMps) > report.plotLimitMps) {
      return `There are no plots of a packet that is faster than ${report.plotLimitMps} m/s.`;
    }
    if (!plots) {
      return packet.fate === 'array'
        ? 'Only the array found this packet here, so this hydrophone has no plots of it.'
        : `A page has room for the plots of ${count(Object.keys(report.plots).length)} packets, and this is not among them. Report on a shorter piece to see it.`;
    }
    return packet.fate === 'decoded' || packet.fate === 'rescued'
      ? 'The plots show it with every other decoded packet cancelled.'
      : 'The plots show it with every decoded packet cancelled. The channel and the symbols come from the pilot alone.';
  }

  #drawCharts() {
    const {strip, levels, scale, notched} = this.#picture;
    const view = {strip, scale, notched, packets: this.#packets, chosen: this.#chosen, range: this.#viewport.range};
    const xLabel = `Time in the recording (s)${strip.breaksS.length ? ', with pauses cut out at the white lines' : ''}`;
    this.#spectrograms.forEach((spectrogram, i) => spectrogram.show({...view, levels: levels[i], xLabel}));
    this.#timeline.show(this.#packets, view.range, {xLabel, chosen: this.#chosen});
  }
}

const unpackJson = async (packed) => JSON.parse(new TextDecoder().decode(await unpack(packed)));

async function showMap() {
  const view = await unpackJson(report.map);
  const kept = view.tracks.reduce((sum, track) => sum + track.points.length, 0);
  $('map').hidden = false;
  new SiteMap(
    `Long tracks are thinned evenly in time, to ${count(kept)} of ${count(report.positions)} positions.`,
  ).show(view, 'No message got a position.');
}

unpackJson(report.listings).then(async (listings) => {
  listings.forEach((packet, number) => {
    packet.number = number;
  });
  showSummary(listings.length);
  if (report.map) {
    await showMap();
  }
  $('details').hidden = report.hydrophones.length === 0;
  if (report.hydrophones.length > 0) {
    const page = new ReportPage(listings);
    await page.open();
    addEventListener('hashchange', () => page.open());
  }
  document.body.dataset.ready = '';
});
