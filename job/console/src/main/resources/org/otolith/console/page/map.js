/* global $, element, printable, setText, setOptions, fixed, count, utc, Table, OKABE_ITO, drawSymbol, Address,
   MapCamera, MapPainter */
/* exported SiteMap */

/** The map of both pages, with its controls and its table of nodes. It fills the elements of map.html. */
class SiteMap {
  /** A track is broken where the time between two positions is this many times the node's usual one. */
  static #GAP_INTERVALS = 10;
  static #REACH_PX = 16;
  static #COLOURS = ['blue', 'vermilion', 'green', 'purple', 'orange', 'sky'].map((name) => OKABE_ITO[name]);
  static #TRAILS_S = {'1 minute': 60, '5 minutes': 300, '1 hour': 3600, '1 day': 86400, '1 week': 604800};
  static #byName = new Intl.Collator('en', {numeric: true}).compare;

  /** What both the table and the chosen node's panel tell of a position. */
  static #FACTS = [
    {title: 'Time (UTC)', field: 'timeS', text: (point) => utc(point.timeS, 1)},
    {title: 'East (m)', field: 'eastM', text: (point) => fixed(point.eastM, 2)},
    {title: 'North (m)', field: 'northM', text: (point) => fixed(point.northM, 2)},
    {title: 'Depth (m)', field: 'depthM', text: (point) => SiteMap.#depth(point)},
    {title: 'Error (m)', field: 'errorM', text: (point) => SiteMap.#error(point)},
    {title: 'Hydrophones', field: 'hydrophones', text: (point) => point.hydrophones},
  ];

  #cutNote;
  #whenNone = '';
  #site = {hydrophones: [], beacons: []};
  #tracks = [];
  #shown = [];
  #places = [];
  /** By name. A node keeps its look while others come and go. */
  #looks = new Map();
  #periodS = [0, 0];
  /** Null while it follows the end. */
  #untilS = null;
  #chosen;
  #paintDue = false;
  #camera = new MapCamera($('map-tools'), $('map-stage'), $('map-canvas'), {
    onChange: () => this.#paintSoon(),
    onPick: (pixel) => this.#choose(this.#nearest(pixel)?.track?.name),
    onHover: (pixel) => this.#hover(pixel),
  });
  #table = new Table(
    $('map-table'),
    'Each node’s latest position',
    [
      {
        title: 'Node',
        kind: 'name',
        text: (track) => track.name,
        press: (track) => this.#chooseRow(track),
        sortBy: (track) => track.order,
      },
      ...SiteMap.#FACTS.map(({title, field, text}) => ({
        title,
        kind: 'number',
        text: (track) => text(track.latest),
        sortBy: (track) => track.latest[field],
      })),
      {title: 'Drawn', kind: 'number', text: ({points}) => count(points.length), sortBy: ({points}) => points.length},
    ],
    {isChosen: (track) => track.name === this.#chosen, keyOf: (track) => track.name},
  );

  /** Takes the sentence that shows if some positions were left out to save room. */
  constructor(cutNote) {
    this.#cutNote = cutNote;
    const trails = Object.entries(SiteMap.#TRAILS_S).map(([label, seconds]) => [String(seconds), label]);
    setOptions($('map-trail'), [['Infinity', 'Whole'], ...trails], 'Infinity');
    Address.bind($('map-filter'), 'map-filter', () => this.#update());
    Address.follow(() => this.#restore());
    $('map-trail').onchange = ({target}) => {
      Address.set({'map-trail': target.value === 'Infinity' ? '' : target.value});
      this.#update();
    };
    $('map-until').oninput = ({target}) => {
      const [firstS, lastS] = this.#periodS;
      this.#untilS = target.value === target.max ? null : firstS + ((lastS - firstS) * target.value) / target.max;
      Address.set({'map-until': this.#untilS});
      this.#update();
    };
    $('map').addEventListener('keydown', (event) => event.key === 'Escape' && this.#choose());
    const {blue} = OKABE_ITO;
    SiteMap.#legend([
      ['Hydrophone', (ctx) => MapPainter.hydrophone(ctx, 9, 9)],
      ['Beacon', (ctx) => MapPainter.beacon(ctx, 9, 9.5)],
      ['A node’s latest position', (ctx) => drawSymbol(Object.assign(ctx, {fillStyle: blue}), 0, 9, 9, 6)],
      ['Error: the node is inside 95 times in 100', (ctx) => MapPainter.errorCircle(ctx, 9, 9, 8, blue)],
    ]);
  }

  #restore() {
    const trailS = Object.values(SiteMap.#TRAILS_S).find((seconds) => seconds === Address.number('map-trail'));
    $('map-trail').value = trailS ?? Infinity;
    $('map-until').value = $('map-until').max;
    this.#untilS = Address.number('map-until') ?? null;
    this.#chosen = Address.text('map-node');
    if (this.#tracks.length > 0) {
      this.#update();
    }
  }

  static #legend(entries) {
    for (const [label, draw] of entries) {
      const sign = element('canvas', {width: 36, height: 36});
      sign.getContext('2d').scale(2, 2);
      draw(sign.getContext('2d'));
      $('map-legend').append(element('span', {}, sign, label));
    }
  }

  static #depth({depthM, depthEstimated}) {
    return depthEstimated ? `about ${fixed(depthM, 0)}` : fixed(depthM, 1);
  }

  /** Rounded up, so that it never looks surer than it is. */
  static #error({errorM}) {
    return fixed(Math.ceil(100 * errorM - 1e-6) / 100, 2);
  }

  static #points(rows) {
    const waitsS = rows.slice(1).map(([timeS], i) => timeS - rows[i][0]);
    // One wait alone cannot show what is usual.
    const usualS = waitsS.length > 1 ? [...waitsS].sort((a, b) => a - b)[(waitsS.length - 1) >> 1] : 0;
    return rows.map(([timeS, eastM, northM, depthM, errorM, hydrophones, depthEstimated], i) => {
      const afterGap = waitsS[i - 1] > SiteMap.#GAP_INTERVALS * usualS;
      return {timeS, eastM, northM, depthM, errorM, hydrophones, depthEstimated, afterGap};
    });
  }

  /** Takes a MapView, and what to say if it has no track. */
  show({hydrophones, beacons, tracks}, whenNone) {
    this.#site = {hydrophones, beacons};
    this.#whenNone = whenNone;
    this.#tracks = tracks
      .sort((a, b) => SiteMap.#byName(a.node, b.node))
      .map(({node: name, points, ...rest}, order) => ({
        name,
        order,
        all: SiteMap.#points(points),
        ...this.#lookOf(name),
        ...rest,
      }));
    this.#periodS = [
      Math.min(...this.#tracks.map(({all}) => all[0].timeS)),
      Math.max(...this.#tracks.map(({all}) => all.at(-1).timeS)),
    ];
    const names = (marks) => marks.map((mark) => printable(mark.name)).join(', ') || 'none';
    $('map-canvas').ariaLabel =
      `Map. Hydrophones: ${names(hydrophones)}. Beacons: ${names(beacons)}. The table holds the nodes.`;
    setText($('map-note'), this.#cutNote).hidden = !tracks.some((track) => track.cut);
    $('map-times').hidden = tracks.length === 0;
    $('map-frame').hidden = $('map-tools').hidden = $('map-legend').hidden = tracks.length + hydrophones.length === 0;
    this.#update();
  }

  #lookOf(name) {
    if (this.#site.beacons.some((beacon) => beacon.name === name)) {
      return {colour: OKABE_ITO.black, shape: 0};
    }
    if (!this.#looks.has(name)) {
      const [number, colours] = [this.#looks.size, SiteMap.#COLOURS];
      this.#looks.set(name, {colour: colours[number % colours.length], shape: Math.floor(number / colours.length)});
    }
    return this.#looks.get(name);
  }

  #choose(name) {
    this.#chosen = name;
    Address.set({'map-node': name});
    this.#update();
    const track = this.#shown.find((each) => each.name === name);
    if (track) {
      this.#table.reveal(track);
    }
  }

  #chooseRow(track) {
    this.#camera.reveal(track.latest);
    this.#choose(track.name === this.#chosen ? undefined : track.name);
    $('map-frame').scrollIntoView({block: 'nearest'});
  }

  #update() {
    const [firstS, lastS] = this.#periodS;
    const untilS = Math.max(firstS, this.#untilS ?? lastS);
    const fromS = untilS - Number($('map-trail').value);
    const part = $('map-filter').value.trim().toLowerCase();
    const matching = this.#tracks.filter(({name}) => name.toLowerCase().includes(part));
    const begun = matching.filter(({all}) => all[0].timeS <= untilS);
    // A filter that leaves one node, or that is a whole name, chooses that node.
    const named = part && begun.find(({name}) => matching.length === 1 || name.toLowerCase() === part);
    const chosen = begun.find(({name}) => name === this.#chosen) ?? named;
    this.#shown = begun.map((track) => ({
      ...track,
      points: track.all.filter(({timeS}) => timeS >= fromS && timeS <= untilS),
      latest: track.all.findLast(({timeS}) => timeS <= untilS),
      dimmed: Boolean(chosen) && track !== chosen,
    }));
    // Whole tracks, so that the map stands still while the time is changed.
    this.#places = [...this.#site.hydrophones, ...this.#site.beacons, ...matching.flatMap(({all}) => all)];

    const total = this.#tracks.length;
    const nodes = `${count(total)} ${total === 1 ? 'node' : 'nodes'}`;
    setText($('map-count'), begun.length < total ? `${count(begun.length)} of ${nodes}` : nodes);
    $('map-until').ariaValueText = setText($('map-moment'), `${utc(untilS)} UTC`).textContent;
    if (this.#untilS !== null) {
      $('map-until').value = ($('map-until').max * (untilS - firstS)) / (lastS - firstS || 1);
    }
    this.#table.show(this.#shown, total ? 'No node matches.' : this.#whenNone);
    SiteMap.#describe(chosen && this.#shown.find((track) => !track.dimmed));
    this.#paint();
  }

  static #describe(track) {
    $('map-chosen').hidden = !track;
    if (track) {
      const facts = SiteMap.#FACTS.map(({title, text}) => [title, text(track.latest)]);
      if (track.latitude !== undefined && track.latest === track.all.at(-1)) {
        facts.push(['Latitude', fixed(track.latitude, 7)], ['Longitude', fixed(track.longitude, 7)]);
      }
      setText($('map-name'), track.name);
      $('map-facts').replaceChildren(
        ...facts.flatMap(([title, text]) => [element('dt', {}, title), setText(element('dd'), text)]),
      );
    }
  }

  /** Gestures come faster than frames. */
  #paintSoon() {
    if (!this.#paintDue) {
      this.#paintDue = true;
      requestAnimationFrame(() => {
        this.#paintDue = false;
        this.#paint();
      });
    }
  }

  #paint() {
    this.#camera.frame(this.#places);
    if (this.#camera.width > 0) {
      new MapPainter($('map-canvas'), this.#camera).paint({...this.#site, tracks: this.#shown});
    }
  }

  /** The station or position at a pixel. Symbols win over the tracks that run under them. */
  #nearest([x, y]) {
    let best;
    const offer = (point, track, handicapPx) => {
      const distancePx = Math.hypot(this.#camera.x(point.eastM) - x, this.#camera.y(point.northM) - y) + handicapPx;
      if (distancePx < (best?.distancePx ?? SiteMap.#REACH_PX)) {
        best = {point, track, distancePx};
      }
    };
    [...this.#site.hydrophones, ...this.#site.beacons].forEach((mark) => offer(mark, undefined, 0));
    for (const track of this.#shown) {
      offer(track.latest, track, 0);
      track.points.forEach((point) => offer(point, track, 6));
    }
    return best;
  }

  #hover(pixel) {
    const found = pixel && this.#nearest(pixel);
    const tip = Object.assign($('map-tip'), {hidden: !found});
    $('map-canvas').className = found?.track ? 'over-node' : '';
    if (found) {
      const {point, track} = found;
      const depth = `depth ${SiteMap.#depth(point)} m`;
      setText(
        tip,
        track
          ? `${track.name}: ${utc(point.timeS, 1)}, ${depth}, error ${SiteMap.#error(point)} m`
          : `${point.name}: east ${fixed(point.eastM, 2)} m, north ${fixed(point.northM, 2)} m, ${depth}`,
      );
      const left = Math.max(0, Math.min(pixel[0] + 12, this.#camera.width - tip.offsetWidth));
      const top = pixel[1] + (pixel[1] > this.#camera.height - 50 ? -34 : 16);
      tip.style.transform = `translate(${left}px, ${top}px)`;
    }
  }
}
