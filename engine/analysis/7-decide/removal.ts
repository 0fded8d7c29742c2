// Removes one include from the graph, and follows what is lost by that up through the includers. The removal stands
// only if every need of every file on the way is still met, or can be met by an insertion.
import { basename } from 'node:path';
import type { NameHash } from '../6-facts/model.ts';
import { isCertain } from '../4-uses/use-log.ts';
import { Attempt, holds, isDeclaredAhead, qualifiedNameOfDeclaration, TOP, type Slot } from './attempt.ts';
import { surroundingsOf, type OrderCheck } from './entry-order.ts';
import { isImpliedBy, type FileNeed, type FileNode, type IncludeEdge, type Refusal } from './model.ts';
import { routeTo, type Repairs } from './repairs.ts';

/** What the project allows. */
export interface Policy {
  /** Why nothing may be inserted in the file, as a phrase such as `is generated`. */
  whyNotEditable(file: FileNode): string | undefined;
  declaresAhead(file: FileNode): boolean;
  /** Why the users of headers are not all known. */
  unseenUsers: string | undefined;
  /** The text of a name that the file has. */
  nameIn(path: string, hash: NameHash): string | undefined;
}

export interface Tools {
  policy: Policy;
  repairs: Repairs;
  order: OrderCheck;
  /** The files in which a fix declares classes. */
  declarers: Set<FileNode>;
  /** By qualified name, the project's own header that declares a class ahead. */
  forwardingHeaders: Map<string, FileNode>;
}

export interface RemovalOptions {
  maxRepairs: number;
  /** The file's includers are not asked. */
  isLocal?: boolean;
  /** An include that an earlier change took out is not put back for it. */
  restoresNothing?: boolean;
  /** The file is taken for one that may be edited. */
  isFree?: boolean;
  /** The file declares the classes of which it needs only the names. */
  declaresAhead?: boolean;
}

/** What a file no longer surely includes. */
interface Loss {
  headers: Set<FileNode>;
  /** It came by includes that every configuration has, and by ones that this configuration has. */
  isFirm: boolean;
  isActive: boolean;
}

/** One file, and the includes through which it had what is removed. */
interface Passage {
  file: FileNode;
  carriers: IncludeEdge[];
  /** The carrier whose `#if` all of them share. */
  guard: IncludeEdge | undefined;
  isCarried(header: FileNode): boolean;
}

export class Removal {
  private readonly losses = new Map<FileNode, Loss>();
  private readonly origin: FileNode;
  private repairCount = 0;

  /** `edges` are of one file, in order. Nothing is repaired when there are several. */
  constructor(
    private readonly tools: Tools,
    private readonly attempt: Attempt,
    private readonly edges: IncludeEdge[],
    private readonly options: RemovalOptions,
  ) {
    this.origin = edges[0].from;
  }

  /** Leaves its edits in the attempt, also when it refuses. */
  run(): Refusal | undefined {
    const { origin, edges, losses, options } = this;
    for (const edge of edges) this.attempt.remove(edge);
    const refusal = this.settle({ file: origin, carriers: edges, guard: edges[0], isCarried: () => true });
    if (refusal || options.isLocal || !losses.has(origin)) return refusal;
    const { unseenUsers } = this.tools.policy;
    if (unseenUsers && origin.bit !== 0) return { reason: 'other-config', detail: unseenUsers };
    const queue = new RankQueue();
    queue.addIncludersOf(origin);
    for (let file = queue.take(); file; file = queue.take()) {
      if (file === origin) continue;
      const carriers = file.includes.filter(({ isRemoved, target }) => !isRemoved && losses.has(target));
      const guard = carriers.every(({ directive }) => directive.branch?.[0] === carriers[0].directive.branch?.[0])
        ? carriers[0]
        : undefined;
      const isCarried = (header: FileNode): boolean =>
        carriers.some(({ target }) => losses.get(target)?.headers.has(header));
      const known = losses.get(file)?.headers.size ?? 0;
      const refusal = this.settle({ file, carriers, guard, isCarried });
      if (refusal) return refusal;
      if ((losses.get(file)?.headers.size ?? 0) > known) queue.addIncludersOf(file);
    }
    return undefined;
  }

  /** What the file had through the carriers, and does not surely have before a position. */
  private lostBefore({ file, guard, isCarried }: Passage, position: number, activeOnly = false): Set<FileNode> {
    const lost = new Set<FileNode>();
    const offer = (header: FileNode): unknown =>
      lost.has(header) ||
      header === file ||
      !isCarried(header) ||
      holds(file, header, position, guard) ||
      lost.add(header);
    for (const { target } of this.edges) offer(target);
    for (const header of lost)
      for (const edge of header.includes) if (!edge.isRemoved && (edge.isActive || !activeOnly)) offer(edge.target);
    return lost;
  }

