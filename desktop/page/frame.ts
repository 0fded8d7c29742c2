// The fixed parts of the page: toolbar, stage, panel, and the notices that cover the stage.
import type { AnalysisProgress } from '../bridge/methods.ts';
import { fill, h, type Child } from './dom.ts';
import { icon, type IconName } from './icons.ts';
import { Key } from './key.ts';
import { showKeys, ZOOM_STEP, type Commands } from './keyboard.ts';
import { toggleTheme } from './theme.ts';
import type { Viewport } from './views/viewport.ts';
import { describeProgress } from './words.ts';

const TOAST_MS = 4000;

function iconButton(name: IconName, label: string, key: string, onclick: () => void): HTMLElement {
  return h('button.icon-button', { 'aria-label': label, title: `${label} (${key})`, onclick }, icon(name));
}

export class Frame {
  readonly panel = h('aside.panel', { 'aria-label': 'Details' });
  private readonly caption = h('div.caption');
  readonly key = new Key();
  private readonly notice = h('div.notice', { role: 'status', hidden: true });
  private readonly activity = h('div.activity', { role: 'status' });
  private readonly progress = h('progress', { max: '100', 'aria-label': 'Analysis' });
  private readonly progressText = h('p.quiet');
  private readonly projectTab: HTMLButtonElement;
  private readonly fileTab: HTMLButtonElement;

  constructor(commands: Commands, viewport: Viewport, search: HTMLElement, legend: HTMLElement) {
    this.projectTab = h('button', { title: 'Project view (P)', onclick: commands.showProject }, 'Project');
    this.fileTab = h('button', { title: 'File view (F)', onclick: commands.showFile }, 'File');
    const toolbar = h(
      'header.toolbar',
      {},
      h('h1', {}, h('img', { src: 'icon.svg', alt: '' }), 'inclean'),
      iconButton('back', 'Back', '[', () => history.back()),
      iconButton('forward', 'Forward', ']', () => history.forward()),
      h('nav.switch', { 'aria-label': 'View' }, this.projectTab, this.fileTab),
      search,
      this.activity,
      iconButton('download', 'Export as SVG', 'E', commands.exportSvg),
      iconButton('theme', 'Light or dark', 'T', toggleTheme),
      iconButton('keyboard', 'Keyboard', '?', showKeys),
    );
    const zoomButtons = h(
      'div.zoom',
      {},
      iconButton('zoomOut', 'Zoom out', '−', () => viewport.zoomBy(1 / ZOOM_STEP)),
      iconButton('zoomIn', 'Zoom in', '+', () => viewport.zoomBy(ZOOM_STEP)),
      iconButton('fit', 'Fit', '0', commands.fit),
    );
    const stage = h(
      'div.stage',
      {},
      viewport.element,
      this.caption,
      this.key.element,
      h('div.controls', {}, legend, zoomButtons),
    );
    fill(document.body, toolbar, h('main', {}, stage, this.panel, this.notice));
  }

  setView(view: 'project' | 'file', title: string): void {
    this.projectTab.ariaCurrent = view === 'project' ? 'page' : null;
    this.fileTab.ariaCurrent = view === 'file' ? 'page' : null;
    document.title = `${title} – inclean`;
  }

  setCaption(text: string): void {
    fill(this.caption, text);
  }

  setActivity(state: 'live' | 'busy' | 'stopped'): void {
    this.activity.dataset.state = state;
    fill(this.activity, { live: 'Watching for changes', busy: 'Analysing…', stopped: 'Stopped' }[state]);
  }

  setProgress(progress: AnalysisProgress): void {
    this.progress.value = progress.percentage;
    fill(this.progressText, describeProgress(progress));
    if (this.activity.dataset.state === 'busy') fill(this.activity, describeProgress(progress));
  }

  showProgress(): void {
    this.progress.removeAttribute('value');
    fill(this.progressText, 'Reading the project');
    this.showNotice('Analysing the includes', this.progress, this.progressText);
  }

  /** Covers the stage and the panel. */
  showNotice(title: string, ...content: Child[]): void {
    fill(this.notice, h('div', {}, h('img', { src: 'icon.svg', alt: '' }), h('h2', {}, title), ...content));
    this.cover(true);
  }

  hideNotice(): void {
    this.cover(false);
  }

  toast(message: string): void {
    const toast = document.body.appendChild(h('div.toast', { role: 'status' }, message));
    setTimeout(() => toast.remove(), TOAST_MS);
  }

  private cover(covered: boolean): void {
    this.notice.hidden = !covered;
    for (const part of [this.panel, this.caption.parentElement]) part?.toggleAttribute('inert', covered);
  }
}
