import { fill, h, type Child } from '../dom.ts';
import { formatNumber } from '../words.ts';

const PAGE_ROWS = 100;

export interface Column<Row> {
  title: string;
  hint?: string;
  /** What it sorts by. Numbers start from the largest, text from A. */
  value(row: Row): number | string;
  /** Absent for a plain number. */
  render?(row: Row): Child;
}

/** Kept by the caller, so that the order outlives a refresh. */
export interface SortOrder {
  column: number;
  descending: boolean;
}

/** Narrow cells at both ends of each row. A click on them does not open the row. */
export interface RowControls<Row> {
  /** Above the first of them. */
  heading: Child;
  before(row: Row): Child;
  after(row: Row): Child;
}

export function sortableTable<Row>(
  rows: Row[],
  columns: Column<Row>[],
  order: SortOrder,
  onOpen: (row: Row) => void,
  controls?: RowControls<Row>,
): HTMLElement {
  const body = h('tbody');
  let limit = PAGE_ROWS;
  const more = h('button.more', { onclick: () => ((limit += 3 * PAGE_ROWS), drawRows()) });
  const headers = columns.map((column, position) => {
    const sort = (): void => {
      order.descending = order.column === position ? !order.descending : !column.render;
      order.column = position;
      drawRows();
    };
    return h(
      column.render ? 'th' : 'th.number',
      { scope: 'col' },
      h('button', { title: column.hint, onclick: sort }, column.title),
    );
  });

  function drawRows(): void {
    const { value, render } = columns[order.column];
    const sign = order.descending ? -1 : 1;
    const keyed = rows.map((row) => ({ row, key: value(row) }));
    keyed.sort((a, b) => sign * (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
    const largest = render ? 0 : keyed.reduce((most, { key }) => Math.max(most, Number(key)), 0);
    headers.forEach((header, position) => {
      header.ariaSort = position !== order.column ? null : order.descending ? 'descending' : 'ascending';
    });
    fill(body, ...keyed.slice(0, limit).map(({ row }) => drawRow(row, largest)));
    more.hidden = rows.length <= limit;
    more.textContent = `Show more (${formatNumber(rows.length - limit)} left)`;
  }

  function drawRow(row: Row, largest: number): HTMLElement {
    const cells = columns.map(({ value, render }, position) => {
      if (render) return h('td', {}, render(row));
      const cell = h('td.number', {}, formatNumber(Number(value(row))));
      if (position === order.column && largest > 0) {
        cell.appendChild(h('span.bar')).style.width = `${(100 * Number(value(row))) / largest}%`;
      }
      return cell;
    });
    const onkeydown = (event: KeyboardEvent): unknown =>
      event.key === 'Enter' && event.target === event.currentTarget && onOpen(row);
    const control = (content: Child): Child =>
      controls && h('td.control', { onclick: (event: Event) => event.stopPropagation() }, content);
    const [before, after] = [control(controls?.before(row)), control(controls?.after(row))];
    return h('tr', { tabindex: '0', onclick: () => onOpen(row), onkeydown }, before, ...cells, after);
  }

  drawRows();
  const head = h('tr', {}, controls && h('th.control', {}, controls.heading), ...headers, controls && h('th.control'));
  return h('div', {}, h('table', {}, h('thead', {}, head), body), more);
}
