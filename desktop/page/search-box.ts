import { fill, h } from './dom.ts';
import { icon } from './icons.ts';
import type { GraphIndex } from './model/graph-index.ts';
import { fileSearcher } from './model/search.ts';

const MAX_RESULTS = 12;

export class SearchBox {
  private readonly results = h('ul.results', { id: 'search-results', role: 'listbox', hidden: true });
  private readonly input = h('input', {
    type: 'text',
    role: 'combobox',
    placeholder: 'Find a file',
    'aria-label': 'Find a file',
    'aria-controls': 'search-results',
    autocomplete: 'off',
    spellcheck: 'false',
    oninput: () => this.search(),
    onfocus: () => this.search(),
    onblur: () => this.showResults(false),
    onkeydown: (event: KeyboardEvent) => this.pressKey(event),
  });
  readonly element = h('div.search', {}, icon('search'), this.input, h('kbd', {}, '/'), this.results);
  private index?: GraphIndex;
  private find?: ReturnType<typeof fileSearcher>;
  private found: number[] = [];
  private active = 0;

  constructor(private readonly onChoose: (file: number) => void) {}

  setIndex(index: GraphIndex): void {
    this.index = index;
    this.find = fileSearcher(index);
    if (document.activeElement === this.input) this.search();
  }

  focus(): void {
    this.input.focus();
    this.input.select();
  }

  private search(): void {
    const { index, find } = this;
    if (!index || !find) return;
    this.found = find(this.input.value, MAX_RESULTS);
    const options = this.found.map((file, order) => {
      const unused = index.outgoing[file].filter((edge) => edge.status === 'unused').length;
      // Not on click: the box has lost its focus, and closed the list, by then.
      const onpointerdown = (): void => this.choose(file);
      return h(
        'li',
        { role: 'option', id: `search-result-${order}`, onpointerdown },
        h('span.path', {}, index.nameOf(file)),
        h('span.place', {}, index.shownPaths[file].slice(0, -index.nameOf(file).length)),
        unused > 0 && h('span.pill', { 'data-status': 'unused' }, `${unused} unused`),
      );
    });
    fill(this.results, ...options, options.length === 0 && h('li.quiet', {}, 'No file of the graph matches.'));
    this.showResults(this.input.value.trim() !== '');
    this.activate(0);
  }

  private showResults(shown: boolean): void {
    this.results.hidden = !shown;
    this.input.ariaExpanded = String(shown);
  }

  private activate(order: number): void {
    this.active = (order + this.found.length) % Math.max(1, this.found.length);
    this.found.forEach((_, it) => (this.results.children[it].ariaSelected = String(it === this.active)));
    this.input.setAttribute('aria-activedescendant', `search-result-${this.active}`);
  }

  private choose(file: number): void {
    this.input.value = '';
    this.input.blur();
    this.onChoose(file);
  }

  private pressKey(event: KeyboardEvent): void {
    if (event.key === 'ArrowDown') this.activate(this.active + 1);
    else if (event.key === 'ArrowUp') this.activate(this.active - 1);
    else if (event.key === 'Enter' && this.found.length > 0) this.choose(this.found[this.active]);
    else if (event.key === 'Escape') this.input.blur();
    else return;
    event.preventDefault();
  }
}
