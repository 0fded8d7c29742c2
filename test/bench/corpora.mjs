// Real code from Debian 12's binary packages, with one compile command for all its files.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compiles } from './compiler.mjs';
import { install, mapParallel, shell } from './tools.mjs';

const QT = '/usr/include/x86_64-linux-gnu/qt5';

export const CORPORA = {
  gtest: {
    packages: 'googletest',
    layOut: `cp -r /usr/src/googletest/google{test,mock} .
      rm googletest/src/gtest-all.cc googlemock/src/gmock-all.cc google*/test/*_all_test.cc`,
    command: 'g++ -std=c++17 -Igoogletest/include -Igoogletest -Igooglemock/include -Igooglemock',
    sources: 'ls google*/src/*.cc googletest/{samples,test}/*.cc',
    edited: 'googletest/src/gtest.cc',
  },
  gold: {
    packages: 'binutils-source bison zlib1g-dev',
    layOut: `tar xf /usr/src/binutils/binutils-*.tar.xz --strip-components=1 --wildcards '*/gold' '*/elfcpp' '*/include' \\
        '*/config*' '*/install-sh' '*/missing' '*/bfd/version.m4' '*/bfd/warning.m4' '*/bfd/development.sh' '*/depcomp' '*/ylwrap'
      cd gold && ./configure --disable-nls && bison -d -o yyscript.c yyscript.y`,
    command:
      'g++ -std=gnu++17 -DHAVE_CONFIG_H -DLOCALEDIR="l" -DBINDIR="b" -DTOOLBINDIR="t" -DTOOLLIBDIR="t" -Igold -Iinclude -Ielfcpp',
    sources: 'ls gold/*.cc',
    edited: 'gold/layout.cc',
  },
  ovs: {
    packages: 'openvswitch-source autoconf automake libtool',
    layOut: `tar xf /usr/src/openvswitch/openvswitch.tar.gz --strip-components=1
      [ -x configure ] || ./boot.sh
      ./configure --disable-ssl --disable-libcapng --disable-afxdp
      echo 'built-sources: $(BUILT_SOURCES)' | make -f Makefile -f - built-sources`,
    command: 'gcc -std=gnu11 -DHAVE_CONFIG_H -I. -Iinclude -Ilib',
    sources: 'ls lib/*.c ofproto/*.c',
  },
  qt: {
    packages: 'qtbase5-examples qtbase5-dev',
    layOut: `cp -r /usr/lib/x86_64-linux-gnu/qt5/examples/widgets/{graphicsview,itemviews} .
      find . -type f ! -name '*.cpp' ! -name '*.h' -delete`,
    command: `g++ -std=c++17 -fPIC -DQT_WIDGETS_LIB -DQT_GUI_LIB -DQT_CORE_LIB ${['', 'QtCore', 'QtGui', 'QtWidgets'].map((name) => `-isystem ${QT}/${name}`).join(' ')}`,
    sources: "find . -name '*.cpp' | sort",
  },
  llvm: {
    packages: 'llvm-22-examples llvm-22-dev',
    layOut: `cp -r /usr/share/doc/llvm-22-examples/examples .
      find . -name '*.gz' -exec gunzip {} +
      mkdir include && cp -rL /usr/include/llvm-22/llvm /usr/include/llvm-c-22/llvm-c include/`,
    command: 'g++ -std=c++17 -fno-rtti -Iinclude',
    sources: "find examples -name '*.cpp' | sort",
  },
};

/** Fills an empty folder. Only the files that compile are in the database. */
export async function layOutCorpus({ packages, layOut, command, sources }, root) {
  await install(packages);
  await shell(layOut, root);
  const flags = command.split(' ');
  const files = (await shell(sources, root))
    .trim()
    .split('\n')
    .map((file) => join(root, file));
  const sound = await mapParallel(files, (file) => compiles({ directory: root, file, flags }));
  const entries = files
    .filter((_, index) => sound[index])
    .map((file) => ({ directory: root, file, arguments: [...flags, '-c', file] }));
  writeFileSync(join(root, 'compile_commands.json'), JSON.stringify(entries));
}
