import { describe, expect, test } from 'vitest';
import { writeProject } from '../support/project.ts';
import { connect, LITERALS, messagesOf, type Json, type TestClient } from './client.ts';
import { CLEAN_MAIN, MAIN, SHOP, TILL } from './shop.ts';

const titlesOf = (actions: Json[]) => actions.map(({ title }) => title);
const editOf = async (client: TestClient, action: Json) => (await client.request('codeAction/resolve', action)).edit;

describe('code actions', () => {
  test('remove an include, and are planned only when picked', async () => {
    const client = await connect(writeProject(SHOP));
    await client.open('main.cpp');
    expect(await client.actions('main.cpp', 0)).toEqual([]);
    const actions = await client.actions('main.cpp', 1);
    expect(titlesOf(actions)).toEqual(['Remove "spare.h"', 'Keep "spare.h": mark it with IWYU pragma: keep']);
    expect(actions[0]).not.toHaveProperty('edit');
    const fixed = client.edited('main.cpp', await editOf(client, actions[0]));
    expect(fixed).toBe(CLEAN_MAIN);
    expect(await client.change('main.cpp', fixed)).toEqual([]);
  });

  test('replace an include with what was reached through it', async () => {
    const client = await connect(writeProject(SHOP));
    const diagnostics = await client.open('main.cpp', CLEAN_MAIN.replace('coin.h', 'purse.h').replaceAll('\n', '\r\n'));
    expect(messagesOf(diagnostics)).toEqual(['"purse.h" is not used directly; replace with "coin.h"']);
    const [action] = await client.actions('main.cpp', 0);
    expect(action.title).toBe('Replace "purse.h" with "coin.h"');
    expect(client.edited('main.cpp', await editOf(client, action))).toBe(CLEAN_MAIN.replaceAll('\n', '\r\n'));
  });

  test('repair the files that leaned on a header, open or not', async () => {
    const project = writeProject({ ...SHOP, ...TILL, 'audit.cpp': '#include "till.h"\nint sum = total();\n' });
    const client = await connect(project);
    await client.open('till.h');
    await client.open('audit.cpp', '#include "till.h"\nCoin sum{total()};\n');
    const [action] = await client.actions('till.h', 1);
    expect(action.title).toBe('Remove "coin.h", and repair the files that rely on it');
    const edit = await editOf(client, action);
    expect(edit.documentChanges).toHaveLength(3);
    expect(client.edited('till.h', edit)).toBe('#pragma once\nint total();\n');
    expect(client.edited('till.cpp', edit)).toContain('#include "coin.h"\n');
    expect(client.edited('audit.cpp', edit)).toContain('#include "coin.h"\n');
  });

  test('add a missing include, or fix everything', async () => {
    const client = await connect(writeProject(SHOP), { args: ['--missing'] });
    const code = '\nPurse purse;\nCoin coin;\n';
    await client.open('main.cpp', `#include "purse.h"\n#include "spare.h"\n${code}`);
    const fixAll = 'Fix all includes: remove "spare.h"; include "coin.h"';
    const actions = await client.actions('main.cpp', 4);
    expect(titlesOf(actions)).toEqual(['Include "coin.h"', fixAll]);
    expect(client.edited('main.cpp', await editOf(client, actions[0]))).toBe(
      `#include "coin.h"\n#include "purse.h"\n#include "spare.h"\n${code}`,
    );
    const onSave = await client.actions('main.cpp', 2, ['source.fixAll']);
    expect(onSave).toMatchObject([{ title: fixAll, kind: 'source.fixAll.inclean' }]);
    expect(client.edited('main.cpp', await editOf(client, onSave[0]))).toBe(
      `#include "coin.h"\n#include "purse.h"\n${code}`,
    );
    expect(await client.actions('main.cpp', 4, ['refactor'])).toEqual([]);
  });

  test.for([
    ['main.cpp', '#include "spare.h"\n', '#include "spare.h"  // IWYU pragma: keep\n'],
    ['main.cpp', '#include "spare.h" // für später\n', '#include "spare.h" /* IWYU pragma: keep */ // für später\n'],
    ['main.cpp', '#include \\\n  "spare.h"', '#include \\\n  "spare.h"  // IWYU pragma: keep'],
    ['main.c', '#include "spare.h"\n', '#include "spare.h" /* IWYU pragma: keep */\n'],
  ])('keep an include in %s: %j', async ([name, before, after]) => {
    const client = await connect(writeProject({ 'spare.h': SHOP['spare.h'], [name]: before }));
    expect(await client.open(name)).toHaveLength(1);
    expect(client.edited(name, (await client.actions(name, 0))[1].edit)).toBe(after);
    expect(await client.change(name, after)).toEqual([]);
  });

  test('stay within a file that has no final line end', async () => {
    const client = await connect(writeProject(SHOP));
    await client.open('main.cpp', 'int n;\n#include "spare.h"');
    const edit = await editOf(client, (await client.actions('main.cpp', 1))[0]);
    expect(edit.documentChanges[0].edits.at(-1).range.end).toEqual({ line: 1, character: 18 });
    expect(client.edited('main.cpp', edit).trimEnd()).toBe('int n;');
  });

  test('are refused once the text has changed', async () => {
    const client = await connect(writeProject(SHOP));
    await client.open('main.cpp');
    const [action] = await client.actions('main.cpp', 1);
    await client.change('main.cpp', `// moved\n${MAIN}`);
    await expect(editOf(client, action)).rejects.toMatchObject({
      code: -32803,
      message: expect.stringContaining('changed'),
    });
  });

  test('use a command for a client that cannot resolve', async () => {
    const capabilities = { workspace: { applyEdit: true }, textDocument: { codeAction: LITERALS } };
    const client = await connect(writeProject(SHOP), { capabilities });
    await client.open('main.cpp');
    const [{ command }] = await client.actions('main.cpp', 1);
    for (const applied of [true, false]) {
      const execution = client.ask('workspace/executeCommand', command);
      const { id, params } = await client.waitFor(({ method }) => method === 'workspace/applyEdit');
      expect(client.edited('main.cpp', params.edit)).toBe(CLEAN_MAIN);
      client.send({ id, result: { applied } });
      expect(await client.responseTo(execution)).toMatchObject(
        applied ? { result: null } : { error: { code: -32803 } },
      );
    }
  });

  test('are bare commands for a client that knows no literals', async () => {
    const client = await connect(writeProject(SHOP), { capabilities: { workspace: { applyEdit: true } } });
    expect(client.received[0].result.capabilities.codeActionProvider).toBe(true);
    await client.open('main.cpp');
    const commands = await client.actions('main.cpp', 1);
    const texts = [];
    for (const command of commands) {
      expect(command).toEqual({
        title: expect.any(String),
        command: 'inclean.applyAction',
        arguments: [expect.anything()],
      });
      client.ask('workspace/executeCommand', command);
      const { id, params } = await client.waitFor(({ method }) => method === 'workspace/applyEdit');
      client.send({ id, result: { applied: true } });
      texts.push(client.edited('main.cpp', params.edit));
    }
    expect(texts).toEqual([CLEAN_MAIN, MAIN.replace('"spare.h"', '"spare.h"  // IWYU pragma: keep')]);
  });

  test('carry their edit for a client that can do neither', async () => {
    const client = await connect(writeProject(SHOP), { capabilities: { textDocument: { codeAction: LITERALS } } });
    await client.open('main.cpp');
    const [{ edit }] = await client.actions('main.cpp', 1);
    expect(Object.keys(edit)).toEqual(['changes']);
    expect(client.edited('main.cpp', edit)).toBe(CLEAN_MAIN);
  });
});
