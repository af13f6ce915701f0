// What relays share. These are stored formats: add fields, and never change one.

/** How one relay of a cluster reaches another. */
export interface Member {
  host: string;
  port: number;
  /** Admits its bearer to that relay's cluster listener. */
  token: string;
}

export type CandidateState = 'Initial' | 'Accepted' | 'Connected' | 'Final';

export interface CandidateRecord {
  id: string;
  /** A candidate that an accept created has none. */
  url?: string | undefined;
  state: CandidateState;
  /** Counts the accepts, so that news of an earlier one never overwrites a later one. */
  round: number;
  /** Where the accepting peer is. */
  relay?: Member | undefined;
}

/** By what right a service is at the relay. */
export interface Pass {
  /** A digest of the API key, or of the key that signed the token. */
  credential: string;
  expiresAt?: number | undefined;
}

/** The service that an offer was for. */
export interface OfferedService {
  name: string;
  key: string;
  pass: Pass;
}

export interface AssociationRecord {
  /** What made it. A deleted one stays for a while, so that no other relay restores it. */
  source: 'rest' | 'accept' | 'offer' | 'deleted';
  createdAt: number;
  sessionLimitMs?: number | undefined;
  service?: OfferedService | undefined;
  candidates: CandidateRecord[];
}

export interface NameRecord {
  /** The owner's public key. */
  key: string;
  /** Absent while the name is kept for an owner whose link broke. */
  session?: string | undefined;
  pass?: Pass | undefined;
  relay?: Member | undefined;
}

export interface SpentTokenRecord {
  at: number;
  by?: string | undefined;
}

export interface Records {
  association: AssociationRecord;
  name: NameRecord;
  token: SpentTokenRecord;
}
