import { extname } from 'node:path';
import type { Language } from './types.ts';

const SOURCE_LANGUAGES = new Map<string, Language>([
  ['.c', 'c'],
  ['.m', 'objective-c'],
  ['.mm', 'objective-c++'],
  ...['.cc', '.cp', '.cpp', '.cxx', '.c++', '.cu', '.hip', '.cppm', '.ccm', '.cxxm', '.c++m', '.ixx'].map(
    (extension): [string, Language] => [extension, 'c++'],
  ),
]);

const CXX_HEADER = /\.(?:H|[hH](?:[hH]|[pP]{1,2}|[xX]{2}|\+\+)|cuh|ipp|tpp|txx|tcc|inl)$/;

/** The language that a source file's name gives it. Undefined for a header or anything else. */
export function sourceLanguageOf(path: string): Language | undefined {
  const extension = extname(path);
  if (extension === '.C') return 'c++';
  if (extension === '.M') return 'objective-c++';
  return SOURCE_LANGUAGES.get(extension.toLowerCase());
}

/** As `sourceLanguageOf`, and also for headers that can only be C++. `.h` says nothing. */
export function languageOfName(path: string): Language | undefined {
  return sourceLanguageOf(path) ?? (CXX_HEADER.test(path) ? 'c++' : undefined);
}

export function isHeaderName(path: string): boolean {
  return path.endsWith('.h') || CXX_HEADER.test(path);
}

export function isCxx(language: Language): boolean {
  return language.endsWith('++');
}

/** The language that `-x` names. Undefined for one that is not ours, such as assembly. */
export function languageOfOption(name: string): Language | undefined {
  const base = name.replace(/-(?:system-header|user-header|header|module)$/, '');
  if (base === 'cu' || base === 'cuda' || base === 'hip') return 'c++';
  return base === 'c' || base === 'c++' || base === 'objective-c' || base === 'objective-c++' ? base : undefined;
}
