export const ExitCode = { ok: 0, findings: 1, failed: 2 } as const;

export type ExitCode = (typeof ExitCode)[keyof typeof ExitCode];
