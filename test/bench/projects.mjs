// Real projects from Debian 12's source packages, configured by their own build systems.
import { existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { install, outputOf, run, shell, withFolder } from './tools.mjs';

const CMAKE = 'cmake -G Ninja -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -Wno-dev';
const cmake = (options) => `${CMAKE} -B build ${options}`;
const make = (words) => `mkdir -p build && bear --output build/compile_commands.json -- make -j"$(nproc)" ${words}`;

const windows = (options) => ({
  packages: 'g++-mingw-w64-x86-64-posix',
  options: `-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc -DCMAKE_CXX_COMPILER=x86_64-w64-mingw32-g++ ${options}`,
});
const libcxx = (options) => ({
  packages: 'clang-22 libc++-22-dev libc++abi-22-dev',
  options: `-DCMAKE_C_COMPILER=clang-22 -DCMAKE_CXX_COMPILER=clang++-22 -DCMAKE_CXX_FLAGS=-stdlib=libc++ ${options}`,
});
const LEAN_ZEROMQ = '-D{BUILD_STATIC,WITH_DOCS,WITH_PERF_TOOL}=OFF';

/** `otherBuilds` are CMake configurations of the same tree, which inclean is never shown. */
export const PROJECTS = {
  tmux: {
    source: 'tmux',
    packages: 'libevent-dev libncurses-dev bison',
    configure: `./configure && ${make('CFLAGS=-O0')}`,
  },
  git: {
    source: 'git',
    packages: 'zlib1g-dev',
    configure: make('git CFLAGS=-O0 NO_OPENSSL=1 NO_CURL=1 NO_EXPAT=1 NO_GETTEXT=1'),
  },
  curl: {
    source: 'curl',
    packages: 'libssl-dev zlib1g-dev',
    configure: cmake('-DBUILD_TESTING=OFF'),
    otherBuilds: {
      debug: { options: '-DENABLE_DEBUG=ON -DBUILD_TESTING=ON' },
      windows: windows(
        '-DCURL_USE_SCHANNEL=ON -D{BUILD_TESTING,CURL_USE_LIBSSH2,CURL_USE_LIBPSL,USE_LIBIDN2,CURL_ZLIB}=OFF',
      ),
    },
  },
  zeromq: {
    source: 'zeromq3',
    configure: cmake(`${LEAN_ZEROMQ} -DBUILD_TESTS=OFF`),
    otherBuilds: {
      libcxx: libcxx(`${LEAN_ZEROMQ} -DBUILD_TESTS=ON -DPOLLER=poll -DENABLE_DRAFTS=ON`),
      windows: windows(
        `${LEAN_ZEROMQ} -D{BUILD_TESTS,WITH_TLS,WITH_LIBBSD}=OFF -DZMQ_WIN32_WINNT=0x0A00 -DZMQ_CV_IMPL=win32api -DPOLLER=select`,
      ),
    },
  },
  exiv2: {
    source: 'exiv2',
    packages: 'libexpat1-dev zlib1g-dev',
    configure: cmake('-DEXIV2_BUILD_SAMPLES=OFF'),
    otherBuilds: { samples: { options: '-DEXIV2_BUILD_SAMPLES=ON -DEXIV2_ENABLE_VIDEO=ON' } },
  },
  capnproto: { source: 'capnproto', configure: cmake('-DBUILD_TESTING=OFF -DWITH_OPENSSL=OFF') },
  abseil: {
    source: 'abseil',
    configure: cmake('-DCMAKE_CXX_STANDARD=17'),
    otherBuilds: { libcxx: libcxx('-DCMAKE_CXX_STANDARD=17') },
  },
};

/** Fills an empty folder. The link to the database comes last, and marks the folder as complete. */
export async function layOutProject({ source, packages = '', configure }, root) {
  await install(`dpkg-dev git cmake ninja-build bear pkg-config ${packages}`.trim());
  await withFolder(async (downloads) => {
    const { status, stderr } = await run(['apt-get', 'source', source], { cwd: downloads });
    if (status !== 0) throw new Error(`apt-get source ${source} failed. It needs a deb-src entry.\n${stderr}`);
    await outputOf(['bash', '-ec', 'cp -a "$0"/*/. . && rm -rf debian .pc', downloads], root);
  });
  await shell(configure, root);
  // Generated files are committed too, so that an edit to one shows in the patch.
  await shell(
    `git init --quiet
    find . -type f ! -path './.git/*' ! -name '*.o' ! -name '*.a' -size -4M -print0 | xargs -0 git add --force
    git -c user.name=benchmark -c user.email=benchmark@localhost commit --quiet --message original`,
    root,
  );
  symlinkSync('build/compile_commands.json', join(root, 'compile_commands.json'));
}

/** The kernel's `defconfig`. Its database comes from a dry run of make, which spares building it. */
export async function layOutKernel(root) {
  await install('linux-source-6.1 flex bison bc libelf-dev libssl-dev');
  await shell(
    'tar xf /usr/src/linux-source-6.1.tar.xz --strip-components=1 && make -j"$(nproc)" defconfig prepare',
    root,
  );
  const { stdout } = await run(['make', '-n', '-k', '-i', 'V=1', 'vmlinux'], { cwd: root });
  const entries = new Map();
  for (const [command, file] of stdout.matchAll(/\bgcc -Wp,-MMD[^;\n]* -c -o \S+\.o (\S+\.c)\b/g)) {
    // Each command is also echoed and logged, with its quotes escaped.
    if (!existsSync(join(root, file)) || command.includes("'\\''")) continue;
    entries.set(file, { directory: root, file, command: command.replace(/-Wp,-MMD,\S+ /, '') });
  }
  if (entries.size === 0) throw new Error("The kernel's make named no compile command");
  writeFileSync(join(root, 'compile_commands.json'), JSON.stringify([...entries.values()]));
}

/** Gives the names of the project's other builds. Each is in `root@NAME`, and is configured there if it is not yet. */
export async function configureOtherBuilds({ otherBuilds = {}, root }) {
  for (const [name, { packages, options }] of Object.entries(otherBuilds)) {
    await install(`cmake ninja-build ${packages ?? ''}`.trim());
    if (existsSync(join(`${root}@${name}`, 'compile_commands.json'))) continue;
    await outputOf(['bash', '-ec', `${CMAKE} -S . -B "$0" ${options}`, `${root}@${name}`], root);
  }
  return Object.keys(otherBuilds);
}
