/* global $, element, setText, fixed, count, utc, duration, Table, hydrophoneLink */
/* exported NodeOverview, NODE_FACTS, nodeState, tellOfNodeTopics */

/** The worst first. */
const NODE_STATES = {
  silent: {
    label: 'Silent',
    tone: 'bad',
    hint: 'Its hydrophones have listened for three times its expect-every, and have not heard it.',
  },
  never: {label: 'Never heard', tone: 'warn', hint: 'It has given no reading.'},
  unreported: {label: 'No status', tone: 'idle', hint: 'Its readings have come, and its status has not yet.'},
  heard: {label: 'Heard', tone: 'good', hint: 'It is not overdue.'},
};

const nodeState = (row) => NODE_STATES[row.state ?? 'unreported'];

/** What both the list and a node's own view tell of it. A row has the console's time as `nowS`. */
const NODE_FACTS = [
  {
    title: 'Last heard',
    field: 'lastHeardS',
    text: ({lastHeardS, nowS, messages}) => {
      if (lastHeardS === undefined) {
        return messages ? 'time unknown' : '–';
      }
      // A recorder's clock may be ahead of the console's.
      return lastHeardS > nowS + 2 ? `${utc(lastHeardS)} UTC` : `${duration(Math.max(0, nowS - lastHeardS))} ago`;
    },
  },
  ...['Messages', 'Missed', 'Forged', 'Replayed'].map((title) => {
    const field = title.toLowerCase();
    return {title, field, text: (row) => (row[field] === undefined ? '–' : count(row[field]))};
  }),
  {title: 'SNR (dB)', field: 'snrDb', text: (row) => fixed(row.snrDb, 1)},
];

/** The two topics are optional, so their troubles stay inside the nodes' views. */
function tellOfNodeTopics(target, {link, caughtUp, unreadable}) {
  const reading = caughtUp ? '' : 'Reading the nodes’ topics. What shows may not be the latest yet.';
  const news =
    {
      refused: `${link.reason} Only a job with nodes has these topics, and only this view needs them.`,
      held: link.reason,
      away: '',
    }[link.state] ?? reading;
  const skipped = unreadable ? `Records of nodes that could not be read, and were skipped: ${count(unreadable)}.` : '';
  Object.assign(setText(target, `${news} ${skipped}`.trim()), {
    className: `notice ${link.state === 'held' ? 'warn' : 'idle'}`,
    hidden: !news && !skipped,
  });
}

/** All nodes, with the troubled ones first. */
class NodeOverview {
  static #byName = new Intl.Collator('en', {numeric: true}).compare;

  #rows = [];
  #whenNone = '';
  #state = null;
  #chips = new Map();
  #table;

  constructor() {
    const states = Object.values(NODE_STATES);
    this.#table = new Table($('node-table'), 'Nodes', [
      {
        title: 'Node',
        kind: 'name',
        text: (row) => row.name,
        href: (row) => `#view=node&user=${row.user}`,
        sortBy: (row) => row.place,
      },
      {
        title: 'State',
        text: (row) => nodeState(row).label,
        tone: (row) => `badge ${nodeState(row).tone}`,
        sortBy: (row) => states.indexOf(nodeState(row)),
      },
      ...NODE_FACTS.map(({title, field, text}) => ({title, kind: 'number', text, sortBy: (row) => row[field]})),
      {
        title: 'Best hydrophone',
        kind: 'name',
        text: (row) => row.bestHydrophone ?? '',
        href: (row) => row.bestHydrophone && hydrophoneLink(row.bestHydrophone),
        sortBy: (row) => row.bestHydrophone ?? '',
      },
      {title: 'User', kind: 'number', text: (row) => row.user, sortBy: (row) => row.user},
    ]);
    for (const state of states) {
      const onclick = () => {
        this.#state = this.#state === state ? null : state;
        this.#draw();
      };
      const chip = element('button', {className: `badge ${state.tone}`, title: state.hint, hidden: true, onclick});
      this.#chips.set(state, $('node-chips').appendChild(chip));
    }
    $('node-filter').oninput = () => this.#draw();
  }

  show(view) {
    tellOfNodeTopics($('nodes-notice'), view);
    this.#rows = view.shown
      .sort((a, b) => NodeOverview.#byName(a.name, b.name))
      .map((row, place) => ({...row, place, nowS: view.nowS}));
    const known = view.caughtUp && ['connected', 'no_topics'].includes(view.link.state);
    this.#whenNone = known
      ? 'No node yet. Name your nodes in a config file, as docs/nodes.md shows, and give it to “otolith run --config”.'
      : '';
    this.#draw();
  }

  #draw() {
    const part = $('node-filter').value.toLowerCase();
    const groups = [...this.#chips].map(([state, chip]) => {
      const rows = this.#rows.filter((row) => nodeState(row) === state);
      setText(chip, `${state.label} ${count(rows.length)}`);
      chip.hidden = rows.length === 0 && state !== this.#state;
      chip.ariaPressed = state === this.#state;
      return !this.#state || state === this.#state ? rows : [];
    });
    this.#table.show(
      groups.flat().filter((row) => row.name.toLowerCase().includes(part)),
      this.#rows.length ? 'No node matches.' : this.#whenNone,
    );
  }
}
