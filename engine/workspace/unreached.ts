// The files that no compile command reaches: other platforms' sources, tests left out, grammars. They count as users.
import { basename, dirname } from 'node:path';
import type { HeaderSearch } from '../analysis/1-preprocess/header-search.ts';
import { headerNameOf } from '../analysis/1-preprocess/segment.ts';
import type { Directive } from '../analysis/6-facts/model.ts';
import type { UnreachedFile } from '../analysis/7-decide/model.ts';
import { decodeNames } from '../cache/codec.ts';
import { append } from '../collections.ts';
import type { FileStore } from './file-store.ts';
import type { Records } from './records.ts';
import type { SurveyParts } from './survey.ts';
import type { ScannedFile, ScanTask } from './tasks.ts';

/** Reading this many takes seconds. A tree with more keeps whatever the users of a header might lean on. */
export const MAX_UNREACHED_FILES = 20_000;

export const rawKeysOf = (hash: string): string[] => [`raw-includes ${hash}`, `raw-names ${hash}`];

const FILES_PER_TASK = 32;

const isScanned = ({ store }: Records, hash: string): boolean => rawKeysOf(hash).every((key) => store.has(key));

function keepScanned({ store }: Records, scanned: ScannedFile[]): void {
  for (const { hash, includes, names } of scanned) {
    const [includesKey, namesKey] = rawKeysOf(hash);
    store.put(includesKey, includes);
    store.put(namesKey, names);
  }
}

/** Where there are many, the threads do it sooner. What they leave is read when it is asked for. */
export async function scanInThreads(
  { records, pool, standings }: SurveyParts,
  files: FileStore,
  paths: string[],
): Promise<void> {
  const open = paths.filter((path) => !isScanned(records, records.hashOf(path, files) ?? ''));
  if (open.length < FILES_PER_TASK) return;
  const tasks: ScanTask[] = [];
  while (open.length > 0) tasks.push({ kind: 'scan', paths: open.splice(0, FILES_PER_TASK) });
  await pool.runAll(tasks, {
    answers: standings.answers,
    onResult: (scanned) => keepScanned(records, scanned),
    onDeath: () => undefined,
  });
}

export class UnreachedFiles {
  private readonly byName = new Map<string, string[]>();

  /** `known` are the project's files that an include may mean, and `searches` the commands' ways to find a header. */
  constructor(
    private readonly records: Records,
    private readonly files: FileStore,
    known: Iterable<string>,
    private readonly searches: HeaderSearch[],
  ) {
    for (const path of new Set(known)) append(this.byName, basename(path), path);
  }

  /** Undefined when it is no text that can be read. */
  async read(path: string): Promise<UnreachedFile | undefined> {
    const { records } = this;
    const hash = records.hashOf(path, this.files);
    if (!hash) return undefined;
    const [includesKey, namesKey] = rawKeysOf(hash);
    if (!isScanned(records, hash)) keepScanned(records, (await import('./scan.ts')).scan(this.files, [path]));
    const [written, names] = [records.value<Directive[]>(includesKey), records.store.get(namesKey)];
    if (!written || !names) return undefined;
    const includes = written.flatMap((include): Directive[] => {
      const targets = this.targetsOf(include.spelling, path);
      return targets.length > 0 ? targets.map((target) => ({ ...include, target })) : [include];
    });
    return { path, includes, names: decodeNames(names) };
  }

  /** Its own search path is not known, so any file of the project whose path ends that way may be meant. */
  private targetsOf(spelling: string, includer: string): string[] {
    if (!/^["<]./.test(spelling)) return [];
    const header = headerNameOf(spelling);
    const directory = dirname(includer);
    const beside = header.angled ? undefined : this.files.locate(`${directory}/${header.name}`);
    if (beside) return [beside.path];
    const found = this.searches.flatMap((search) => search.find(header, { directory, searchIndex: -1 })?.path ?? []);
    const ending = `/${header.name.replaceAll('\\', '/').replace(/^(\.\.?\/)+/, '')}`;
    const alike = (this.byName.get(basename(ending)) ?? []).filter((path) =>
      path.replaceAll('\\', '/').endsWith(ending),
    );
    return [...new Set(found.length > 0 && header.angled ? found : [...found, ...alike])].filter(
      (path) => path !== includer,
    );
  }
}
