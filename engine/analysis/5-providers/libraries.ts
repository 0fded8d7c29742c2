// Which library a system or foreign header belongs to, and whether users are meant to include it.
import type { SearchDirectory } from '../../project/types.ts';
import { isStandardHeader } from '../../stdlib/table.ts';

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

/** Beside the ISO headers: those of POSIX, and the usual extensions of Unix C libraries. */
const C_LIBRARY_HEADERS = words(`aio alloca ar argp byteswap cpio crypt dirent dlfcn elf endian err error execinfo fcntl
  features features-time64 fmtmsg fnmatch fts ftw getopt glob grp iconv ifaddrs langinfo libgen libintl link malloc
  memory mntent monetary mqueue ndbm netdb nl_types paths poll pthread pty pwd regex resolv sched search semaphore
  shadow spawn stdc-predef strings stropts syscall sysexits syslog tar termios ucontext ulimit unistd utime utmp utmpx
  wait wordexp`);
const C_LIBRARY_FOLDERS = words('arpa asm asm-generic bits gnu linux machine net netinet netinet6 netpacket rpc sys');
const INTERNAL = /(^|\/)(bits|asm|asm-generic|detail|details|internal|impl|private|_types|__\w+)\/|(^|\/)__\w+\.h$/;

export const C_LIBRARY = 'the C library';

export interface Membership {
  /** The folder of its package, or a name for one that has none. */
  library: string;
  /** The search folder that holds the package, when a flag named it. */
  ownRoot: string | undefined;
  isTopLevel: boolean;
  isInternal: boolean;
}

/** Compilers' own folders nest, so the innermost counts; of those that flags name, the outermost does. */
export function membershipOf(path: string, directories: SearchDirectory[]): Membership {
  const file = path.replaceAll('\\', '/');
  const holders = directories
    .map(({ path, kind }) => ({ root: `${path.replaceAll('\\', '/')}/`, kind }))
    .filter(({ root }) => file.startsWith(root))
    .sort((a, b) => a.root.length - b.root.length);
  const named = holders.find(({ kind }) => kind !== 'builtin');
  const root = (named ?? holders.at(-1))?.root ?? file.slice(0, file.lastIndexOf('/') + 1);
  const relative = file.slice(root.length);
  const isTopLevel = !relative.includes('/');
  const first = isTopLevel ? relative.replace(/\.\w+$/, '') : relative.slice(0, relative.indexOf('/'));
  const isCompilers = /\/(c\+\+|gcc|clang)\//.test(root);
  const isC = isTopLevel
    ? C_LIBRARY_HEADERS.has(first) || isStandardHeader(relative, 'c')
    : C_LIBRARY_FOLDERS.has(first);
  const library = isCompilers
    ? root.includes('/c++/')
      ? 'the C++ library'
      : 'the compiler'
    : isC
      ? C_LIBRARY
      : root + first;
  return { library, ownRoot: isC || isCompilers ? undefined : root, isTopLevel, isInternal: INTERNAL.test(relative) };
}

/** `zlib.h` and `zconf.h` have no folder of their own, and `glib.h` stands beside its folder. */
export function isSameLibrary(includer: Membership, included: Membership): boolean {
  return (
    includer.library === included.library ||
    (includer.isTopLevel &&
      included.isTopLevel &&
      includer.ownRoot !== undefined &&
      includer.ownRoot === included.ownRoot)
  );
}
