// Most runs need none of these. They are required rather than imported because `Project.optionsFor`, which may be
// the first to meet a configuration file, is synchronous.
import { createRequire } from 'node:module';
import type * as Jsonc from 'jsonc-parser';
import type Picomatch from 'picomatch';
import type * as Yaml from 'yaml';

const load = createRequire(import.meta.url);

export const jsonc = (): typeof Jsonc => load('jsonc-parser');
export const picomatch = (): typeof Picomatch => load('picomatch');
export const yaml = (): typeof Yaml => load('yaml');
