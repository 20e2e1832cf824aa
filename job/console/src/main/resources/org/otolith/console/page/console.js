// The live console. The address's fragment holds the view and its filters, so that links and the back button work.
/* global $, setText, setOptions, fixed, count, utc, debounced, Address, Table, Timeline, Viewport, Overview, Senders,
   HEALTH, PACKET_COLUMNS, fateLegend, hydrophoneLink, heardAgo, timesOff, NodeOverview, NodeView, SiteMap */

const POLL_MS = 1000;
const PATIENCE_MS = 8000;
const setup = JSON.parse($('data').textContent);

const ARRIVAL = {
  title: 'Arrival (UTC)',
  text: (packet) => (packet.timeS === undefined ? `${fixed(packet.offsetS, 3)} s into the run` : utc(packet.timeS, 3)),
};

/** An array's packets share their transmission's id. */
const BY_PACKET = {keyOf: (packet) => `${packet.id} ${packet.hydrophone}`};

function timelineView() {
  const table = new Table($('timeline-table'), 'Packets in view', [ARRIVAL, ...PACKET_COLUMNS], BY_PACKET);
  const viewport = new Viewport($('timeline-tools'), $('timeline-stage'), 15, draw);
  const timeline = new Timeline($('timeline-chart'), setup.packetS, viewport);
  let packets = [];
  fateLegend($('timeline-legend'), ['decoded', 'rescued', 'array']);

  function draw() {
    const [from, to] = viewport.range;
    const isUtc = packets[0]?.timeS !== undefined;
    timeline.show(packets, [from, to], {
      isUtc,
      xLabel: isUtc ? `Arrival (UTC), ${utc(to).slice(0, 10)}` : 'Offset in the run (s)',
    });
    table.show(packets.filter((packet) => packet.atS >= from && packet.atS <= to).reverse(), 'No packet in view.');
  }

  return ({row, packets: latest}) => {
    const name = Address.text('hydrophone');
    packets = latest.map((packet) => ({...packet, atS: packet.timeS ?? packet.offsetS})).sort((a, b) => a.atS - b.atS);
    viewport.limit((packets[0]?.atS ?? 0) - 0.5, (packets.at(-1)?.atS ?? 10) + setup.packetS + 0.2);
    const health = HEALTH[row?.health] ?? {
      label: 'Unknown',
      tone: 'idle',
      hint: 'Nothing has come from a hydrophone of this name.',
    };
    setText($('timeline-name'), name);
    setText($('timeline-health'), health.label).className = `badge ${health.tone}`;
    setText(
      $('timeline-facts'),
      health.hint +
        (row
          ? ` Heard ${heardAgo(row)}. Noise ${fixed(row.noiseDbfs, 1)} dBFS. ` +
            `Packets a minute: ${fixed(row.packetsPerMinute, 0)}.` +
            (row.behindS === undefined ? '' : ` Samples’ times: ${timesOff(row)}.`)
          : ''),
    );
    $('timeline-more').href = `#${new URLSearchParams({view: 'packets', hydrophone: name})}`;
    draw();
  };
}

function packetsView() {
  const hydrophone = {
    title: 'Hydrophone',
    kind: 'name',
    text: (packet) => packet.hydrophone,
    href: (packet) => hydrophoneLink(packet.hydrophone),
  };
  const table = new Table($('packet-table'), 'Packets', [ARRIVAL, hydrophone, ...PACKET_COLUMNS], BY_PACKET);
  const senders = new Senders();
  const filter = () => {
    table.reveal();
    refresh();
  };
  Address.bind($('hydrophone-filter'), 'hydrophone', debounced(filter));
  Address.bind($('user-filter'), 'user', filter);
  return ({packets, matching, users}) => {
    const [user, name] = [Address.text('user'), Address.text('hydrophone')];
    const choices = [...new Set([...users.map(String), user])].filter(Boolean);
    setOptions($('user-filter'), [['', 'All'], ...choices.map((each) => [each, each])], user);
    Object.assign($('user-links'), {href: `#${new URLSearchParams({view: 'node', user})}`, hidden: !user});
    setText(
      $('packet-count'),
      matching > packets.length ? `The newest ${count(packets.length)} of ${count(matching)}` : '',
    );
    senders.show(packets);
    // They come in the order of delivery, in which an array's lag behind the rest.
    if (packets.every((packet) => packet.timeS !== undefined)) {
      packets.sort((a, b) => b.timeS - a.timeS);
    }
    table.show(packets, user || name ? 'No packet matches.' : 'No packet yet.');
  };
}

/** The positions topic is optional, so its troubles stay inside this view. */
function mapView() {
  const map = new SiteMap('The console keeps only the newest positions of each node.');
  const how = 'A job works out positions if its config file has a site, as docs/positions.md shows.';
  return ({link, caughtUp, unreadable, shown}) => {
    const news =
      {
        no_topics: `The broker has no positions topic. ${how}`,
        refused: `${link.reason} ${how} Only this view needs their topic.`,
        held: link.reason,
        away: '',
      }[link.state] ?? (caughtUp ? '' : 'Reading the positions topic. What shows may not be the latest yet.');
    const skipped = unreadable ? `Positions that could not be read, and were skipped: ${count(unreadable)}.` : '';
    const unsurveyed =
      shown.tracks.length > 0 && shown.hydrophones.length === 0
        ? 'To see the hydrophones and beacons too, give the job’s config file to “otolith watch --config”.'
        : '';
    const sentences = [news, skipped, unsurveyed].filter(Boolean).join(' ');
    Object.assign(setText($('map-notice'), sentences), {
      className: `notice ${link.state === 'held' ? 'warn' : 'idle'}`,
      hidden: !sentences,
    });
    map.show(shown, caughtUp && link.state === 'connected' ? 'No position yet.' : '');
  };
}

