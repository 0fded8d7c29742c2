// What the page says when it has no graph to show.
import { h, type Child } from './dom.ts';
import { prose } from './panel/parts.ts';

export type Notice = [title: string, ...content: Child[]];

export function failureNotice(message: string, retry: () => void): Notice {
  return [
    'The project could not be analysed',
    h('pre.failure', {}, message),
    h('button.primary', { onclick: retry }, 'Try again'),
  ];
}

export function emptyNotice(root: string, notes: string[]): Notice {
  return [
    'No C or C++ files here',
    h('p', {}, 'inclean found nothing to analyse in ', h('code', {}, root), '.'),
    ...notes.map((note) => h('p.quiet', {}, note)),
    prose('Start it in your project, or name the folder that holds `compile_commands.json`:'),
    h('pre', {}, 'cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON\ninclean dashboard -p build'),
  ];
}

export function absentFileNotice(path: string, showProject: () => void): Notice {
  return [
    'This file is not in the graph',
    h('p', {}, 'No compile command builds or includes ', h('code', {}, path), '.'),
    h('button.primary', { onclick: showProject }, 'Show the project'),
  ];
}

export function disconnectedNotice(): Notice {
  return ['The dashboard has stopped', prose('Run `inclean dashboard` again, and open the address that it prints.')];
}
