import type { FileReport, IncludeReport } from '../../protocol/report.ts';
import type { FileStore } from './file-store.ts';

/** For a file whose analysis was cut short: every include stays. */
export async function withheldReport(path: string, message: string, files: FileStore): Promise<FileReport> {
  const { scanRawFile } = await import('../analysis/6-facts/raw-file.ts');
  let includes: IncludeReport[] = [];
  try {
    includes = scanRawFile(path, files.readSource(path)).includes.map(({ line, spelling }) => ({
      line,
      spelling,
      resolved: null,
      status: 'kept',
      reason: 'uncertain',
      detail: message,
      symbols: [],
    }));
  } catch {
    // The message says why it cannot be read.
  }
  return { path, includes, missing: [], problems: [{ path, message }] };
}
