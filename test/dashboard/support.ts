import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { finished, type Files, type RunSettings, type TestProject } from '../support/project.ts';

/** One include of each status in main.cpp. */
export const SHOP: Files = {
  'app/main.cpp': [
    '#include "lib/basket.h"',
    '#include "lib/spare.h"',
    '#include "lib/trace.h" // IWYU pragma: keep',
    '#include "lib/extra.h" // IWYU pragma: export',
    '#include <stddef.h>',
    '',
    'int main() {',
    '  Basket basket;',
    '  Price price = basket.total;',
    '  return price.cents;',
    '}',
    '',
  ].join('\n'),
  'lib/basket.h': '#pragma once\n#include "lib/price.h"\nstruct Basket { Price total; };\n',
  'lib/price.h': '#pragma once\nstruct Price { int cents; };\n',
  'lib/spare.h': '#pragma once\nstruct Spare {};\n// Three lines.\n',
  'lib/trace.h': '#pragma once\nvoid trace();\n',
  'lib/extra.h': '#pragma once\nstruct Extra {};\n',
};

/** Starts `inclean dashboard`, waits for its address, and stops it when the test ends. */
export async function startDashboard(project: TestProject, args = ['--browser', '--no-open'], settings?: RunSettings) {
  const child = project.start(['dashboard', ...args], settings);
  const ended = finished(child);
  const stop = () => (child.kill('SIGTERM'), ended);
  onTestFinished(async () => void (await stop()));
  const [url] = await Promise.race([
    once(createInterface(child.stdout), 'line') as Promise<string[]>,
    ended.then(({ stderr }) => Promise.reject(new Error(`the dashboard ended: ${stderr}`))),
  ]);
  return { url, stop };
}
