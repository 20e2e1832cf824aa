/* global $, setText, count, duration, Table, hydrophoneLink, LINK_COLUMNS, MARGIN_NOTE */
/* exported NodeLinks */

/** One node's link to each hydrophone. The links topic is optional, so its troubles stay inside this card. */
class NodeLinks {
  static #HOW = 'To turn links on, start the job with “otolith run --links”';

  static #COLUMNS = [
    {
      title: 'Hydrophone',
      kind: 'name',
      text: (link) => link.hydrophone,
      href: (link) => hydrophoneLink(link.hydrophone),
      sortBy: (link) => link.hydrophone,
    },
    {title: 'Updated', text: (link) => `${duration(link.ageS)} ago`, sortBy: (link) => link.ageS},
    ...LINK_COLUMNS,
  ];

  #table = new Table($('link-table'), 'Links', NodeLinks.#COLUMNS, {keyOf: (link) => link.hydrophone});

  show({link: topic, caughtUp, unreadable, nowS, shown}) {
    const news =
      {
        no_topics: `The broker has no links topic. ${NodeLinks.#HOW}.`,
        refused: `${topic.reason} ${NodeLinks.#HOW}, and let the console read its links topic.`,
        held: topic.reason,
        away: '',
      }[topic.state] ?? (caughtUp ? '' : 'Reading the links topic. What shows may not be the latest yet.');
    const skipped = unreadable ? `Link records that could not be read, and were skipped: ${count(unreadable)}.` : '';
    Object.assign(setText($('links-notice'), `${news} ${skipped}`.trim()), {
      className: `notice ${topic.state === 'held' ? 'warn' : 'idle'}`,
      hidden: !news && !skipped,
    });
    const note = `Each row adds up the latest minutes in which that hydrophone heard the node. ${MARGIN_NOTE}`;
    setText($('links-note'), note).hidden = shown.length === 0;
    this.#table.show(
      shown.map((link) => ({...link, ageS: Math.max(0, nowS - link.deliveredS)})),
      caughtUp && topic.state === 'connected'
        ? 'No link yet. A job with --links writes one after each minute of samples in which it heard this node.'
        : '',
    );
  }
}
