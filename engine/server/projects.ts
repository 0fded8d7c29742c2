// The open projects. An editor may hold files of several, and one server answers for all.
import { realPath } from '../project/paths.ts';
import type { ProjectOptions } from '../project/types.ts';
import { locate } from './locate.ts';
import { Session, type SessionEvents } from './session.ts';

/** Projects with no open file stay loaded, since closing one file is often followed by opening the next. */
const MAX_IDLE_SESSIONS = 2;

export interface ProjectsEvents extends SessionEvents {
  isNeeded(session: Session): boolean;
}

export class Projects {
  /** The most recently asked for is last. */
  private readonly sessions = new Map<string, Session>();
  private readonly closing = new Set<Promise<void>>();
  /** Every project sees every buffer, as they may share headers. */
  private readonly buffers = new Map<string, string>();
  private readonly options: ProjectOptions;
  private readonly root: string;

  constructor(
    options: ProjectOptions,
    clientRoot: string | undefined,
    private readonly events: ProjectsEvents,
  ) {
    this.root = realPath(clientRoot ?? options.cwd);
    // The paths in compiler flags start from the folder where they were typed.
    this.options = { ...options, cwd: options.compilerFlags?.length ? realPath(options.cwd) : this.root };
  }

  /** The project of a file or folder, or the one at the client's root. */
  sessionFor(path: string = this.root): Session {
    const { key, options, inputs } = locate(path, this.options);
    const session =
      this.sessions.get(key) ??
      new Session(options, this.buffers, {
        ...this.events,
        onOutdated: (outdated, paths) => {
          this.retire(key, outdated);
          this.events.onOutdated(outdated, paths);
        },
      });
    session.addInputs(inputs);
    this.sessions.delete(key);
    this.sessions.set(key, session);
    return session;
  }

  /** Returns the sessions that the file matters to. */
  setBuffer(path: string, text: string | undefined): Session[] {
    if (text === undefined) this.buffers.delete(path);
    else this.buffers.set(path, text);
    for (const session of this.sessions.values()) session.setBuffer(path, text);
    return [...this.sessions.values()].filter((session) => session.concerns(path));
  }

  /** Takes in the changes on disk that are seen and not yet reported. */
  catchUp(): void {
    for (const session of [...this.sessions.values()]) session.catchUp();
  }

  closeIdle(): void {
    const idle = [...this.sessions].filter(([, session]) => !this.events.isNeeded(session));
    for (const [key, session] of idle.slice(0, -MAX_IDLE_SESSIONS)) this.retire(key, session);
  }

  async close(): Promise<void> {
    for (const [key, session] of this.sessions) this.retire(key, session);
    await Promise.all(this.closing);
  }

  private retire(key: string, session: Session): void {
    this.sessions.delete(key);
    const closed = session
      .close()
      .catch((error) => console.error('inclean: while closing a project:', error))
      .finally(() => this.closing.delete(closed));
    this.closing.add(closed);
  }
}
