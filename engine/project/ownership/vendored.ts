// Folders below the root that hold somebody else's code.
import { basename, dirname, join, relative, resolve } from 'node:path';
import { obtain } from '../../collections.ts';
import { firstBytesOf } from '../first-lines.ts';
import { isHeaderName } from '../languages.ts';
import { checkoutOf, isFile, isInside, withForwardSlashes } from '../paths.ts';
import { readRecord, type Listings } from './folders.ts';

const VENDOR_FOLDER =
  /^(?:(?:third|3rd)[-_ ]?part(?:y|ies)(?:[-_]?libs?)?|3rd|vendor(?:ed|s)?|_?deps|dependencies|extern(?:als?)?|ext(?:ernal)?[-_]?libs?|bundled|submodules|node_modules|vcpkg_installed)$/i;

/** `LICENSE`, `COPYING.LESSER`, `LICENSE-MIT` or `License.txt`, but not `license.c`. */
const LICENCE =
  /^(?:(?:mit-|un)?licen[cs]e|copying\d?|copyright)(?:[-_][\w-]+(?:\.\d+)*)?(?:\.(?:txt|md|rst|lib|lesser|mit|bsd|apache\d?|mpl\d?|l?gpl\w*))?$/i;

/** Names for a part of any project. A licence in such a folder, or one called `COPYING.LIB`, is the project's own. */
const OWN_PART = /^(?:src|sources?|include|lib|runtime|docs?|tests?|examples?|tools|md|txt|rst|html)$/i;

/** Texts that name no holder, so that two projects have the same bytes. */
const STOCK_LICENCE = /^(?:gnu|apache|mozilla|boostsoftware|eclipse|creativecommons|thisisfree)/;

/** Licences that agree this far have the same holder and terms. Their ends may list different contributions. */
const COMPARED_LETTERS = 600;

const lettersOf = (path: string): string =>
  firstBytesOf(path)
    .toLowerCase()
    .replace(/[^a-z]+/g, '')
    .slice(0, COMPARED_LETTERS);

export class VendoredFolders {
  private readonly reasons = new Map<string, string | undefined>();
  private submodules?: Set<string>;
  private namedLicences?: Map<string, string>;

  constructor(
    private readonly root: string,
    /** The compiled sources below the root, outside the build folders. */
    private readonly sources: string[],
    private readonly filesInTree: () => string[],
    private readonly listings: Listings,
  ) {}

  /** Why a folder is vendored, if it is. The names of the root and of the folders above it say nothing. */
  reasonFor(folder: string): string | undefined {
    if (folder.length <= this.root.length) return undefined;
    return obtain(this.reasons, folder, () => {
      const outer = this.reasonFor(dirname(folder));
      if (outer) return outer;
      const sign = this.signOf(folder);
      return sign && !this.isWholeProject(folder) ? `${this.shown(folder)}/ ${sign}` : undefined;
    });
  }

  private signOf(folder: string): string | undefined {
    const name = basename(folder);
    const parent = dirname(folder);
    if ((this.submodules ??= this.readSubmodules()).has(folder)) return 'is a git submodule';
    if (VENDOR_FOLDER.test(name)) return "is a usual name for other people's code";
    if (name === 'subprojects' && this.listings.of(parent).has('meson.build')) return "holds Meson's subprojects";
    if (this.listings.of(folder).has('.git')) return 'is a checkout of its own';
    if (parent === this.root && OWN_PART.test(name)) return undefined;
    const licences = this.licencesIn(folder);
    const licence = licences.some((path) => this.isProjectLicence(path)) ? undefined : licences[0];
    const named = licence ?? (this.namedLicences ??= this.readNamedLicences()).get(name.toLowerCase());
    return named && `has a licence of its own, ${this.shown(named)}`;
  }

  /** A folder is not vendored into a project that has no code outside it. */
  private isWholeProject(folder: string): boolean {
    if (this.sources.length === 0 || !this.sources.every((path) => isInside(path, folder))) return false;
    return this.filesInTree().every((path) => isInside(path, folder) || !isHeaderName(path));
  }

  private licencesIn(folder: string): string[] {
    const names = [...this.listings.of(folder)].filter((name) => LICENCE.test(name));
    return names
      .sort()
      .map((name) => join(folder, name))
      .filter(isFile);
  }

  /** The parts of one project often repeat its licence. A stock text shows that only for the part with most of the code. */
  private isProjectLicence(path: string): boolean {
    const letters = lettersOf(path);
    if (letters === '' || !this.licencesIn(this.root).some((own) => lettersOf(own) === letters)) return false;
    const inside = this.sources.filter((source) => isInside(source, dirname(path)));
    return !STOCK_LICENCE.test(letters) || inside.length * 2 > this.sources.length;
  }

  /** Licences that are kept apart from their code, by its name: `doc/COPYING-ZLIB` or `licenses/zlib.txt`. */
  private readNamedLicences(): Map<string, string> {
    const licences = new Map<string, string>();
    const places = [...this.listings.of(this.root)].filter((name) => /^(?:docs?|licen[cs]es)$/i.test(name));
    for (const place of ['', ...places.sort()]) {
      for (const name of [...this.listings.of(join(this.root, place))].sort()) {
        const stem = name.toLowerCase().replace(/\.(?:txt|md|rst)$/, '');
        const subject =
          /^(?:licen[cs]e|copying)[-_.]([\w+-]{3,})$/.exec(stem)?.[1] ??
          /^([\w+-]{3,})[-_.]licen[cs]e$/.exec(stem)?.[1] ??
          (/^l/i.test(place) ? stem : undefined);
        const path = join(this.root, place, name);
        const isOwn = !subject || OWN_PART.test(subject) || subject === basename(this.root).toLowerCase();
        if (!isOwn && isFile(path)) licences.set(subject, path);
      }
    }
    return licences;
  }

  /** A release archive has the submodules' files without their `.git`. */
  private readSubmodules(): Set<string> {
    const top = checkoutOf(this.root) ?? this.root;
    const paths = readRecord(join(top, '.gitmodules')).matchAll(/^[ \t]*path[ \t]*=[ \t]*"?([^"\r\n]+)/gm);
    return new Set(Array.from(paths, ([, path]) => resolve(top, path.trim())));
  }

  private shown(path: string): string {
    return withForwardSlashes(relative(this.root, path));
  }
}
