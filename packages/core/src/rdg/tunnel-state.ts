// The life of a tunnel (MS-TSGU 3.1.1), which is the same over every transport.
import { Refusal } from './refusal.ts';

export type TunnelPhase = 'anonymous' | 'known' | 'created' | 'authorized' | 'dialling' | 'reached' | 'open' | 'ended';

const STEPS = {
  logIn: ['anonymous', 'known'],
  create: ['known', 'created'],
  authorize: ['created', 'authorized'],
  dial: ['authorized', 'dialling'],
  reach: ['dialling', 'reached'],
  carry: ['reached', 'open'],
} as const satisfies Record<string, readonly [from: TunnelPhase, to: TunnelPhase]>;

export type TunnelStep = keyof typeof STEPS;

/** One login, one channel, and no way back. */
export class TunnelState {
  #phase: TunnelPhase = 'anonymous';

  get phase(): TunnelPhase {
    return this.#phase;
  }

  take(step: TunnelStep): void {
    const [from, to] = STEPS[step];
    if (this.#phase !== from) {
      throw new Refusal('RDG_OUT_OF_TURN', `the step "${step}" came while the tunnel was ${this.#phase}`);
    }
    this.#phase = to;
  }

  /** True the first time. */
  end(): boolean {
    const wasLive = this.#phase !== 'ended';
    this.#phase = 'ended';
    return wasLive;
  }
}

/** What a client asks to reach: one desktop, under any of these names. */
export interface ChannelRequest {
  names: string[];
  port: number;
}

/** What the gateway tells a client to enforce. */
export interface ClientRules {
  clipboard: boolean;
  drives: boolean;
  /** 0 is no limit. */
  idleMinutes: number;
}

/** The one capability that we have (2.2.5.3.9). */
export const CAN_TIME_OUT = 2;

/** A client without that capability is told that the operator cut it off (2.2.6). */
export function timeLimit(code: 'RDG_TIME_LIMIT' | 'RDG_IDLE', message: string, capabilities: number): Refusal {
  return new Refusal(code, message, {}, capabilities & CAN_TIME_OUT ? code : 'RDG_REVOKED');
}

/** UTF-16, up to its NUL. */
export const textOf = (bytes: Buffer): string => bytes.toString('utf16le').replace(/\0.*/s, '');
