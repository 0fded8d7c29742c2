import { expect, test } from 'vitest';
import { headersOfSymbol, mappedHeaderOf } from '../../engine/analysis/5-providers/mapped-header.ts';
import { writeProject, type Files } from '../support/project.ts';
import { loadCommand } from './helpers.ts';

async function mappingsOf(files: Files) {
  const { project, at } = await loadCommand('cc m.c', files, { mappingFiles: [Object.keys(files)[0]] });
  return project.optionsFor(at('m.c')).mappings;
}

test.for([
  '[{"symbol": ["X", "full", "<x.h>", "public"]}, {"symbol": ["X", "fwd-decl", "<xfwd.h>", "public"]}]',
  '- symbol: [X, full, <x.h>, public]\n- symbol: [X, fwd-decl, <xfwd.h>, public]',
])('a fwd-decl line serves only where no definition is needed: %s', async (text) => {
  const mappings = await mappingsOf({ 'a.imp': text });
  expect(headersOfSymbol(mappings, 'X', true)).toEqual(['<x.h>']);
  expect(headersOfSymbol(mappings, 'X', false)).toEqual(['<xfwd.h>', '<x.h>']);
});

test('an include has a visibility, not a kind of use', async () => {
  await expect(mappingsOf({ 'a.imp': '[{include: ["<a>", full, "<b>", public]}]' })).rejects.toThrow(
    'must be one of private, public',
  );
});

test.for([String.raw`<\2/\1.h>`, String.raw`<\g<2>/\g<1>.h>`, '<$2/$1.h>'])('groups go into %s', async (target) => {
  const [mapping] = await mappingsOf({ 'a.imp': `[{include: ['@<(.)/(.)>', private, '${target}', public]}]` });
  const headers = ['<a/b>', '<ab>'].map((written) => mapping.kind === 'include' && mappedHeaderOf(mapping, written));
  expect(headers).toEqual(['<b/a.h>', undefined]);
});

test('groups are followed through private headers, though they lead on for ever', async () => {
  const mappings = await mappingsOf({
    'a.imp': String.raw`[
      {symbol: [X, full, '<bits/x.h>', private]},
      {include: ['@<bits/(.*)>', private, '<\1>', public]},
      {include: ['@<(loop.*)>', private, '<\1p>', private]}]`,
  });
  expect(headersOfSymbol(mappings, 'X', true)).toEqual(['<x.h>']);
});

test('a ref is looked for in the working folder, then beside the files that led to it', async () => {
  const symbol = (name: string) => `{symbol: [X, full, <${name}>, public]}`;
  const mappings = await mappingsOf({
    'tools/top.imp': '[{ref: a.imp}, {ref: tools/more/b.imp}]',
    'a.imp': `[${symbol('cwd')}]`,
    'tools/a.imp': `[${symbol('hidden')}]`,
    'tools/more/b.imp': '[{ref: c.imp}, {ref: d.imp}]',
    'tools/c.imp': `[${symbol('outer')}]`,
    'tools/more/d.imp': `[${symbol('beside')}]`,
  });
  expect(headersOfSymbol(mappings, 'X', true)).toEqual(['<cwd>', '<outer>', '<beside>']);
});

test('the header that a back-reference names provides the symbol', async () => {
  const project = writeProject({
    'lib/detail/w.h': '#pragma once\nstruct W {};\n',
    'lib/w.h': '#pragma once\n#include <lib/detail/w.h>\nstruct X {};\n',
    'm.cpp': '#include <lib/w.h>\nW w;\n',
    'a.imp': String.raw`[{"include": ["@<lib/detail/(.*)>", "private", "<lib/\\1>", "public"]}]`,
  });
  expect((await project.run(['why', 'm.cpp', '--mapping-file', 'a.imp'])).stdout).toContain('<lib/w.h> is used');
});
