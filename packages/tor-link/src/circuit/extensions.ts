// What two Wayleave ends can say to each other that tor cannot. It travels in DROP cells, which tor ignores (6.2).
import { RelayCommand, type RelayMessage } from '@wayleave/core/tor';

const NOTICES = {
  /** From the client to a hop, which answers in kind. It widens fixed windows, and nothing else is sent before it. */
  hello: 'wayleave/1 hello',
  /** On a stream: no more data follows, and the other direction goes on. */
  fin: 'wayleave/1 fin',
  /** From a relay that is shutting down: close the circuit once its streams are done. */
  leaving: 'wayleave/1 leaving',
} as const;

export type Notice = keyof typeof NOTICES;

export function notice(name: Notice, streamId = 0): RelayMessage {
  return { command: RelayCommand.drop, streamId, data: Buffer.from(NOTICES[name]) };
}

/** `undefined` for a DROP cell that is only padding. */
export function noticeIn({ data }: RelayMessage): Notice | undefined {
  const text = data.toString('latin1');
  return (Object.keys(NOTICES) as Notice[]).find((name) => NOTICES[name] === text);
}
