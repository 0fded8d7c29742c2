// The page in Chromium, against the real host and engine.
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startHost } from '../../desktop/host/host.ts';
import type { ProjectGraph } from '../../protocol/graph.ts';
import type { PlanFixResult } from '../../protocol/methods.ts';
import { STATUS_COLOURS } from '../../protocol/palette.ts';
import { graphOf, kernelSketch, pathOf, reachOf } from '../graph/sketch.ts';
import { describeWith, findProgram } from '../support/programs.ts';
import { REPOSITORY, writeProject, type Files, type ProjectSettings } from '../support/project.ts';
import { SHOP, startDashboard } from './support.ts';

const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const PATIENCE_MS = 30_000;

const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: PATIENCE_MS });
const card = (page: Page, name: string) =>
  page.locator('.card.include', { has: page.getByText(name, { exact: true }).and(page.locator('.name')) }).first();
const panelText = (page: Page) => page.locator('.panel').innerText();
const rgb = (hex: string) => `rgb(${[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)).join(', ')})`;
const rows = (page: Page) =>
  page.locator('tbody tr').evaluateAll((all) => all.map((row) => row.innerText.replace(/\s+/g, ' ').trim()));

describeWith(['chromium'], 'the dashboard page', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findProgram('chromium'), args: QUIET_FLAGS });
  });
  afterAll(() => browser?.close());

  async function open(files: Files, path?: string, settings?: ProjectSettings, flags: string[] = []) {
    const project = writeProject(files, settings);
    const { url, stop } = await startDashboard(project, [...(path ? [path] : []), ...flags, '--browser', '--no-open']);
    const page = await visit(url);
    await page.locator('.activity:not([data-state="busy"])').waitFor();
    return { project, page, stop };
  }

  /** The real host, before a stand-in for the engine that answers with this graph. */
  async function openGraph(graph?: ProjectGraph) {
    const standIn = fileURLToPath(new URL('engine-stand-in.mjs', import.meta.url));
    const folder = writeProject({ node: `#!/bin/sh\nexec "${process.execPath}" "${standIn}"\n`, requests: '' });
    chmodSync(folder.path('node'), 0o755);
    if (graph) folder.write({ 'graph.json': JSON.stringify(graph) });
    const dist = join(REPOSITORY, 'dist');
    const host = await startHost({ node: folder.path('node'), dist, cwd: folder.root, serveArguments: [] });
    onTestFinished(() => host.close());
    const page = await visit(host.url);
    if (graph) await page.locator('.leaf').first().waitFor();
    const requests = () =>
      folder
        .read('requests')
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line));
    return { page, requests, folder };
  }

  /** Every test also checks that the page raised no error and asked nothing of any other address. */
  async function visit(url: string) {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, reducedMotion: 'reduce' });
    const complaints: string[] = [];
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('pageerror', (error) => complaints.push(String(error)));
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    page.on('request', (request) => request.url().includes(new URL(url).host) || complaints.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(complaints).toEqual([]);
    });
    await page.goto(url);
    return page;
  }

  test('gives each status a colour and a symbol of its own, in light and dark', async () => {
    const { page } = await open(SHOP, 'app/main.cpp');
    const statuses = {
      'lib/basket.h': 'used',
      'lib/spare.h': 'unused',
      'lib/trace.h': 'kept',
      'lib/extra.h': 'exported',
    } as const;
    const symbols = new Set();
    for (const theme of ['light', 'dark'] as const) {
      for (const [name, status] of Object.entries(statuses)) {
        const fill = await card(page, name)
          .locator('.badge circle')
          .evaluate((circle) => getComputedStyle(circle).fill);
        expect(fill, `${name} in ${theme}`).toBe(rgb(STATUS_COLOURS[status][theme]));
        symbols.add(await card(page, name).locator('.badge path').getAttribute('d'));
      }
      await page.getByRole('button', { name: 'Light or dark' }).click();
    }
    expect(symbols.size).toBe(4);
    const dashes = (status: string) =>
      page
        .locator(`.link[data-status="${status}"] .line`)
        .first()
        .evaluate((line) => getComputedStyle(line).strokeDasharray);
    expect([await dashes('used'), await dashes('missing')]).toEqual(['none', '6px, 4px']);
  });

  test('filters by the legend, and folds system headers and indirect includes', async () => {
    const { page } = await open(SHOP, 'app/main.cpp');
    await page.locator('.legend [data-status="unused"]').first().click();
    expect(await card(page, 'lib/spare.h').count()).toBe(0);
    await page.keyboard.press('2');
    expect(await card(page, 'lib/spare.h').count()).toBe(1);

    expect(await card(page, '<stddef.h>').count()).toBe(0);
    await page.getByRole('button', { name: '1 system header' }).click();
    expect(await card(page, '<stddef.h>').getAttribute('aria-label')).toBe('<stddef.h>, kept · stdlib');

    const indirect = page.getByRole('button', { name: /^lib\/price.h, used/ });
    expect(await indirect.count()).toBe(1);
    await card(page, 'lib/basket.h').locator('.toggle').click();
    expect(await indirect.count()).toBe(0);
  });

  test('shows the symbols, pragma, includers and chain behind a header or an edge', async () => {
    const { page } = await open(SHOP, 'app/main.cpp');
    await card(page, 'lib/basket.h').click();
    const basket = page.locator('.symbol-entry', { has: page.locator('.symbol-name', { hasText: /^Basket$/ }) });
    expect((await basket.innerText()).replace(/\s+/g, ' ')).toBe(
      'Basket spelled Used at app/main.cpp:8 Basket basket; Declared at lib/basket.h:3 struct Basket { Price total; };',
    );
    expect(await basket.locator('mark').innerText()).toBe('Basket');

    // A hand moves a little between pressing and letting go.
    await card(page, 'lib/trace.h').hover();
    const box = (await card(page, 'lib/trace.h').boundingBox())!;
    await page.mouse.down();
    await page.mouse.move(box.x + box.width / 2 + 2, box.y + box.height / 2);
    await page.mouse.up();
    await eventually(() => panelText(page)).toMatch(
      /kept · pragma[^]*Pragma at\s+app\/main.cpp:3\s+#include "lib\/trace.h" \/\/ IWYU pragma: keep/,
    );

    const end = await page.locator('.card[data-status="missing"]').boundingBox();
    await page.mouse.click(end!.x - 4, end!.y + end!.height / 2);
    const listed = (name: string, part: string) => page.getByRole('region', { name }).locator(part).allInnerTexts();
    await eventually(() => listed('How it arrives', 'li')).toEqual(['app/main.cpp', 'lib/basket.h', 'lib/price.h']);
    expect(await listed('Also included by', '.path')).toEqual(['lib/basket.h:2']);
  });

  test('previews a fix, and writes it only when it is applied', async () => {
    const { page, project } = await open(SHOP, 'app/main.cpp');
    const original = project.read('app/main.cpp');
    await card(page, 'lib/spare.h').click();
    await page.getByRole('button', { name: 'Remove it…' }).click();
    expect(await page.locator('dialog del').innerText()).toMatch(/^2\s*- #include "lib\/spare.h"$/);
    expect(project.read('app/main.cpp')).toBe(original);
    await page.getByRole('button', { name: 'Apply' }).click();
    await card(page, 'lib/spare.h').waitFor({ state: 'detached' });
    expect(project.read('app/main.cpp')).toBe(original.replace('#include "lib/spare.h"\n', ''));

    await page.locator('.card[data-status="missing"]').click();
    await page.getByRole('button', { name: 'Add it…' }).click();
    await page.getByRole('button', { name: 'Apply' }).click();
    await page.locator('.card[data-status="missing"]').waitFor({ state: 'detached' });
    expect(project.read('app/main.cpp')).toContain('#include "lib/price.h"\n');
  });

  test('refuses a previewed fix when the file has changed since', async () => {
    const { page, project } = await open(SHOP);
    await page.getByRole('button', { name: 'Fix all…' }).click();
    await page.locator('dialog del').waitFor();
    expect(await page.locator('dialog footer').innerText()).toContain('Removes 1 include and inserts 0, in 1 file.');
    const edited = `${project.read('app/main.cpp')}// More.\n`;
    project.write({ 'app/main.cpp': edited });
    await page.getByRole('button', { name: 'Apply' }).click();
    await page.getByRole('alert').waitFor();
    expect(project.read('app/main.cpp')).toBe(edited);
  });

  test('fixes only what is ticked, and keeps a finding unticked when its line moves', async () => {
    const other = '#include "lib/spare.h"\n#include "lib/price.h"\n\nint other;\n';
    const { page, project } = await open({ ...SHOP, 'app/other.cpp': other });
    await page.getByRole('checkbox', { name: 'Remove "lib/spare.h" in app/other.cpp:1' }).uncheck();
    project.write({ 'app/other.cpp': `// Moved.\n${other}` });
    expect(await page.getByRole('checkbox', { name: '"lib/spare.h" in app/other.cpp:2' }).isChecked()).toBe(false);
    await page.getByRole('button', { name: 'Fix 2 of 3…' }).click();
    await page.getByRole('button', { name: 'Apply' }).click();
    await eventually(() => rows(page)).toEqual(['"lib/spare.h" in app/other.cpp:2 3']);
    expect(project.read('app/other.cpp')).toBe('// Moved.\n#include "lib/spare.h"\n\nint other;\n');
    expect(project.read('app/main.cpp')).not.toMatch(/spare.h|price.h/);
    expect(await page.getByRole('button', { name: 'Fix 0 of 1…' }).isDisabled()).toBe(true);
  });

  test('draws foreign and public files apart, and says why each is so and why an include is kept', async () => {
    const graph = graphOf({
      'main.c': [1, 'api/shop.h', 'vendor/zip.h', 'build/config.h', 'own.h', '/usr/stdio.h'],
      'api/shop.h': [1, 'own.h'],
      'vendor/zip.h': [1],
      'build/config.h': [1],
      'own.h': [1],
      '/usr/stdio.h': [1],
    });
    const reasons = { 0: 'public', 3: 'convention', 4: 'relied-on' };
    for (const [edge, reason] of Object.entries(reasons))
      Object.assign(graph.edges[Number(edge)], { status: 'kept', reason });
    const { page } = await openGraph(graph);
    const looks = (selector: string) =>
      page
        .locator(`${selector}[data-look]`)
        .evaluateAll((all) => all.map((it) => `${it.dataset.look} ${it.ariaLabel}`));
    expect(await looks('.leaf')).toEqual([
      'public api/shop.h · public: the build installs it',
      'foreign build/config.h · generated: it is in the build folder',
      'foreign vendor/zip.h · vendored: it is under vendor/',
    ]);
    expect(await page.getByRole('list', { name: 'Key' }).innerText()).toMatch(/public header\s+foreign/);

    await page.keyboard.press('f');
    expect(await page.locator('.card .tag').allTextContents()).toEqual(['public', 'vendored', 'generated']);
    await card(page, 'vendor/zip.h').click();
    expect(await panelText(page)).toContain('zip.h is vendored: it is under vendor/.');
    await page.getByRole('button', { name: 'own.h, kept · public' }).click();
    expect(await panelText(page)).toMatch(/--public[^]*shop.h is public: the build installs it/);
    await page.locator('.evidence[aria-busy="false"]').waitFor({ state: 'attached' });
    // Asked about by name, a public header is judged as the graph does not judge it.
    expect(await panelText(page)).not.toContain('six files rely on it');
    await page.getByRole('button', { name: 'own.h, kept · relied-on' }).click();
    await eventually(() => panelText(page)).toMatch(/--max-repairs[^]*six files rely on it/);
    await page.getByRole('button', { name: 'build/config.h, kept · convention' }).click();
    expect(await panelText(page)).toContain('The project includes it by convention');
  });

  test('ranks forward declarations among the unused includes, each one click from its diff', async () => {
    const { page, requests, folder } = await openGraph(
      graphOf({
        'main.c': [1, 'car.h', '!big.h', '!small.h'],
        'car.h': [1, '~engine.h'],
        'big.h': [900],
        'engine.h': [50],
        'small.h': [2],
      }),
    );
    expect(await rows(page)).toEqual([
      '"big.h" in main.c:2 900',
      '"engine.h" in car.h:1 50',
      '"small.h" in main.c:3 2',
    ]);
    await page.getByRole('button', { name: 'Show the diff for "engine.h"' }).click();
    const path = pathOf('car.h');
    await eventually(requests).toMatchObject([{ paths: [path], forwardDeclare: true, remove: [{ path, line: 1 }] }]);
    await page.getByRole('button', { name: 'Cancel' }).click();
    await eventually(() => requests()[1]).toBe('cancelled');

    await page.getByText('"engine.h"').click();
    expect(await panelText(page)).toMatch(/struct Part;[^]*50 lines and 1 rebuild[^]*Declare instead…/);

    const plan: PlanFixResult = {
      id: 'plan',
      files: [{ path, removed: ['"engine.h"'], inserted: [], declared: ['struct Part;'], edits: [] }],
      declined: [],
      gain: { before: { lines: 954, rebuilds: 4 }, after: { lines: 904, rebuilds: 3 } },
      diff: '--- a/car.h\n+++ b/car.h\n@@ -1,1 +1,1 @@\n-#include "engine.h"\n+struct Part;\n',
    };
    folder.write({ 'plan.json': JSON.stringify(plan) });
    await page.getByRole('button', { name: 'Declare instead…' }).click();
    expect(await page.locator('dialog ins').innerText()).toContain('+ struct Part;');
    expect(await page.locator('dialog footer').innerText()).toMatch(
      /with 1 forward declaration, in 1 file.\s+Lines read: 954 → 904. Rebuilds: 4 → 3./,
    );
  });

  test('shows a part of a kernel at a time, and unticks a whole folder of it', async () => {
    const sketch = kernelSketch();
    const graph = graphOf(sketch, { reaches: [reachOf(sketch, 'fs/part6/unit0.c')] });
    const findings = graph.edges.filter((edge) => edge.status === 'unused' || edge.forwardDeclaration);
    expect([graph.files.length >= 7200, findings.length > 4500]).toEqual([true, true]);
    const { page, requests } = await openGraph(graph);
    const elements = () => page.evaluate(() => document.querySelectorAll('*').length);
    expect(await elements()).toBeLessThan(10_000);

    await page.getByPlaceholder('Filter by').fill('drivers/');
    await page.locator('thead input').uncheck();
    await page.locator('.actions .primary').click();
    const rest = findings.filter((edge) => !graph.files[edge.from].path.includes('drivers/'));
    await eventually(() => requests()[0]?.remove).toEqual(
      rest.map(({ from, line }) => ({ path: graph.files[from].path, line })),
    );

    // Every source file includes this one.
    await page.keyboard.press('Escape');
    await page.getByPlaceholder('Find a file').fill('base649');
    await page.keyboard.press('Enter');
    await page.locator('.card.fold', { hasText: /2,\d+ more used/ }).dispatchEvent('click');
    expect(await page.locator('.card.includer').count()).toBeGreaterThan(100);
    expect(await elements()).toBeLessThan(10_000);
  });

  test('says how long the analysis will still take', async () => {
    const { page } = await openGraph();
    await eventually(() => page.locator('.notice').innerText()).toMatch(/Checking \d+ of 9000 · about \d+ min left/);
  });

  test('refreshes when a file changes, and keeps the selection', async () => {
    const { page, project } = await open(SHOP, 'app/main.cpp');
    await card(page, 'lib/spare.h').click();
    project.write({ 'app/main.cpp': `// A new first line.\n${project.read('app/main.cpp')}Spare spare;\n` });
    await eventually(() => card(page, 'lib/spare.h').getAttribute('data-status')).toBe('used');
    await eventually(() => panelText(page)).toMatch(/app\/main.cpp:3[^]*Spare spare;/);
  });

  test('shows the project as folders that unfold, with its cycles and sortable costs', async () => {
    const { page } = await open({
      ...SHOP,
      'app/other.cpp': '#include "lib/spare.h"\n#include "loop/a.h"\nA a;\n',
      'loop/a.h': '#pragma once\nstruct A {};\n#include "loop/b.h" // IWYU pragma: keep\n',
      'loop/b.h':
        '#pragma once\n#include "loop/a.h"\n#include "lib/spare.h" // IWYU pragma: keep\nstruct B { A a; };\n',
    });
    const leaves = () => page.locator('.leaf .name').allTextContents();
    await page.getByRole('button', { name: 'Fold lib/' }).locator('text').dispatchEvent('click');
    expect(await leaves()).toEqual(['main.cpp', 'other.cpp', 'lib/', 'a.h', 'b.h']);
    await page.locator('.leaf.folder').click();
    expect(await leaves()).toContain('basket.h');
    expect(
      await page
        .getByRole('button', { name: /include cycle$/ })
        .locator('.name')
        .allTextContents(),
    ).toEqual(['a.h', 'b.h']);

    const costs = ['"lib/spare.h" in app/main.cpp:2 3', '"lib/spare.h" in app/other.cpp:1 0'];
    expect(await rows(page)).toEqual(costs);
    await page.getByRole('button', { name: 'Lines saved' }).click();
    expect(await rows(page)).toEqual(costs.toReversed());
    await page.getByRole('tab', { name: 'Rebuilds' }).click();
    expect((await rows(page))[0]).toBe('spare.h lib/ 3 2');
    await page.getByRole('tab', { name: 'Cycles' }).click();
    expect(await page.locator('.cycle li').allInnerTexts()).toEqual(['loop/a.h', 'loop/b.h', 'loop/a.h']);
  });

  test('can be searched, walked, zoomed and retraced from the keyboard', async () => {
    const { page } = await open(SHOP);
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press('/', 'm', 'a', 'i', 'Enter');
    expect(await page.title()).toBe('main.cpp – inclean');
    await press('ArrowDown', 'ArrowDown', 'ArrowRight');
    expect(await page.locator('.card.selected').getAttribute('aria-label')).toMatch(/^lib\/price.h, used/);
    await press('Enter');
    expect(await page.title()).toBe('price.h – inclean');
    await press('[');
    await eventually(() => page.title()).toBe('main.cpp – inclean');

    const root = async () => (await page.locator('.card.root').boundingBox())!;
    const before = await root();
    await press('Shift+ArrowLeft');
    expect((await root()).x).toBeCloseTo(before.x + 90, 0);
    await press('+');
    await eventually(async () => (await root()).width).toBeCloseTo(before.width * 1.4, 0);
    await press(']');
    await eventually(() => page.title()).toBe('price.h – inclean');
  });

  test('keeps file names and source text as text, in the page and in the export', async () => {
    const name = "<img src=x onerror=alert(1)>&'\u0001.h";
    const { page } = await open({
      'main.cpp': `#include "${name}"\nOdd odd; // <img src=y>\n`,
      [name]: '#pragma once\nstruct Odd {}; // </code><img src=z>\n',
    });
    for (const view of ['Project', 'File']) {
      await page.getByRole('button', { name: view, exact: true }).click();
      const download = page.waitForEvent('download');
      await page.getByRole('button', { name: 'Export as SVG' }).click();
      const svg = readFileSync(await (await download).path(), 'utf8');
      const blank = await browser.newPage();
      const parsed = await blank.evaluate((text) => {
        const parsed = new DOMParser().parseFromString(text, 'image/svg+xml');
        const stroke = parsed.querySelector('.link[data-status="used"]')?.getAttribute('stroke');
        return {
          faults: parsed.querySelectorAll('parsererror, img').length,
          text: parsed.documentElement.textContent,
          stroke,
        };
      }, svg);
      await blank.close();
      expect(parsed).toEqual({
        faults: 0,
        text: expect.stringContaining(name.replace('\u0001', '\uFFFD')),
        stroke: rgb(STATUS_COLOURS.used.light),
      });
    }
    await page.locator('.card.include').click();
    await eventually(() => panelText(page)).toMatch(/<img src=y>[^]*<\/code><img src=z>/);
    expect(await page.locator('.panel img, .drawing img').count()).toBe(0);
  });

  test('explains a broken database, recovers when it is mended, and says when the host has gone', async () => {
    const { page, project, stop } = await open({ ...SHOP, 'compile_commands.json': '[{' });
    const notice = () => page.locator('.notice').innerText();
    expect(await notice()).toMatch(/could not be analysed[^]*compile_commands.json/);
    project.write({
      'compile_commands.json': JSON.stringify([
        { directory: project.root, file: 'app/main.cpp', command: 'g++ -I. -c app/main.cpp' },
      ]),
    });
    await eventually(() => rows(page)).toHaveLength(1);
    await stop();
    await eventually(notice).toContain('The dashboard has stopped');
  });

  test('says what to do in a folder with no code, or with a file that is not built', async () => {
    const empty = await open({ 'notes.txt': '' }, undefined, { database: false });
    expect(await empty.page.locator('.notice').innerText()).toContain('compile_commands.json');

    const { page } = await open({ ...SHOP, 'stray.h': '' }, 'stray.h');
    expect(await page.locator('.notice').innerText()).toContain('No compile command builds or includes stray.h');
    await page.getByRole('button', { name: 'Show the project' }).click();
    expect(await rows(page)).toHaveLength(1);
  });
});
