// Finds out what a command's compiler knows before it reads a file: from it, from a stand-in, or from defaults.
import { delimiter, dirname, join } from 'node:path';
import { programName } from '../commands/arguments.ts';
import type { Journal } from '../journal.ts';
import { obtain } from '../../collections.ts';
import { hashOf } from '../hash.ts';
import { isFile, isFolder, realPath } from '../paths.ts';
import type { CompilerChoice, Dialect, Language } from '../types.ts';
import { recallAnswer, storeAnswer } from './answer-cache.ts';
import { changeMacros, CUDA_MACROS, defaultFolders, defaultMacros, msvcMacros, standardMacros } from './defaults.ts';
import { CLANG_OPERATORS, GCC_OPERATORS, MSVC_OPERATORS, withOperators } from './feature-tests.ts';
import { isHarmless } from './harmless-flags.ts';
import { ask, type Answer, type Question } from './query.ts';
import type { Permission, Trust } from './trust.ts';

/** How many compilers run at once. */
const LANES = 4;

export interface BuiltinsRequest {
  /** A bare name, or an absolute path. */
  compiler: string;
  dialect: Dialect;
  language: Language;
  cuda: boolean;
  standard?: string;
  /** Absolute. */
  sysroot?: string;
  flags: string[];
  msvcSwitches: string[];
}

export interface Builtins {
  /** A hash of the macros, the answers and the folders. */
  key: string;
  macros: string;
  featureAnswers: string;
  folders: string[];
  frameworkFolders: string[];
  /** Folders of a toolkit that the driver adds, which are not the standard library's. */
  toolkitFolders: string[];
  choice: CompilerChoice;
}

type Basis = Pick<Builtins, 'macros' | 'featureAnswers' | 'folders' | 'frameworkFolders' | 'choice'>;

export class Compilers {
  private readonly builtins = new Map<string, Promise<Builtins>>();
  private readonly answers = new Map<string, Promise<Answer | undefined>>();
  private readonly lanes: Promise<unknown>[] = Array.from({ length: LANES }, () => Promise.resolve());

  constructor(
    private readonly trust: Trust,
    private readonly cacheFolder: string | undefined,
    private readonly journal: Journal,
  ) {}

  builtinsFor(request: BuiltinsRequest): Promise<Builtins> {
    return obtain(this.builtins, JSON.stringify(request), async () => {
      const basis = request.dialect === 'msvc' ? await this.msvcBasis(request) : await this.basis(request);
      const macros = request.cuda ? changeMacros(basis.macros, CUDA_MACROS) : basis.macros;
      const toolkitFolders = request.cuda || request.dialect === 'nvcc' ? this.cudaFolders(request.compiler) : [];
      this.tell(basis.choice, request.dialect);
      return {
        ...basis,
        macros,
        toolkitFolders,
        key: hashOf([macros, basis.featureAnswers, basis.folders, basis.frameworkFolders]),
      };
    });
  }

  private async basis(request: BuiltinsRequest): Promise<Basis> {
    const { compiler: named, dialect, language, standard, sysroot } = request;
    const permission: Permission =
      dialect === 'gcc' ? this.trust.permit(named, '') : { whyNot: 'it has no way to list its macros' };
    let whyNot = 'whyNot' in permission ? permission.whyNot : undefined;
    if ('program' in permission) {
      const own = await this.basisFrom(permission.program, request);
      if (own) return { ...own, choice: { named, asked: permission.program } };
      whyNot = 'it gave no answer';
    }
    const standIn = this.trust.standIn(named);
    const borrowed = standIn && (await this.basisFrom(standIn, request));
    if (borrowed) return { ...borrowed, choice: { named, asked: standIn, whyNot } };
    const folders = request.flags.includes('-nostdinc') ? [] : defaultFolders(language, sysroot);
    return {
      macros: changeMacros('', defaultMacros(language, standard)),
      featureAnswers: withOperators('', GCC_OPERATORS),
      folders,
      frameworkFolders: [],
      choice: { named, whyNot },
    };
  }

