import type { EdgeStatus, GraphEdge } from '../../protocol/graph.ts';
import { fill, h } from './dom.ts';
import { statusIcon } from './icons.ts';
import { formatShort, STATUS_MEANINGS } from './words.ts';

/** In the order of the number keys that toggle them. */
export const LEGEND_STATUSES: EdgeStatus[] = [
  'used',
  'unused',
  'kept',
  'exported',
  'missing',
  'unresolved',
  'unchecked',
];
const RARE_STATUSES: EdgeStatus[] = ['unresolved', 'unchecked'];

/** Names the colours and counts the includes of each. Pressing one hides or shows them. */
export class Legend {
  readonly element = h('div.legend', { role: 'group', 'aria-label': 'Statuses shown' });
  private readonly chips: { status: EdgeStatus; button: HTMLButtonElement; tally: HTMLElement }[];

  constructor(onToggle: (status: EdgeStatus) => void) {
    this.chips = LEGEND_STATUSES.map((status, order) => {
      const tally = h('span.tally');
      const title = `${STATUS_MEANINGS[status].replaceAll('`', '')}\nClick to hide or show (${order + 1})`;
      const button = h(
        'button',
        { 'data-status': status, title, onclick: () => onToggle(status) },
        statusIcon(status),
        status,
        tally,
      );
      return { status, button, tally };
    });
    fill(this.element, ...this.chips.map((chip) => chip.button));
  }

  update(edges: GraphEdge[], filtered: ReadonlySet<EdgeStatus>): void {
    for (const { status, button, tally } of this.chips) {
      const count = edges.reduce((sum, edge) => sum + Number(edge.status === status), 0);
      tally.textContent = formatShort(count);
      button.ariaPressed = String(!filtered.has(status));
      button.hidden = count === 0 && RARE_STATUSES.includes(status) && !filtered.has(status);
    }
  }
}