  private settle(passage: Passage): Refusal | undefined {
    const { file, carriers } = passage;
    const { attempt, losses, tools } = this;
    const delayed = this.lostBefore(passage, carriers[0].position);
    if (delayed.size === 0) return undefined;
    attempt.affected.add(file);
    if (this.options.declaresAhead && !file.isLibrary && !tools.policy.declaresAhead(file))
      return {
        reason: 'relied-on',
        detail: `the configuration has forward declarations off for ${basename(file.path)}`,
      };
    const refusal = this.meetNeeds(passage, delayed) ?? this.keepOrder(passage, delayed);
    if (refusal) return refusal;
    const headers = this.lostBefore(passage, Infinity);
    if (headers.size === 0) return undefined;
    attempt.narrowReach(file, headers);
    const below = (edge: IncludeEdge): Pick<Loss, 'isFirm' | 'isActive'> =>
      file === this.origin
        ? { isFirm: true, isActive: true }
        : (losses.get(edge.target) ?? { isFirm: false, isActive: false });
    const isActive = carriers.some((edge) => edge.isActive && below(edge).isActive);
    losses.set(file, { headers, isActive, isFirm: carriers.some((edge) => edge.isFirm && below(edge).isFirm) });
    return file === this.origin ? this.lostEffect(passage, headers) : undefined;
  }

  private lostEffect(passage: Passage, headers: Set<FileNode>): Refusal | undefined {
    const matters = ({ sideEffect, convention }: FileNode): boolean =>
      sideEffect !== undefined || convention !== undefined;
    const header = [...headers].some(matters) ? [...this.lostBefore(passage, Infinity, true)].find(matters) : undefined;
    if (!header) return undefined;
    const name = basename(header.path);
    return header.convention
      ? { reason: 'convention', detail: `it brings ${name}, ${header.convention}` }
      : { reason: 'side-effect', detail: `${name} ${header.sideEffect}` };
  }

  private meetNeeds(passage: Passage, delayed: Set<FileNode>): Refusal | undefined {
    const { file, carriers, guard } = passage;
    const highestRank = ({ providers }: FileNeed): number =>
      Math.max(...providers.map((provider) => (delayed.has(provider) ? provider.rank : -1)));
    // A header that is inserted for one need may bring what the next one lacks.
    const atRisk = file.needs
      .filter(
        ({ position, providers }) =>
          position > carriers[0].position && providers.some((provider) => delayed.has(provider)),
      )
      .map((need) => ({ need, rank: highestRank(need) }))
      .sort((a, b) => +!!a.need.declaration - +!!b.need.declaration || b.rank - a.rank);
    const known = new Map<number, Set<FileNode>>();
    for (const { need } of atRisk) {
      const { providers, position } = need;
      const lost = (): Set<FileNode> =>
        known.get(position) ?? known.set(position, this.lostBefore(passage, position)).get(position) ?? delayed;
      const isMet = (): boolean =>
        providers.some((provider) => holds(file, provider, position, guard)) ||
        isDeclaredAhead(need, this.tools.declarers) ||
        !providers.some((provider) => lost().has(provider));
      while (!isMet()) {
        const refusal = this.declareAhead(passage, need) ? undefined : this.repair(passage, need, lost());
        if (refusal) return refusal;
        known.clear();
      }
    }
    return undefined;
  }

  private declareAhead({ file, carriers }: Passage, need: FileNeed): boolean {
    const { declaration } = need;
    if (!declaration || !this.options.declaresAhead || file !== this.origin) return false;
    const { attempt, tools } = this;
    const [{ position }] = carriers;
    tools.declarers.add(file);
    const forwarding = tools.forwardingHeaders.get(qualifiedNameOfDeclaration(declaration));
    const isOther = forwarding && forwarding !== file && !this.edges.some(({ target }) => target === forwarding);
    const spelling = isOther && !forwarding.mayInclude(file) ? tools.repairs.spell(file, forwarding) : undefined;
    if (!forwarding || !spelling) attempt.declare(file, declaration, position);
    else if (!holds(file, forwarding, need.position, undefined))
      attempt.insert(
        file,
        forwarding,
        slotBeside(carriers[0]),
        { spelling, hasCLinkage: false, cause: attempt.change },
        true,
      );
    return true;
  }

  private keepOrder(passage: Passage, delayed: Set<FileNode>): Refusal | undefined {
    const { file, carriers } = passage;
    const { attempt, losses } = this;
    if (file !== this.origin && !carriers.some((edge) => edge.isActive && losses.get(edge.target)?.isActive))
      return undefined;
    for (;;) {
      const disorder = this.tools.order.find(file, delayed, attempt.id, false);
      if (!disorder || 'reason' in disorder) return disorder;
      const { leaning, provider } = disorder;
      const reason = leaning.certainty === 'inactive' ? 'other-config' : 'prerequisite';
      const refusal: Refusal = {
        reason,
        detail: this.describe(leaning),
        leanedOn: { provider, isLate: leaning.isLate === true },
      };
      // A feature macro stays where the project has put it.
      if (file === this.origin || leaning.owner.isLibrary) return refusal;
      const need = { ...leaning, providers: [provider], position: carriers[0].position + 0.5 };
      if (!delayed.has(provider) || this.repair(passage, need, delayed, true)) return refusal;
    }
  }

