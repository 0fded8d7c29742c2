// Builds dist/ for `npm ci`, `npm pack` and an install from git.
//
// To install from git, npm runs a second `npm install` in a temporary clone. With `--global` that one inherits the
// flag: it installs no dependencies, and links the clone into the global folder. Both are put right here.
// It also moves aside whatever is being unpacked there, which is why package.json has `bundleDependencies`: npm
// finishes a package with a bundle before it unpacks any of its dependencies.
import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { _PACOTE_NO_PREPARE_: inGitClone, npm_config_global_prefix: prefix, npm_package_name: name } = process.env;

/** The clone is about to be deleted, and the package would be unpacked into it through the link. */
function replaceLinkToClone() {
  const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!existsSync(installed) || !lstatSync(installed).isSymbolicLink()) return;
  if (realpathSync(installed) !== realpathSync('.')) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

/** Without scripts, the optional packages with native code are unpacked even where they cannot be built. */
function installWithoutScripts() {
  const local = ['--global=false', '--location=project', '--prefix=.'];
  const npm = [
    process.env.npm_execpath,
    'ci',
    ...local,
    '--include=dev',
    '--include=optional',
    '--ignore-scripts',
    '--no-audit',
  ];
  execFileSync(process.execPath, npm, { stdio: 'inherit' });
}

if (inGitClone && prefix) replaceLinkToClone();
// The build needs the grammar's WebAssembly file. npm drops that package when its native code fails to install.
if (!existsSync('node_modules/tree-sitter-cpp')) installWithoutScripts();
await import('./build.mjs');
