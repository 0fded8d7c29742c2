// The page's keys, and the dialog that lists them.
import type { EdgeStatus } from '../../protocol/graph.ts';
import { openDialog } from './dialog.ts';
import { h } from './dom.ts';
import { LEGEND_STATUSES } from './legend.ts';
import { toggleTheme } from './theme.ts';
import type { Viewport } from './views/viewport.ts';

export interface Commands {
  search(): void;
  showProject(): void;
  showFile(): void;
  exportSvg(): void;
  fit(): void;
  deselect(): void;
  toggleStatus(status: EdgeStatus): void;
  /** Returns whether the view took the key. */
  pressInView(key: string): boolean;
}

export const ZOOM_STEP = 1.4;
const PAN_STEP = 90;
const PAN_DIRECTIONS = new Map([
  ['ArrowLeft', [1, 0]],
  ['ArrowRight', [-1, 0]],
  ['ArrowUp', [0, 1]],
  ['ArrowDown', [0, -1]],
]);
const HELP: [keys: string[], meaning: string][] = [
  [['/'], 'Find a file'],
  [['↑', '↓'], 'Select the previous or next one'],
  [['→', '←'], 'Unfold or fold'],
  [['Enter'], 'Open the selected file'],
  [['Esc'], 'Select nothing'],
  [['P', 'F'], 'Project view, file view'],
  [['[', ']'], 'Back, forward'],
  [['+', '−', '0'], 'Zoom in, zoom out, fit'],
  [['Shift', 'arrows'], 'Pan'],
  [['1', '…', '7'], 'Hide or show a status'],
  [['T'], 'Light or dark'],
  [['E'], 'Export as SVG'],
];

export function showKeys(): void {
  const rows = HELP.flatMap(([keys, meaning]) => [
    h('dt', {}, ...keys.map((key) => h('kbd', {}, key))),
    h('dd', {}, meaning),
  ]);
  openDialog('keys', 'Keyboard', h('dl.dialog-body', {}, ...rows));
}

export function listenToKeys(commands: Commands, viewport: Viewport): void {
  const actions = new Map<string, () => void>([
    ['/', commands.search],
    ['p', commands.showProject],
    ['f', commands.showFile],
    ['e', commands.exportSvg],
    ['0', commands.fit],
    ['escape', commands.deselect],
    ['t', toggleTheme],
    ['?', showKeys],
    ['[', () => history.back()],
    [']', () => history.forward()],
    ['+', () => viewport.zoomBy(ZOOM_STEP)],
    ['=', () => viewport.zoomBy(ZOOM_STEP)],
    ['-', () => viewport.zoomBy(1 / ZOOM_STEP)],
    ...LEGEND_STATUSES.map((status, order) => [String(order + 1), () => commands.toggleStatus(status)] as const),
  ]);

  document.addEventListener('keydown', (event) => {
    const { key, target } = event;
    if (!(target instanceof Element) || target.closest('input') || document.querySelector('dialog')) return;
    // Some layouts need AltGr, which Windows reports as Ctrl+Alt, to type a bracket.
    if ((event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState('AltGraph')) return;
    // A focused control keeps the keys that press it.
    if ((key === 'Enter' || key === ' ') && target.closest('button, tr')) return;
    const direction = event.shiftKey && PAN_DIRECTIONS.get(key);
    const action = actions.get(key.toLowerCase());
    if (direction) viewport.panBy(direction[0] * PAN_STEP, direction[1] * PAN_STEP);
    else if (action) action();
    else if (!commands.pressInView(key)) return;
    else if (target instanceof HTMLElement) target.blur();
    event.preventDefault();
  });
}