  /** Inserts a header where the need's provider arrived. */
  private repair(passage: Passage, need: FileNeed, lost: Set<FileNode>, comesFirst = false): Refusal | undefined {
    const { file, carriers } = passage;
    const { attempt, origin, edges, tools, options } = this;
    const refuse = (reason: Refusal['reason'], why = ''): Refusal => ({
      reason,
      detail: this.describe(need) + why,
      need,
    });
    const doubt = need.certainty === 'inactive' ? 'other-config' : 'uncertain';
    if (file.unreached) return refuse('other-config', ', and no compile command reaches it');
    const root = edges.map(({ target }) => target).find((target) => lost.has(target));
    const route = root && routeTo(root, need.providers, (header) => lost.has(header));
    if (!root || !route || edges.length > 1) return refuse('other-config');
    const { header, spelling, hasCLinkage, isChooser } = tools.repairs.choose(file, need, root, route);
    if (file === origin && header === root) return refuse(isChooser ? 'other-config' : doubt);
    if (file !== origin && surroundingsOf(edges[0]) !== 0 && tools.repairs.mindsLinkage(header))
      return refuse('prerequisite', `, with the linkage or pragmas that ${basename(origin.path)} gives it`);
    const whyNot = options.isFree ? undefined : tools.policy.whyNotEditable(file);
    if (whyNot) return refuse('relied-on', `, and ${whyNot}`);
    const isFirmBelow = (edge: IncludeEdge): boolean =>
      file === origin || this.losses.get(edge.target)?.isFirm === true;
    const early = carriers.filter((edge) => edge.position < need.position && edge.isActive && isFirmBelow(edge));
    const carrier = early.find(({ isFirm }) => isFirm) ?? early.find((edge) => isImpliedBy(edge, passage.guard));
    if (!carrier || !spelling) return refuse('other-config');
    const present = file.includes.filter(({ target }) => target === header);
    if (carrier.directive.isInsideDeclaration || header.reaches(file) || (header.cycle && header.cycle === file.cycle))
      return refuse(doubt);
    if (present.some(({ isRemoved }) => !isRemoved))
      return refuse(present.every(({ isFirm }) => isFirm) ? doubt : 'other-config');
    const removed = present.find(({ insertion, removedIn }) => !insertion && removedIn !== attempt.id);
    if (removed && options.restoresNothing) return refuse(doubt);
    if (removed && file.declaredAhead.size === 0) {
      attempt.restore(removed);
      return undefined;
    }
    if (!options.declaresAhead && ++this.repairCount > options.maxRepairs)
      return refuse(
        'relied-on',
        `; removing it takes more than ${options.maxRepairs} insertion${options.maxRepairs === 1 ? '' : 's'} (--max-repairs)`,
      );
    const insertion = {
      spelling,
      hasCLinkage: hasCLinkage || (carrier.insertion?.hasCLinkage ?? false),
      cause: attempt.change,
    };
    const isFirm = carrier.isFirm || carrier.directive.index < 0;
    attempt.insert(
      file,
      header,
      slotBeside(carrier),
      insertion,
      isFirm,
      (other) => other.addedIn === attempt.id && (comesFirst || other.target.rank > header.rank),
    );
    return undefined;
  }

  private describe({ owner, name, certainty, providers }: FileNeed): string {
    const { policy } = this.tools;
    const text =
      typeof name === 'string'
        ? name
        : (policy.nameIn(owner.path, name) ?? policy.nameIn(providers[0].path, name) ?? basename(providers[0].path));
    const verb = isCertain(certainty) || certainty === 'shared' ? 'needs' : 'may need';
    return `${basename(owner.path)} ${verb} ${text}${certainty === 'inactive' && !owner.unreached ? ' in another configuration' : ''}`;
  }
}

/** Where what the carrier brought is first there. Pasted text needs it before it is read. */
export function slotBeside({ directive, position, insertion }: IncludeEdge): Slot {
  if (insertion) return { directive, position };
  return directive.index < 0 ? TOP : { directive, position: position + (directive.isTextual ? -0.25 : 0.25) };
}

/** Hands out files leaves first, each once for as long as it waits. */
class RankQueue {
  private readonly heap: FileNode[] = [];
  private readonly waiting = new Set<FileNode>();

  addIncludersOf({ includers }: FileNode): void {
    const { heap, waiting } = this;
    for (const { from, isRemoved } of includers) {
      if (isRemoved || waiting.has(from)) continue;
      waiting.add(from);
      let at = heap.length;
      for (; at > 0 && heap[(at - 1) >> 1].rank > from.rank; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
      heap[at] = from;
    }
  }

  take(): FileNode | undefined {
    const { heap } = this;
    const [first] = heap;
    const last = heap.pop();
    if (!last) return undefined;
    this.waiting.delete(first);
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1].rank < heap[child].rank) child++;
      if (heap[child].rank >= last.rank) break;
      heap[at] = heap[child];
    }
    if (heap.length > 0) heap[at] = last;
    return first;
  }
}
