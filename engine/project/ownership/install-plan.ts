// What a build system says that it installs.
export interface InstallPlan {
  /** As a user knows it, such as `CMake`. */
  system: string;
  /** Absolute, with symbolic links resolved. */
  files: string[];
  /** Folders that are installed whole. `takes` gets the path of a file below one. */
  folders: { path: string; takes(file: string): boolean }[];
  installsProgram: boolean;
  installsLibrary: boolean;
  /** Some list of headers could not be read to its end. */
  isPartial: boolean;
}

export function emptyPlan(system: string): InstallPlan {
  return { system, files: [], folders: [], installsProgram: false, installsLibrary: false, isPartial: false };
}