function rejectsView() {
  const columns = [
    {title: 'Reason', kind: 'prose', text: (reject) => reject.reason},
    {title: 'Rejected (UTC)', text: (reject) => utc(reject.deliveredS)},
    {title: 'Partition', kind: 'number', text: (reject) => reject.partition},
    {title: 'Offset', kind: 'number', text: (reject) => reject.offset},
    {title: 'First bytes, hex', kind: 'code prose', text: (reject) => reject.firstBytes},
  ];
  const keyOf = ({deliveredS, partition, offset}) => `${deliveredS} ${partition} ${offset}`;
  const table = new Table($('reject-table'), 'Rejects', columns, {keyOf});
  return (rejects) => table.show(rejects, 'The job has rejected no record.');
}

const overview = new Overview();
const nodeOverview = new NodeOverview();
const nodeView = new NodeView();
const VIEWS = new Map(
  Object.entries({
    hydrophones: (rows) => overview.show(rows),
    timeline: timelineView(),
    nodes: (view) => nodeOverview.show(view),
    node: (view) => nodeView.show(view, Address.text('user')),
    map: mapView(),
    packets: packetsView(),
    rejects: rejectsView(),
  }),
);
const currentView = () => (VIEWS.has(Address.text('view')) ? Address.text('view') : 'hydrophones');

function announce(tone, brief, sentence = '') {
  setText($('link'), brief).className = `badge ${tone}`;
  Object.assign(setText($('notice'), sentence), {className: `notice ${tone}`, hidden: !sentence});
}

function announceLink({link, hydrophones, unreadable}) {
  const nothing =
    'Nothing has arrived yet. Start the job with “otolith run”, and send it samples with “otolith publish”.';
  const skipped = unreadable ? `Records that could not be read, and were skipped: ${count(unreadable)}.` : '';
  announce(
    ...{
      connecting: ['idle', 'Connecting', `Connecting to the broker at ${setup.broker}.`],
      away: [
        'bad',
        'Broker away',
        `The broker at ${setup.broker} is away. The console keeps trying, and shows what it had.`,
      ],
      held: ['warn', 'Held back', `${link.reason} ${skipped}`],
      refused: ['bad', 'Refused', link.reason],
      no_topics: ['idle', 'Waiting', `${nothing} The broker has no topics named ${setup.topicPrefix}.* so far.`],
      connected:
        hydrophones || ['rejects', 'nodes', 'node', 'map'].includes(currentView())
          ? ['good', 'Connected', skipped]
          : ['idle', 'Waiting', `${nothing} ${skipped}`],
    }[link.state],
  );
}

let timer;
let latestRequest = 0;
let paused = false;
/** By view, the query whose answer it shows. */
const answered = new Map();

async function refresh() {
  clearTimeout(timer);
  const request = ++latestRequest;
  const view = currentView();
  const user = Address.text('user').replace(/\D/g, '').slice(0, 9);
  const query = String(new URLSearchParams({hydrophone: Address.text('hydrophone'), user}));
  // Until the answer comes, the view holds another node's or hydrophone's values, which must not show.
  $(view).classList.toggle('unanswered', answered.get(view) !== query);
  const answer = await fetch(`view/${view}?${query}`, {signal: AbortSignal.timeout(PATIENCE_MS)})
    .then((response) => response.json())
    .catch(() => null);
  if (request !== latestRequest) {
    return;
  }
  if (!paused && !document.hidden) {
    timer = setTimeout(refresh, POLL_MS);
  }
  if (answer) {
    announceLink(answer);
    VIEWS.get(view)(answer.view);
    answered.set(view, query);
    $(view).classList.remove('unanswered');
  } else {
    announce(
      'bad',
      'Disconnected',
      'The console’s server does not answer. This page keeps trying, and shows what it had.',
    );
  }
}

function navigate() {
  for (const view of VIEWS.keys()) {
    $(view).hidden = view !== currentView();
  }
  const tabView = {timeline: 'hydrophones', node: 'nodes'}[currentView()] ?? currentView();
  document.querySelectorAll('nav a').forEach((tab) => {
    tab.ariaCurrent = tab.hash === `#view=${tabView}` ? 'page' : null;
  });
  scrollTo(0, 0);
  // The link that led here may be hidden now.
  if (document.activeElement.closest('section[hidden]')) {
    $(currentView()).focus({preventScroll: true});
  }
  refresh();
}

$('pause').onclick = () => {
  paused = !paused;
  setText($('pause'), paused ? 'Resume' : 'Pause').ariaPressed = paused;
  refresh();
};
setText($('source'), `${setup.topicPrefix}.* at ${setup.broker}`);
document.addEventListener('visibilitychange', () => paused || refresh());
Address.follow(navigate);
