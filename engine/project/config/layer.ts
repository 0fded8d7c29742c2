// What every kind of configuration file is read into.
import type { FlagEdit } from '../commands/edit-flags.ts';

/** A later layer's switches replace an earlier one's, and its lists add to them. */
export interface FileSettings {
  unused?: boolean;
  missing?: boolean;
  stdlib?: boolean;
  system?: boolean;
  public?: boolean;
  /** Infinity for `all`. */
  maxRepairs?: number;
  forwardDeclare?: boolean;
  /** These four overrule what inclean works out about a file. */
  generated?: boolean;
  vendored?: boolean;
  publicHeader?: boolean;
  configurationHeader?: boolean;
  excluded?: boolean;
  keepIncludes?: boolean;
  ignoreHeaders?: string[];
  quotedHeaders?: string[];
  angledHeaders?: string[];
  /** Absolute. */
  mappingFiles?: string[];
  flags?: FlagEdit;
}

export interface Layer {
  /** The configuration file; absent for the command line. */
  origin?: string;
  /** Absent when the layer applies to every file below its configuration file. */
  appliesTo?: (path: string) => boolean;
  settings: FileSettings;
  /** The folder of a database for just the files that the layer applies to. */
  buildDirectory?: string;
}

export interface ProjectSettings {
  root?: string;
  /** False turns the search for a database off. */
  buildDirectory?: string | false;
  /** The other builds, where several are listed. */
  moreBuildDirectories?: string[];
  jobs?: number;
  cache?: boolean;
  queryDrivers?: string[];
}

export interface ConfigurationFile {
  layers: Layer[];
  project: ProjectSettings;
}
