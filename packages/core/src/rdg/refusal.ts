// Why a tunnel is refused or ended, with the codes of MS-TSGU 2.2.6.
import { WayleaveError, type ErrorDetails, type Fault } from '../errors.ts';

const REASONS = {
  RDG_OUT_OF_TURN: { status: 0x5, fault: 'peer' },
  RDG_UNSUPPORTED: { status: 0x59e8, fault: 'peer' },
  RDG_LOGIN_UNSUPPORTED: { status: 0x8007_59f9, fault: 'peer' },
  /** SEC_E_LOGON_DENIED, as 3.3.5.3.3 asks. */
  RDG_AUTH_FAILED: { status: 0x8009_030c, fault: 'peer' },
  RDG_TOKEN_MISSING: { status: 0x8007_59f7, fault: 'peer' },
  RDG_TOKEN_REFUSED: { status: 0x8007_59f8, fault: 'peer' },
  RDG_DESKTOP_FORBIDDEN: { status: 0x8007_59da, fault: 'peer' },
  RDG_DESKTOP_UNREACHABLE: { status: 0x59dd, fault: 'network' },
  RDG_TOO_MANY_TUNNELS: { status: 0x59e6, fault: 'local' },
  RDG_TIME_LIMIT: { status: 0x59f6, fault: 'local' },
  RDG_IDLE: { status: 0x59f6, fault: 'local' },
  RDG_REVOKED: { status: 0x4d4, fault: 'local' },
  RDG_NO_PIPE: { status: 0x3e3, fault: 'peer' },
} as const satisfies Record<string, { status: number; fault: Fault }>;

/** How an open channel ends when nobody refused anything. */
export const Farewell = { byClient: 0x4ca, byDesktop: 0xa0 } as const;

const INTERNAL_ERROR = 0x8007_59d8;

/** An error that the client is told of, as `status`. */
export class Refusal extends WayleaveError {
  override name = 'Refusal';
  readonly status: number;

  constructor(code: keyof typeof REASONS, message: string, details: ErrorDetails = {}, toldAs = code) {
    super(code, message, { ...details, fault: REASONS[code].fault });
    this.status = REASONS[toldAs].status;
  }
}

export function statusOf(error: unknown, otherwise = INTERNAL_ERROR): number {
  return error instanceof Refusal ? error.status : otherwise;
}

/** The HTTP transport's answers hold HRESULTs, and a client takes one without the top bit for success. */
export function asFailure(status: number): number {
  return status > 0xffff ? status : 0x8007_0000 + status;
}
