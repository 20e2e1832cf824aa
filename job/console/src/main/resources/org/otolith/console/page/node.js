/* global $, element, setText, setOptions, fixed, count, utc, Address, Table, Viewport, FieldPlot, valueText,
   NODE_FACTS, nodeState, tellOfNodeTopics, NodeLinks, NODE_REFUSALS, refusalsOf, showRemarks */
/* exported NodeView */

/** One node: how it is, its links, its latest values, a plot of each field, and its readings. */
class NodeView {
  /** More plots than this would make a live page slow. */
  static #PAGE_FIELDS = 12;

  #fields = [];
  #readings = [];
  #plotted = [];
  #plots = [];
  #snrPlot;
  #viewport;
  #figures;
  #table;
  #tableKey;
  #links = new NodeLinks();

  constructor() {
    this.#viewport = new Viewport($('node-tools'), $('node-stage'), Infinity, () => this.#draw());
    this.#snrPlot = this.#newPlot('orange');
    this.#figures = [...NODE_FACTS, {title: 'Best hydrophone', text: (row) => row.bestHydrophone ?? '–'}].map(
      ({title, text}) => ({
        text,
        value: $('node-figures').appendChild(element('div', {}, element('b'), title)).firstChild,
      }),
    );
    Address.bind($('field-page'), 'fields', () => this.#draw());
  }

  static #when({timeS, offsetS}) {
    return timeS === undefined ? `${fixed(offsetS, 3)} s into the run` : utc(timeS, 1);
  }

  #newPlot(colour) {
    return new FieldPlot($('node-stage'), colour, (from, to) => this.#viewport.set(from, to));
  }

  show(view, user) {
    const {row, fields, readings, links} = view.shown;
    tellOfNodeTopics($('node-notice'), view);
    this.#showState(row && {...row, nowS: view.nowS}, user);
    this.#links.show(links);
    this.#fields = fields;
    this.#readings = readings;
    // Readings with no time share a clock only with their own run.
    const clock = (reading) => (reading.timeS === undefined ? `run ${reading.run}` : 'UTC');
    this.#plotted = readings
      .filter((reading) => clock(reading) === clock(readings.at(-1)))
      .map((reading) => ({reading, atS: reading.timeS ?? reading.offsetS, when: NodeView.#when(reading)}))
      .sort((a, b) => a.atS - b.atS);
    const [first, last] = [this.#plotted[0]?.atS ?? 0, this.#plotted.at(-1)?.atS ?? 0];
    const margin = Math.max(0.5, 0.01 * (last - first));
    this.#viewport.limit(first - margin, last + margin);
    this.#draw();
  }

  #showState(row, user) {
    const state = row ? nodeState(row) : {label: 'Unknown', tone: 'idle', hint: 'Nothing has come from such a node.'};
    const heard = row?.lastHeardS === undefined ? '' : ` Last heard at ${utc(row.lastHeardS)} UTC.`;
    setText($('node-name'), row?.name ?? `User ${user}`);
    setText($('node-state'), state.label).className = `badge ${state.tone}`;
    setText($('node-facts'), `User ${user}. ${state.hint}${heard}`);
    $('node-packets').href = `#${new URLSearchParams({view: 'packets', user})}`;
    $('node-figures').hidden = !row?.state;
    this.#figures.forEach(({text, value}) => setText(value, row ? text(row) : ''));
    showRemarks(
      $('node-refusals'),
      refusalsOf(row ?? {}).map((reason) => `${count(row.refused[reason])} ${reason}. ${NODE_REFUSALS[reason]}`),
    );
  }

  /** The fields of the chosen page, each with its place among a reading's values. */
  #chooseFields() {
    const size = NodeView.#PAGE_FIELDS;
    const total = this.#fields.length;
    const pages = Array.from({length: Math.ceil(total / size)}, (unused, page) => [
      String(page),
      `${page * size + 1} to ${Math.min(total, (page + 1) * size)} of ${total}`,
    ]);
    const page = Math.max(0, Math.min(Math.floor(Address.number('fields') ?? 0), pages.length - 1));
    setOptions($('field-page'), pages, String(page));
    $('field-page').parentNode.hidden = pages.length < 2;
    return this.#fields.map((name, index) => ({name, index})).slice(page * size, (page + 1) * size);
  }

  #draw() {
    const fields = this.#chooseFields();
    const latest = this.#readings.at(-1);
    const range = this.#viewport.range;
    $('node-stage').hidden = $('node-tools').hidden = !latest;
    setText($('node-scope'), latest ? this.#scope(latest, range) : '');
    while (this.#plots.length < fields.length) {
      this.#plots.push(this.#newPlot('blue'));
      $('node-stage').append(this.#snrPlot.frame);
    }
    this.#plots.forEach((plot, i) => {
      plot.frame.hidden = i >= fields.length;
    });
    if (latest) {
      // A reading of another layout has null, and leaves the field's line whole.
      const show = (plot, name, textOf) =>
        plot.show({
          name,
          latest: this.#readings.map(textOf).findLast((text) => text !== null),
          points: this.#plotted
            .map(({reading, atS, when}) => ({atS, when, text: textOf(reading)}))
            .filter(({text}) => text !== null),
          range,
          isUtc: latest.timeS !== undefined,
        });
      fields.forEach(({name, index}, i) => show(this.#plots[i], name, (reading) => reading.values[index]));
      show(this.#snrPlot, 'Link: best SNR (dB)', (reading) => reading.snrDb.toFixed(1));
    }
    this.#tableFor(fields).show(
      [...this.#readings].reverse(),
      'No reading of this node is among those that the console has read.',
    );
  }

  #scope(latest, [from, to]) {
    const timed = latest.timeS !== undefined;
    const others = this.#readings.length - this.#plotted.length;
    return (
      (timed
        ? `The latest is from ${utc(latest.timeS)}. The plots run from ${utc(from)} to ${utc(to)} UTC.`
        : 'The latest reading has no time, so the plots show the seconds into its run.') +
      (others ? ` Readings on another clock, which are only in the table: ${count(others)}.` : '')
    );
  }

  #tableFor(fields) {
    const hasRawData = this.#readings.some(({values}) => values.every((text) => text === null));
    const key = JSON.stringify([fields, hasRawData]);
    if (this.#tableKey !== key) {
      this.#tableKey = key;
      $('reading-table').replaceChildren();
      const columns = [
        {title: 'Time (UTC)', text: NodeView.#when},
        ...fields.map(({name, index}) => ({
          title: name,
          kind: 'number',
          text: ({values}) => (values[index] === null ? '' : valueText(values[index])),
        })),
        ...(hasRawData ? [{title: 'Data, hex', kind: 'code', text: (reading) => reading.data}] : []),
        {title: 'Counter', kind: 'number', text: (reading) => reading.counter ?? '–'},
        {title: 'Hydrophones', kind: 'number', text: (reading) => reading.hydrophones},
        {title: 'SNR (dB)', kind: 'number', text: (reading) => fixed(reading.snrDb, 1)},
      ];
      const keyOf = ({run, timeS, offsetS}) => `${run} ${timeS} ${offsetS}`;
      this.#table = new Table($('reading-table'), 'Readings', columns, {keyOf});
    }
    return this.#table;
  }
}
