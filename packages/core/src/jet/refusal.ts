import { WayleaveError, type Fault } from '../errors.ts';

/** Carries the code beside a status. Only codes cross the network: the words are always the reader's own. */
export const REFUSAL_HEADER = 'Jet-Error';

/** The relay's time, beside the refusal of a token for its dates. A front would overwrite `Date`. */
export const CLOCK_HEADER = 'Jet-Clock';

const REASONS = {
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  409: 'Conflict',
  502: 'Bad Gateway',
  503: 'Service Unavailable',
  504: 'Gateway Timeout',
} as const;

type Status = keyof typeof REASONS;

const REFUSALS = {
  JET_BAD_REQUEST: [400, 'the request is not valid JET'],
  JET_NO_UPGRADE: [
    400,
    'the request reached the relay without its WebSocket Upgrade header',
    'have the front pass it on; nginx needs proxy_http_version 1.1, and proxy_set_header for Upgrade and Connection',
  ],
  JET_UNSUPPORTED_VERSION: [400, 'only version 2 of JET is spoken here'],
  JET_NOBODY_WAITING: [400, 'nobody is waiting on that candidate', 'start the accepting peer first'],
  JET_TARGET_IS_UDP: [400, 'the exposed service takes UDP, not TCP', 'give connect --listen udp://HOST:PORT'],
  JET_TARGET_IS_TCP: [400, 'the exposed service takes TCP, not UDP', 'listen on TCP, or expose udp://HOST:PORT'],
  JET_TOO_OLD_FOR_UDP: [400, 'the service runs a version of expose that has no UDP', 'upgrade it'],
  JET_UNAUTHORIZED: [401, 'the relay wants a valid API key or token', 'check --api-key'],
  JET_FORBIDDEN: [403, 'the token does not allow that'],
  JET_WRONG_KEY: [403, "the service does not accept the link's key", 'copy the link that expose prints now'],
  JET_UNKNOWN_PATH: [404, 'a JET relay has no such path'],
  JET_UNKNOWN_ASSOCIATION: [404, 'the relay has no such association', 'create it first; an unused one expires'],
  JET_UNKNOWN_CANDIDATE: [404, 'the association has no such candidate', 'use an id that gathering gave'],
  JET_UNKNOWN_NAME: [404, 'the relay knows no service of that name', 'check the link, and that expose is running'],
  JET_BAD_METHOD: [405, 'that path does not take this method'],
  JET_ASSOCIATION_EXISTS: [409, 'that association id is in use'],
  JET_NAME_TAKEN: [409, 'the name belongs to another key', 'pick another --name, or use the --state that claimed it'],
  JET_REPLACED: [409, 'another process with the same key is serving the name'],
  JET_SESSION_UNKNOWN: [404, 'the service has restarted, or has given up waiting for this session'],
  JET_TARGET_REFUSED: [502, 'the exposed service refused the connection', 'check that it is running'],
  JET_TARGET_UNREACHABLE: [502, 'expose cannot reach its service', 'see the log of expose'],
  JET_NO_CANDIDATE: [502, 'the peers have no working transport in common', "check the relay's --public-url"],
  JET_SERVICE_OFFLINE: [503, 'the service has lost its link to the relay', 'try again in a moment'],
  JET_BUSY: [503, 'too many connections are open or being set up', 'try again in a moment'],
  JET_STORE_UNAVAILABLE: [503, 'the relay cannot use its store', 'try again in a moment'],
  JET_SERVICE_SILENT: [504, 'the service did not answer the offer', 'check that expose is running'],
} as const satisfies Record<string, readonly [Status, string, string?]>;

export type RefusalCode = keyof typeof REFUSALS;

/** A "no" that a relay or a service can put on the wire. */
export class JetRefusal extends WayleaveError {
  override name = 'JetRefusal';
  declare readonly code: RefusalCode;
  readonly status: Status;

  /** `detail` stays on this side, for its log. */
  constructor(code: RefusalCode, detail?: string) {
    const [status, message, hint]: readonly [Status, string, string?] = REFUSALS[code];
    super(code, detail ? `${message}: ${detail}` : message, { fault: faultFor(status), hint });
    this.status = status;
  }

  get statusLine(): string {
    return `HTTP/1.1 ${this.status} ${REASONS[this.status]}`;
  }
}

export function knownRefusal(code: string | undefined): JetRefusal | undefined {
  return code !== undefined && Object.hasOwn(REFUSALS, code) ? new JetRefusal(code as RefusalCode) : undefined;
}

/** The error for a refusal that was received. Other implementations give only a status. */
export function refusalFor(code: string | undefined, status?: number): WayleaveError {
  const known = knownRefusal(code);
  if (known) return known;
  return new WayleaveError('JET_REFUSED', `the request was refused${status ? ` with status ${status}` : ''}`, {
    fault: faultFor(status ?? 400),
    hint: 'check that a JET relay is running at that address',
  });
}

function faultFor(status: number): Fault {
  return status >= 500 ? 'network' : 'peer';
}
