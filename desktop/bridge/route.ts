// Where the page is, as the fragment of its URL. The browser's history gives back and forward.

/** An edge of the graph, named so that it can be found again after a refresh. */
export interface IncludeKey {
  line: number;
  spelling: string;
}

export type Route = { view: 'project'; folder?: string } | { view: 'file'; path: string; include?: IncludeKey };

export function formatRoute(route: Route): string {
  const fields = new URLSearchParams();
  if (route.view === 'project') {
    if (route.folder) fields.set('folder', route.folder);
  } else {
    fields.set('file', route.path);
    if (route.include) {
      fields.set('line', String(route.include.line));
      fields.set('include', route.include.spelling);
    }
  }
  return fields.size > 0 ? `#${fields.toString().replaceAll('%2F', '/')}` : '';
}

export function parseRoute(fragment: string): Route {
  const fields = new URLSearchParams(fragment.replace(/^#/, ''));
  const path = fields.get('file');
  if (!path) return { view: 'project', folder: fields.get('folder') ?? undefined };
  const spelling = fields.get('include');
  return { view: 'file', path, include: spelling ? { line: Number(fields.get('line')), spelling } : undefined };
}
