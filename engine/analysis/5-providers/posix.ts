// The POSIX types that a C library declares in whichever header comes first, with the headers documented for each.

const TYPES: [string, string][] = [
  ['ssize_t off_t pid_t uid_t gid_t useconds_t', 'sys/types.h unistd.h'],
  ['mode_t dev_t ino_t nlink_t blkcnt_t blksize_t', 'sys/types.h sys/stat.h'],
  ['id_t key_t suseconds_t', 'sys/types.h'],
  ['clockid_t timer_t', 'time.h sys/types.h'],
  ['socklen_t sa_family_t', 'sys/socket.h'],
  ['timeval', 'sys/time.h sys/select.h'],
  ['sigset_t siginfo_t', 'signal.h'],
  ['iovec', 'sys/uio.h sys/socket.h'],
  ['locale_t', 'locale.h'],
  ['pthread_t pthread_attr_t pthread_key_t pthread_once_t pthread_mutex_t pthread_mutexattr_t', 'pthread.h'],
  ['pthread_cond_t pthread_condattr_t pthread_rwlock_t pthread_barrier_t pthread_spinlock_t', 'pthread.h'],
];

/** As spellings, the best one to insert first. */
export const POSIX_HEADERS: ReadonlyMap<string, string[]> = new Map(
  TYPES.flatMap(([names, headers]) =>
    names.split(' ').map((name): [string, string[]] => [name, headers.split(' ').map((header) => `<${header}>`)]),
  ),
);
