// The only flags of a project that ever reach a compiler. Each changes the predefined macros or the search path.
// None can load a plugin, name a program or a specs file, or write a file.

const FEATURES = [
  'exceptions|cxx-exceptions|rtti|threadsafe-statics|sized-deallocation|aligned-new|char8_t|coroutines|concepts',
  'pic|PIC|pie|PIE|openmp|openmp-simd|openacc|freestanding|hosted|inline|gnu89-inline|blocks|objc-arc',
  'signed-char|unsigned-char|short-wchar|short-enums|ms-extensions|ms-compatibility|declspec',
  'fast-math|finite-math-only|math-errno|stack-protector(?:-all|-strong)?|experimental-library',
].join('|');

const VALUE = '[\\w+][\\w.,+-]*';

const HARMLESS = new RegExp(
  `^(?:${[
    `-std=[\\w+:]+|-ansi|-stdlib=${VALUE}`,
    '-O(?:\\d|s|z|g|fast)?|-pthread|-undef',
    '-nostdinc(?:\\+\\+)?|-nostdlibinc|-nobuiltininc',
    `--target=${VALUE}|-arch (?!sm_|compute_|native|all)\\w+`,
    `-f(?:no-)?(?:${FEATURES})`,
    `-f(?:no-)?(?:sanitize|cf-protection|ms-compatibility-version|msc-version|gnuc-version|openmp)=${VALUE}`,
    `-m(?!llvm|mlir|odule|ain-file|ultilib|ulti-lib)\\w[\\w.+-]*(?:=${VALUE})?`,
  ].join('|')})$`,
);

export function isHarmless(flag: string): boolean {
  return HARMLESS.test(flag);
}
