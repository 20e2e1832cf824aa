/* global $, element, setText, fixed, count, duration, Address, Table */
/* exported Overview, HEALTH, hydrophoneLink, heardAgo, timesOff */

/** The worst first. The class says how loudly each is shown. */
const HEALTH = {
  silent: {label: 'Silent', tone: 'bad', hint: 'Its blocks have stopped in mid-run.'},
  unreported: {
    label: 'No status',
    tone: 'bad',
    hint: 'The job has said nothing of it for too long. Is the job running?',
  },
  deaf: {label: 'No signal', tone: 'bad', hint: 'Its blocks hold digital silence.'},
  clipping: {label: 'Clipping', tone: 'warn', hint: 'Samples were at full scale in the last minute.'},
  gaps: {label: 'Gaps', tone: 'warn', hint: 'Samples went missing in the last minute.'},
  lagging: {label: 'Lagging', tone: 'warn', hint: 'The job has fallen behind its blocks.'},
  behind: {
    label: 'Times behind',
    tone: 'warn',
    hint: 'Its samples’ times are behind the clock. Unless it is a recording, check its source’s clock and sample rate.',
  },
  ahead: {
    label: 'Times ahead',
    tone: 'warn',
    hint: 'Its samples’ times are ahead of the clock. Check its source’s clock, time zone and sample rate.',
  },
  live: {label: 'Live', tone: 'good', hint: 'Its blocks are coming.'},
  ended: {label: 'Ended', tone: 'idle', hint: 'Its recording has had its last block.'},
};

const hydrophoneLink = (name) => `#${new URLSearchParams({view: 'timeline', hydrophone: name})}`;
const heardAgo = (row) => `${duration(row.heardAgoS)} ago`;
const timesOff = ({behindS}) =>
  behindS === undefined ? '–' : `${duration(Math.abs(behindS))} ${behindS < 0 ? 'ahead' : 'behind'}`;

/** All hydrophones: a tile for each, in a place that stays put, and a table with the troubled ones first. */
class Overview {
  static #byName = new Intl.Collator('en', {numeric: true}).compare;

  #rows = [];
  #chips = new Map();
  #table;

  constructor() {
    const rank = (row) => Object.keys(HEALTH).indexOf(row.health);
    const number = (title, field, text) => ({title, kind: 'number', text, sortBy: (row) => row[field]});
    const columns = [
      {
        title: 'Hydrophone',
        kind: 'name',
        text: (row) => row.name,
        href: (row) => hydrophoneLink(row.name),
        sortBy: (row) => row.place,
      },
      {
        title: 'Health',
        text: (row) => HEALTH[row.health].label,
        tone: (row) => `badge ${HEALTH[row.health].tone}`,
        sortBy: rank,
      },
      number('Last heard', 'heardAgoS', heardAgo),
      number('Lag (s)', 'lagS', (row) => fixed(row.lagS, 2)),
      number('Samples’ times', 'behindS', timesOff),
      number('Noise (dBFS)', 'noiseDbfs', (row) => fixed(row.noiseDbfs, 1)),
      number('Clipped (%)', 'clippedShare', (row) => (row.clippedShare ? fixed(100 * row.clippedShare, 3) : '0')),
      number('Gaps', 'gaps', (row) => count(row.gaps)),
      number('Packets a minute', 'packetsPerMinute', (row) => fixed(row.packetsPerMinute, 0)),
    ];
    this.#table = new Table($('hydrophone-table'), 'Hydrophones', columns, {keyOf: (row) => row.name});
    for (const [health, {tone, hint}] of Object.entries(HEALTH)) {
      const onclick = () => {
        Address.set({state: Address.text('state') === health ? '' : health});
        this.#filter();
      };
      this.#chips.set(
        health,
        $('health-chips').appendChild(element('button', {className: `badge ${tone}`, title: hint, onclick})),
      );
    }
    Address.bind($('name-filter'), 'name', () => this.#filter());
  }

  #filter() {
    this.#draw();
    this.#table.reveal();
  }

  show(rows) {
    this.#rows = rows.sort((a, b) => Overview.#byName(a.name, b.name));
    rows.forEach((row, place) => {
      row.place = place;
    });
    this.#draw();
  }

  #draw() {
    const part = $('name-filter').value.toLowerCase();
    const only = Object.keys(HEALTH).find((health) => health === Address.text('state'));
    const passes = (row) => row.name.toLowerCase().includes(part) && (!only || row.health === only);
    const groups = Object.keys(HEALTH).map((health) => [health, this.#rows.filter((row) => row.health === health)]);
    for (const [health, rows] of groups) {
      const chip = setText(this.#chips.get(health), `${HEALTH[health].label} ${count(rows.length)}`);
      chip.hidden = rows.length === 0 && health !== only;
      chip.ariaPressed = health === only;
    }
    const mistimed = groups.filter(([health, rows]) => ['behind', 'ahead'].includes(health) && rows.length > 0);
    const sentences = mistimed.map(([health, [row, ...more]]) => {
      const others = more.length ? `, like ${count(more.length)} more` : '';
      return `${row.name} is ${timesOff(row)}${others}. ${HEALTH[health].hint}`;
    });
    setText($('times-notice'), sentences.join(' ')).hidden = sentences.length === 0;
    this.#drawTiles(passes);
    this.#table.show(
      groups.flatMap(([, rows]) => rows).filter(passes),
      this.#rows.length ? 'No hydrophone matches.' : 'No hydrophone yet.',
    );
  }

  /** The table gives the keyboard the same, so the tiles are no tab stops. */
  #drawTiles(passes) {
    const tiles = $('tiles');
    tiles.className = this.#rows.length > 60 ? 'tiles dense' : 'tiles';
    while (tiles.children.length > this.#rows.length) {
      tiles.lastChild.remove();
    }
    let tile = tiles.firstChild;
    for (const row of this.#rows) {
      tile ??= tiles.appendChild(element('a', {tabIndex: -1}, element('b'), element('span')));
      const {label, tone} = HEALTH[row.health];
      const state = {className: `${tone}${passes(row) ? '' : ' dimmed'}`, title: `${row.name}: ${label}`};
      if (tile.className !== state.className || tile.title !== state.title) {
        Object.assign(tile, state, {href: hydrophoneLink(row.name)});
        setText(tile.firstChild, row.name);
      }
      if (this.#rows.length <= 60) {
        const rate = row.packetsPerMinute === undefined ? label : `${fixed(row.packetsPerMinute, 0)} packets a minute`;
        setText(tile.lastChild, tone === 'good' ? rate : `${label}, heard ${heardAgo(row)}`);
      }
      tile = tile.nextSibling;
    }
  }
}
