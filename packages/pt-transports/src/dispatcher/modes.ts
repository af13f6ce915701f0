import { lengthPrefixed, STUN_FRAMING, type DatagramFraming, type LengthOrder } from '@wayleave/core/pt';

export const MODES = ['socks5', 'transparent-TCP', 'transparent-UDP', 'STUN'] as const;

/** How an application talks to the client. A server only tells the two stream modes from the two datagram modes. */
export type Mode = (typeof MODES)[number];

export interface ModeOptions {
  /** The default is socks5. */
  mode?: Mode | undefined;
  /** Of transparent-UDP's length prefix. The default is big-endian. */
  udpLengthOrder?: LengthOrder | undefined;
  /** A UDP flow ends after this long without a datagram either way. The default is two minutes. */
  udpIdleTimeoutMs?: number | undefined;
}

/** `undefined` in the stream modes. */
export function framingOf({ mode, udpLengthOrder = 'big-endian' }: ModeOptions): DatagramFraming | undefined {
  if (mode === 'STUN') return STUN_FRAMING;
  return mode === 'transparent-UDP' ? lengthPrefixed(udpLengthOrder) : undefined;
}
