import { randomUUID } from 'node:crypto';
import type { Clock, Timer } from '@wayleave/core';
import { JetRefusal, type Candidate, type JetPath } from '@wayleave/core/jet';
import type { AssociationRecord, CandidateRecord, CandidateState, Member, OfferedService } from './store/records.ts';
import { ignoreRefusal, keepRenewing, type Change, type Store } from './store/store.ts';

/** An offer's association goes with its signalling connection. This is for a relay that died first. */
export const OFFER_TTL_MS = 60_000;
const DELETED_TTL_MS = 60_000;
const MAX_RENEWAL_INTERVAL_MS = DELETED_TTL_MS / 3;
const MAX_CANDIDATES = 16;

export interface AssociationSettings {
  store: Store;
  clock: Clock;
  /** How long an association outlives its last use. */
  ttlMs: number;
  /** This relay, in a cluster. */
  self: Member | undefined;
}

/** Section 2.3.1: associations and their candidates, as every relay of a cluster sees them. */
export class Associations {
  readonly #settings: AssociationSettings;

  constructor(settings: AssociationSettings) {
    this.#settings = settings;
  }

  async read(id: string): Promise<AssociationRecord> {
    return existing(await this.#settings.store.read('association', id));
  }

  async readCandidate({ association, candidate }: JetPath): Promise<CandidateRecord> {
    return candidateOf(await this.read(association), candidate);
  }

  /** One that exists is left as it is, so that a repeated request drops nobody. */
  async create(id: string, sessionLimitMs: number | undefined, client?: string): Promise<void> {
    await this.#update(
      id,
      (current) => (isLive(current) ? current : { ...this.#blank('rest'), sessionLimitMs }),
      client,
    );
  }

  createForOffer(
    id: string,
    urls: readonly string[],
    service: OfferedService,
    client?: string,
  ): Promise<AssociationRecord> {
    return this.#update(
      id,
      (current) => {
        if (current) throw new JetRefusal('JET_ASSOCIATION_EXISTS');
        return { ...this.#blank('offer'), service, candidates: urls.map(newCandidate) };
      },
      client,
    );
  }

  /** Makes a candidate for each URL the first time, and gives the same ones after that. */
  gather(id: string, urls: readonly string[]): Promise<AssociationRecord> {
    return this.#update(id, (current) => {
      const record = existing(current);
      if (record.candidates.some(({ url }) => url !== undefined)) return record;
      return { ...record, candidates: [...record.candidates, ...urls.map(newCandidate)] };
    });
  }

  async delete(id: string): Promise<void> {
    await this.#settings.store.update('association', id, (current) => {
      if (existing(current).source === 'offer') return 'delete';
      return { record: this.#blank('deleted'), ttlMs: DELETED_TTL_MS };
    });
  }

  /** Records that a peer waits here. With `mayCreate` it can name an association and a candidate of its own. */
  async accept(path: JetPath, mayCreate: boolean, client?: string): Promise<Acceptance> {
    const record = await this.#update(
      path.association,
      (current) => {
        const association = mayCreate && !isLive(current) ? this.#blank('accept') : existing(current);
        const { source, candidates } = association;
        const isOwn = mayCreate && source === 'accept' && candidates.length < MAX_CANDIDATES;
        const earlier = candidateOf(association, path.candidate, isOwn ? { ...UNUSED, id: path.candidate } : undefined);
        const { self: relay } = this.#settings;
        return withCandidate(association, { ...earlier, state: 'Accepted', round: earlier.round + 1, relay });
      },
      client,
    );
    return new Acceptance(path, record, this.#settings);
  }

  #blank(source: AssociationRecord['source']): AssociationRecord {
    return { source, createdAt: this.#settings.clock.now(), candidates: [] };
  }

  async #update(
    id: string,
    change: (current?: AssociationRecord) => AssociationRecord,
    client?: string,
  ): Promise<AssociationRecord> {
    const { store, ttlMs } = this.#settings;
    return existing(
      await store.update(
        'association',
        id,
        (current) => {
          const record = change(current);
          return { record, ttlMs: record.source === 'offer' ? OFFER_TTL_MS : ttlMs };
        },
        client,
      ),
    );
  }
}

/** One accept. Until it ends, it keeps its association from expiring, and restores it in a store that lost it. */
export class Acceptance {
  readonly record: AssociationRecord;
  /** Called once the association is found deleted, or the candidate accepted anew, at another relay. */
  onLost: (() => void) | undefined;
  readonly #association: string;
  readonly #settings: AssociationSettings;
  readonly #renewal: Timer | undefined;
  #candidate: CandidateRecord;

  constructor(path: JetPath, record: AssociationRecord, settings: AssociationSettings) {
    this.record = record;
    this.#association = path.association;
    this.#candidate = candidateOf(record, path.candidate);
    this.#settings = settings;
    if (record.source === 'offer') return;
    const intervalMs = Math.min(settings.ttlMs / 3, MAX_RENEWAL_INTERVAL_MS);
    this.#renewal = keepRenewing(settings.store, settings.clock, intervalMs, () => this.#write());
  }

  moveTo(state: CandidateState): void {
    if (!this.#renewal) return;
    this.#candidate = { ...this.#candidate, state };
    if (state === 'Final') this.#renewal.cancel();
    this.#write();
  }

  #write(): void {
    let lost = false;
    const change = (current = this.record): Change<AssociationRecord> => {
      const stored = candidateOf(current, this.#candidate.id, this.#candidate);
      lost = !isLive(current) || current.createdAt !== this.record.createdAt || stored.round > this.#candidate.round;
      return lost ? 'keep' : { record: withCandidate(current, this.#candidate), ttlMs: this.#settings.ttlMs };
    };
    this.#settings.store.update('association', this.#association, change).then(() => {
      if (!lost) return;
      this.#renewal?.cancel();
      this.onLost?.();
    }, ignoreRefusal);
  }
}

const UNUSED = { state: 'Initial', round: 0 } as const;

function newCandidate(url: string): CandidateRecord {
  return { ...UNUSED, id: randomUUID(), url };
}

function isLive(record: AssociationRecord | undefined): record is AssociationRecord {
  return record !== undefined && record.source !== 'deleted';
}

function existing(record: AssociationRecord | undefined): AssociationRecord {
  if (!isLive(record)) throw new JetRefusal('JET_UNKNOWN_ASSOCIATION');
  return record;
}

function candidateOf({ candidates }: AssociationRecord, id: string, fallback?: CandidateRecord): CandidateRecord {
  const candidate = candidates.find((each) => each.id === id) ?? fallback;
  if (!candidate) throw new JetRefusal('JET_UNKNOWN_CANDIDATE');
  return candidate;
}

function withCandidate(record: AssociationRecord, candidate: CandidateRecord): AssociationRecord {
  const index = record.candidates.findIndex(({ id }) => id === candidate.id);
  return {
    ...record,
    candidates: index < 0 ? [...record.candidates, candidate] : record.candidates.with(index, candidate),
  };
}

/** The candidates that have a URL, as peers see them. */
export function gatheredCandidates({ candidates }: AssociationRecord): Candidate[] {
  return candidates.flatMap(({ id, url }) => (url === undefined ? [] : [{ id, url }]));
}
