// Notices that the editor has died. Its end of the input may stay open in a process that it started.

const POLL_MILLISECONDS = 1000;

/** A client in another container names a process that cannot be seen from here, and that one is not watched. */
export function watchClientProcess(id: number | undefined, onGone: () => void): void {
  if (id === undefined || !isAlive(id)) return;
  const timer = setInterval(() => {
    if (isAlive(id)) return;
    clearInterval(timer);
    onGone();
  }, POLL_MILLISECONDS).unref();
}

function isAlive(id: number): boolean {
  // Zero and negative numbers name groups of processes.
  if (id <= 0) return false;
  try {
    process.kill(id, 0);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
