/* global element, setText, count */
/* exported Table */

/**
 * A paged table that updates its cells in place, so that focus and selection stay put while it is live.
 * A column has a `title` and `text(row)`. It may have a `kind` (the cells' class), `tone(row)` (the class of its
 * content), `href(row)` or `press(row)`, and `sortBy(row)`.
 */
class Table {
  static PAGE_ROWS = 25;

  #columns;
  #rows = [];
  #page = 0;
  #sort = null;
  #isChosen;
  #frame = element('div', {className: 'scroll', tabIndex: 0, role: 'region'});
  #body = element('tbody');
  #empty = element('p', {className: 'empty'});
  #range = element('span');
  #back = element('button', {onclick: () => this.#turn(-1)}, 'Previous');
  #next = element('button', {onclick: () => this.#turn(1)}, 'Next');
  #pager = element('div', {className: 'pager'}, this.#range, this.#back, this.#next);

  constructor(parent, label, columns, isChosen = () => false) {
    this.#columns = columns;
    this.#isChosen = isChosen;
    const head = element('thead', {}, element('tr', {}, ...columns.map((column) => this.#heading(column))));
    this.#frame.ariaLabel = label;
    this.#frame.append(element('table', {}, head, this.#body));
    parent.append(this.#frame, this.#empty, this.#pager);
  }

  show(rows, whenEmpty) {
    this.#rows = rows;
    setText(this.#empty, whenEmpty);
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
      this.#sort = {column, sign: this.#sort?.column === column ? -this.#sort.sign : 1};
      [...cell.parentNode.children].forEach((other) => other.removeAttribute('aria-sort'));
      cell.ariaSort = this.#sort.sign > 0 ? 'ascending' : 'descending';
      this.reveal();
    };
    setText(
      column.sortBy ? cell.appendChild(element('button', {className: 'plain', onclick: sort})) : cell,
      column.title,
    );
    return cell;
  }

  #sorted() {
    if (!this.#sort) {
      return this.#rows;
    }
    const {column, sign} = this.#sort;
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
    while (this.#body.rows.length > shown.length) {
      this.#body.lastChild.remove();
    }
    shown.forEach((row, i) => this.#fill(this.#body.rows[i] ?? this.#addRow(), row));
    this.#empty.hidden = total > 0;
    this.#frame.hidden = total === 0;
    this.#pager.hidden = lastPage === 0;
    setText(this.#range, `${count(first + 1)} to ${count(first + shown.length)} of ${count(total)}`);
    // A button that became disabled would drop the keyboard's focus.
    this.#back.ariaDisabled = this.#page === 0;
    this.#next.ariaDisabled = this.#page === lastPage;
  }

  #addRow() {
    const cells = this.#columns.map((column) =>
      element('td', {className: column.kind ?? ''}, element(column.href ? 'a' : column.press ? 'button' : 'span')),
    );
    return this.#body.appendChild(element('tr', {}, ...cells));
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