  private async basisFrom(program: string, request: BuiltinsRequest): Promise<Omit<Basis, 'choice'> | undefined> {
    const { language, standard, sysroot } = request;
    const standardFlag = `-std=${standard}`;
    const flags = [
      ...(standard && isHarmless(standardFlag) ? [standardFlag] : []),
      ...request.flags,
      ...(sysroot ? [`--sysroot=${sysroot}`] : []),
    ];
    const answer = await this.answerTo({ program, language, flags });
    if (!answer) return undefined;
    const { macros, featureAnswers, folders, frameworkFolders, refusedFlags } = answer;
    if (refusedFlags.length)
      this.journal.note(
        `${program} does not take ${refusedFlags.join(' ')}, so some predefined macros may differ from the build's.`,
      );
    return {
      // A compiler that could not take the questions may still have the operators.
      featureAnswers:
        featureAnswers || withOperators('', /^#define __clang__ /m.test(macros) ? CLANG_OPERATORS : GCC_OPERATORS),
      folders,
      frameworkFolders,
      macros: refusedFlags.includes(standardFlag) ? changeMacros(macros, standardMacros(language, standard)) : macros,
    };
  }

  /** Without MSVC's own headers, this machine's stand in, and they need their own compiler's macros too. */
  private async msvcBasis(request: BuiltinsRequest): Promise<Basis> {
    const { compiler: named, language, standard, msvcSwitches } = request;
    const isClang = programName(named).includes('clang');
    const operators = isClang ? CLANG_OPERATORS : MSVC_OPERATORS;
    const own = {
      ...msvcMacros(language, standard, msvcSwitches),
      ...(isClang ? { __clang__: 1 } : {}),
    };
    const folders = (process.env.INCLUDE ?? '')
      .split(delimiter === ';' ? ';' : /[;:]/)
      .filter(isFolder)
      .map(realPath);
    if (folders.length === 0) {
      const basis = await this.basis(request);
      return {
        ...basis,
        macros: changeMacros(basis.macros, own),
        featureAnswers: withOperators(basis.featureAnswers, operators),
      };
    }
    return {
      macros: changeMacros('', { ...standardMacros(language, standard), __STDC_HOSTED__: 1, ...own }),
      featureAnswers: withOperators('', operators),
      folders: request.flags.includes('-nostdinc') ? [] : folders,
      frameworkFolders: [],
      choice: { named, whyNot: 'it has no way to list its macros; the search path is that of INCLUDE' },
    };
  }

  private cudaFolders(compiler: string): string[] {
    const nvcc = this.trust.placesOf(programName(compiler) === 'nvcc' ? compiler : 'nvcc', '');
    const toolkits = [
      ...nvcc.map((program) => dirname(dirname(realPath(program)))),
      process.env.CUDA_PATH ?? '/usr/local/cuda',
    ];
    const folder = toolkits
      .map((toolkit) => join(toolkit, 'include'))
      .find((path) => isFile(join(path, 'cuda_runtime.h')));
    return folder ? [folder, join(folder, 'cccl')].filter(isFolder).map(realPath) : [];
  }

  private answerTo(question: Question): Promise<Answer | undefined> {
    return obtain(this.answers, JSON.stringify(question), async () => {
      const recalled = this.cacheFolder && recallAnswer(this.cacheFolder, question);
      if (recalled) return recalled;
      const turn = this.lanes
        .shift()!
        .then(() => ask(question, this.trust.safeFolders))
        .catch(() => undefined);
      this.lanes.push(turn);
      const answer = await turn;
      if (answer && this.cacheFolder) storeAnswer(this.cacheFolder, question, answer);
      return answer;
    });
  }

  private tell({ named, asked, whyNot }: CompilerChoice, dialect: Dialect): void {
    // nvcc itself preprocesses with the host's compiler, and MSVC with INCLUDE set is as it should be.
    if (!whyNot || (dialect === 'nvcc' && asked) || (dialect === 'msvc' && !asked && process.env.INCLUDE)) return;
    const source = asked ?? "inclean's defaults";
    this.journal.note(
      `${named} was not asked, as ${whyNot}. Predefined macros and system headers come from ${source}.`,
    );
  }
}
