// The package as a stranger gets it: packed from the sources, and installed into another project.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { createMessageConnection } from 'vscode-jsonrpc/node';
import { requireProgram, skipOrFail } from '../support/programs.ts';
import { finished, REPOSITORY, temporaryDirectory, writeProject } from '../support/project.ts';
import { ONE_UNUSED, writeScript } from './samples.ts';

test(
  'the tarball installs with no compiler, and check, serve and dashboard work',
  { timeout: 240_000 },
  async (context) => {
    const npm = requireProgram(context, 'npm');
    const sources = temporaryDirectory();
    const isSource = (path: string) => !['node_modules', 'dist', '.git'].includes(relative(REPOSITORY, path));
    cpSync(REPOSITORY, sources, { recursive: true, filter: isSource });
    symlinkSync(join(REPOSITORY, 'node_modules'), join(sources, 'node_modules'));
    const packed = temporaryDirectory();
    const pack = await finished(spawn(npm, ['pack', '--pack-destination', packed], { cwd: sources }));
    expect(pack.status, pack.stderr).toBe(0);
    // pre-commit takes all of this output for the tarball's name.
    expect(readdirSync(packed)).toEqual([pack.stdout.trim()]);

    const consumer = writeProject({ 'package.json': '{"private": true}' }, { database: false });
    for (const name of ['cc', 'c++', 'gcc', 'g++', 'make']) {
      writeScript(consumer, `traps/${name}`, `touch "${consumer.path('compiled')}"; exit 1`);
    }
    const install = await finished(
      spawn(npm, ['install', '--prefer-offline', '--no-audit', '--no-fund', join(packed, readdirSync(packed)[0])], {
        cwd: consumer.root,
        env: { ...process.env, PATH: `${consumer.path('traps')}${delimiter}${process.env.PATH}` },
      }),
    );
    if (/ENOTFOUND|EAI_AGAIN|ENETUNREACH/.test(install.stderr)) skipOrFail(context, 'the npm registry is out of reach');
    expect(install.status, install.stderr).toBe(0);
    expect(existsSync(consumer.path('compiled'))).toBe(false);

    const project = writeProject(ONE_UNUSED);
    const start = (...args: string[]) => {
      const child = spawn(consumer.path('node_modules/.bin/inclean'), args, { cwd: project.root, env: project.env });
      onTestFinished(() => void child.kill());
      return child;
    };

    expect(await finished(start('check'))).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('"spare.h" is not used'),
    });

    const server = start('serve', '--stdio', '--ignore-header', 'spare\\.h');
    const connection = createMessageConnection(server.stdout, server.stdin);
    connection.listen();
    const rootUri = pathToFileURL(project.root).href;
    await connection.sendRequest('initialize', { processId: null, rootUri, capabilities: {} });
    expect(await connection.sendRequest('inclean/verdicts', { path: project.path('main.cpp') })).toMatchObject({
      includes: [{ status: 'kept', reason: 'ignored' }, { status: 'used' }],
    });
    server.stdin.end();
    await once(server, 'exit');
    connection.dispose();

    const dashboard = start('dashboard', '--browser', '--no-open');
    const [url] = await once(createInterface(dashboard.stdout), 'line');
    expect(new URL(url).hostname).toBe('127.0.0.1');
    const page = await fetch(url);
    expect(page.status).toBe(200);
    expect(await page.text()).toContain('<title>inclean');
    dashboard.kill('SIGINT');
    expect(await once(dashboard, 'exit')).toEqual([0, null]);
  },
);
