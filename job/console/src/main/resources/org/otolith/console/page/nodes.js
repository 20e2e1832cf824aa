/* global $, element, setText, fixed, count, utc, duration, Address, Table, hydrophoneLink, valueText */
/* exported NodeOverview, NODE_FACTS, nodeState, tellOfNodeTopics, NODE_REFUSALS, refusalsOf, showRemarks */

/** In the order of the list. A fleet may have many units that are not yet in the water, so those come last. */
const NODE_STATES = {
  silent: {
    label: 'Silent',
    tone: 'bad',
    hint: 'Its hydrophones have listened for three times its expect-every, and have not heard it.',
  },
  unreported: {label: 'No status', tone: 'idle', hint: 'Its readings have come, and its status has not yet.'},
  heard: {label: 'Heard', tone: 'good', hint: 'It is not overdue.'},
  never: {label: 'Never heard', tone: 'warn', hint: 'It has given no reading.'},
};

const nodeState = (row) => NODE_STATES[row.state ?? 'unreported'];

/** What each count of a status's `refused` means. */
const NODE_REFUSALS = {
  restarted: 'The node has restarted its counter, which exposes its data. It needs a new key.',
  'no-entry': 'None of the node’s entries holds at the frame’s time. Check their “from”, and the recorder’s clock.',
  incomplete: 'Too few parts of a message came. More spare parts would help.',
  forged: 'The frame was made up, altered, or sealed with a key that the job lacks.',
  replayed: 'The same frame came before, at another time. If the node sends copies, check its copies-within.',
};

const refusalsOf = (row) => Object.keys(NODE_REFUSALS).filter((reason) => row.refused?.[reason]);

/** Lists sentences, and leaves alone those that have not changed. */
function showRemarks(list, sentences) {
  while (list.children.length > sentences.length) {
    list.lastChild.remove();
  }
  sentences.forEach((sentence, i) => setText(list.children[i] ?? list.appendChild(element('li')), sentence));
  list.hidden = sentences.length === 0;
}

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
  {
    title: 'Delivered',
    field: 'delivered',
    // Rounded down, so that only a node with no loss shows 100.
    text: ({delivered}) => (delivered === undefined ? '–' : `${fixed(Math.floor(1000 * delivered + 1e-9) / 10, 1)} %`),
  },
  ...['Messages', 'Missed'].map((title) => {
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

/** All nodes, with the silent ones first. */
class NodeOverview {
  static #byName = new Intl.Collator('en', {numeric: true}).compare;

  /** It is chosen as a state is, and a node of any state may have it. */
  static #REFUSED = {label: 'With refusals', tone: 'idle', hint: 'Some of its frames gave no reading.'};
  static #CHOICES = {...NODE_STATES, refused: NodeOverview.#REFUSED};

  #rows = [];
  #whenNone = '';
  #chips = new Map();
  #table;

  constructor() {
    const states = Object.values(NODE_STATES);
    const columns = [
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
      {title: 'Latest values', kind: 'values', text: NodeOverview.#values},
      ...NODE_FACTS.map(({title, field, text}) => ({title, kind: 'number', text, sortBy: (row) => row[field]})),
      {
        title: 'Refused',
        kind: 'counts',
        text: (row) =>
          refusalsOf(row)
            .map((reason) => `${count(row.refused[reason])}\u00a0${reason}`)
            .join(', '),
        sortBy: (row) => refusalsOf(row).reduce((sum, reason) => sum + row.refused[reason], 0),
      },
      {
        title: 'Best hydrophone',
        kind: 'name',
        text: (row) => row.bestHydrophone ?? '',
        href: (row) => row.bestHydrophone && hydrophoneLink(row.bestHydrophone),
        sortBy: (row) => row.bestHydrophone ?? '',
      },
      {title: 'User', kind: 'number', text: (row) => row.user, sortBy: (row) => row.user},
    ];
    this.#table = new Table($('node-table'), 'Nodes', columns, {keyOf: (row) => row.user});
    for (const [key, state] of Object.entries(NodeOverview.#CHOICES)) {
      const onclick = () => {
        Address.set({state: Address.text('state') === key ? '' : key});
        this.#filter();
      };
      const chip = element('button', {className: `badge ${state.tone}`, title: state.hint, hidden: true, onclick});
      this.#chips.set(state, $('node-chips').appendChild(chip));
    }
    Address.bind($('node-filter'), 'find', () => this.#filter());
  }

  #filter() {
    this.#draw();
    this.#table.reveal();
  }

  /** A value that did not come with the latest reading shows its age. */
  static #values({latest: {values, more}, nowS}) {
    const age = (timeS) => (timeS === undefined ? 'earlier' : `${duration(Math.max(0, nowS - timeS))} ago`);
    return [
      ...values.map(
        ({field, text, timeS, earlier}) => `${field}=${valueText(text)}${earlier ? ` (${age(timeS)})` : ''}`,
      ),
      ...(more ? [`${count(more)} more`] : []),
    ]
      .map((item) => item.replaceAll(' ', '\u00a0'))
      .join(', ');
  }

  static #has(row, state) {
    return state === NodeOverview.#REFUSED ? refusalsOf(row).length > 0 : nodeState(row) === state;
  }

  /** Each word must be the node's user, or a part of its name, of its best hydrophone or of a listed field. */
  static #matches(row, words) {
    const names = [row.name, row.bestHydrophone ?? '', ...row.latest.values.map((value) => value.field)];
    return words.every((word) => word === String(row.user) || names.some((name) => name.toLowerCase().includes(word)));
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
    const only = Object.entries(NodeOverview.#CHOICES).find(([key]) => key === Address.text('state'))?.[1];
    this.#chips.forEach((chip, state) => {
      const nodes = this.#rows.filter((row) => NodeOverview.#has(row, state)).length;
      setText(chip, `${state.label} ${count(nodes)}`);
      chip.hidden = nodes === 0 && state !== only;
      chip.ariaPressed = state === only;
    });
    const words = $('node-filter').value.toLowerCase().split(/\s+/);
    const rows = Object.values(NODE_STATES)
      .flatMap((state) => this.#rows.filter((row) => nodeState(row) === state))
      .filter((row) => (!only || NodeOverview.#has(row, only)) && NodeOverview.#matches(row, words));
    this.#table.show(rows, this.#rows.length ? 'No node matches.' : this.#whenNone);
    showRemarks(
      $('refusal-legend'),
      Object.entries(NODE_REFUSALS)
        .filter(([reason]) => rows.some((row) => row.refused?.[reason]))
        .map(([reason, meaning]) => `${reason}: ${meaning}`),
    );
  }
}
