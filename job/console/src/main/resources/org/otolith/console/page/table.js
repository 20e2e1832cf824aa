/* global element, setText, count, Address */
/* exported Table */

/**
 * A paged table that keeps each row's elements, so that focus and selection stay with their row while it is live.
 * A column has a `title` and `text(row)`. It may have a `kind` (the cells' class), `tone(row)` (the class of its
 * content), `href(row)` or `press(row)`, and `sortBy(row)`.
 */
class Table {
  static PAGE_ROWS = 25;

  #columns;
  #rows = [];
  #page = 0;
  #visit = Address.visit;
  #sortKey;
  #isChosen;
  #keyOf;
  /** The key of the row that each line shows. */
  #keys = new WeakMap();
  #head;
  #frame = element('div', {className: 'scroll', tabIndex: 0, role: 'region'});
  #body = element('tbody');
  #empty = element('p', {className: 'empty'});
  #range = element('span');
  #back = element('button', {onclick: () => this.#turn(-1)}, 'Previous');
  #next = element('button', {onclick: () => this.#turn(1)}, 'Next');
  #pager = element('div', {className: 'pager'}, this.#range, this.#back, this.#next);

  /** Rows that are made anew for each `show` need `keyOf(row)`, which says which are the same. */
  constructor(parent, label, columns, {isChosen = () => false, keyOf = (row) => row} = {}) {
    this.#columns = columns;
    this.#isChosen = isChosen;
    this.#keyOf = keyOf;
    this.#sortKey = `${parent.id}-sort`;
    this.#head = element('tr', {}, ...columns.map((column) => this.#heading(column)));
    this.#frame.ariaLabel = label;
    this.#frame.append(element('table', {}, element('thead', {}, this.#head), this.#body));
    parent.append(this.#frame, this.#empty, this.#pager);
  }

  /** A new visit starts at the first page. Within one, the page follows the row that has the focus. */
  show(rows, whenEmpty) {
    this.#rows = rows;
    setText(this.#empty, whenEmpty);
    const focused = this.#focusedLine();
    if (this.#visit !== Address.visit) {
      this.#visit = Address.visit;
      this.#page = 0;
    } else if (focused) {
      const place = this.#sorted().findIndex((row) => this.#keyOf(row) === this.#keys.get(focused));
      this.#page = place < 0 ? this.#page : Math.floor(place / Table.PAGE_ROWS);
    }
    this.#draw();
  }

  /** Turns to a row's page, or to the first. */
  reveal(row) {
    this.#page = Math.floor(Math.max(0, this.#sorted().indexOf(row)) / Table.PAGE_ROWS);
    this.#draw();
  }

  #heading(column) {
    const cell = element('th', {scope: 'col', className: column.kind ?? ''});
    const sort = () => {
      Address.set({[this.#sortKey]: this.#signOf(column) > 0 ? `-${column.title}` : column.title});
      this.reveal();
    };
    setText(
      column.sortBy ? cell.appendChild(element('button', {className: 'plain', onclick: sort})) : cell,
      column.title,
    );
    return cell;
  }

  /** 1 if the rows rise in this column, −1 if they fall, and 0 if it does not order them. */
  #signOf({title, sortBy}) {
    const order = sortBy && Address.text(this.#sortKey);
    return (order === title) - (order === `-${title}`);
  }

  #sorted() {
    const column = this.#columns.find((each) => this.#signOf(each));
    if (!column) {
      return this.#rows;
    }
    const sign = this.#signOf(column);
    const key = (row) => column.sortBy(row) ?? -Infinity;
    return [...this.#rows].sort((a, b) => sign * ((key(a) > key(b)) - (key(a) < key(b))));
  }

  #turn(pages) {
    this.#page += pages;
    this.#draw();
  }

  #draw() {
    const total = this.#rows.length;
    const lastPage = Math.max(0, Math.ceil(total / Table.PAGE_ROWS) - 1);
    this.#page = Math.max(0, Math.min(this.#page, lastPage));
    const first = this.#page * Table.PAGE_ROWS;
    const shown = this.#sorted().slice(first, first + Table.PAGE_ROWS);
    this.#place(shown);
    this.#columns.forEach((column, i) => {
      this.#head.cells[i].ariaSort = ['descending', null, 'ascending'][this.#signOf(column) + 1];
    });
    this.#empty.hidden = total > 0;
    this.#frame.hidden = total === 0;
    this.#pager.hidden = lastPage === 0;
    setText(this.#range, `${count(first + 1)} to ${count(first + shown.length)} of ${count(total)}`);
    // A button that became disabled would drop the keyboard's focus.
    this.#back.ariaDisabled = this.#page === 0;
    this.#next.ariaDisabled = this.#page === lastPage;
  }

  #focusedLine() {
    return [...this.#body.rows].find((line) => line.contains(document.activeElement));
  }

  #place(rows) {
    const focused = this.#focusedLine();
    const spare = new Map([...this.#body.rows].map((line) => [this.#keys.get(line), line]));
    const lines = rows.map((row) => {
      const key = this.#keyOf(row);
      const line = spare.get(key) ?? this.#newLine();
      spare.delete(key);
      this.#keys.set(line, key);
      this.#fill(line, row);
      return line;
    });
    if (focused && !lines.includes(focused)) {
      this.#frame.focus({preventScroll: true});
    }
    [...this.#body.rows].filter((line) => !lines.includes(line)).forEach((line) => line.remove());
    // A line that is moved loses the focus, so the others move around that one.
    let next = this.#body.firstChild;
    for (const line of lines) {
      if (line === next || line === focused) {
        next = line.nextSibling;
      } else {
        this.#body.insertBefore(line, next);
      }
    }
  }

  #newLine() {
    const cells = this.#columns.map((column) =>
      element('td', {className: column.kind ?? ''}, element(column.href ? 'a' : column.press ? 'button' : 'span')),
    );
    return element('tr', {}, ...cells);
  }

  #fill(line, row) {
    line.ariaCurrent = this.#isChosen(row) ? 'true' : null;
    this.#columns.forEach((column, i) => {
      const content = setText(line.cells[i].firstChild, column.text(row));
      content.className = column.tone?.(row) ?? (column.press ? 'plain link' : '');
      if (column.href?.(row)) {
        content.href = column.href(row);
      } else {
        content.removeAttribute('href');
      }
      if (column.press) {
        line.onclick = () => column.press(row);
      }
    });
  }
}
