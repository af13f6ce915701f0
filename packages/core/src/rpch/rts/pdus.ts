// Every RTS PDU of 2.2.4. Several have the same shape, and differ only by the hop and the state they arrive in.
import type { CommandName, CommandValue } from './commands.ts';

const NONE = 0;
const PING = 0x01;
const OTHER_CMD = 0x02;
const RECYCLE = 0x04;
const IN = 0x08;
const OUT = 0x10;
const EOF = 0x20;
const ECHO = 0x40;

/** The command that carries each field. */
export const FIELD_COMMANDS = {
  version: 'Version',
  connection: 'Cookie',
  channel: 'Cookie',
  predecessor: 'Cookie',
  successor: 'Cookie',
  window: 'ReceiveWindowSize',
  timeout: 'ConnectionTimeout',
  lifetime: 'ChannelLifetime',
  keepAlive: 'ClientKeepalive',
  group: 'AssociationGroupId',
  client: 'ClientAddress',
  to: 'Destination',
  ack: 'FlowControlAck',
  pingBytes: 'PingTrafficSentNotify',
  empty: 'Empty',
  ance: 'ANCE',
  negativeAnce: 'NegativeANCE',
} as const satisfies Record<string, CommandName>;

export type Field = keyof typeof FIELD_COMMANDS;

/** Each PDU's flags, and its commands in order. */
export const RTS_PDUS = {
  'CONN/A1': [NONE, ['version', 'connection', 'channel', 'window']],
  'CONN/A2': [OUT, ['version', 'connection', 'channel', 'lifetime', 'window']],
  'CONN/A3': [NONE, ['timeout']],
  'CONN/B1': [NONE, ['version', 'connection', 'channel', 'lifetime', 'keepAlive', 'group']],
  'CONN/B2': [IN, ['version', 'connection', 'channel', 'window', 'timeout', 'group', 'client']],
  'CONN/B3': [NONE, ['window', 'version']],
  'CONN/C1': [NONE, ['version', 'window', 'timeout']],
  'CONN/C2': [NONE, ['version', 'window', 'timeout']],

  'IN_R1/A1': [RECYCLE, ['version', 'connection', 'predecessor', 'successor']],
  'IN_R1/A2': [RECYCLE | IN, ['version', 'connection', 'predecessor', 'successor', 'window', 'timeout']],
  'IN_R1/A3': [NONE, ['to', 'version', 'window', 'timeout']],
  'IN_R1/A4': [NONE, ['to', 'version', 'window', 'timeout']],
  'IN_R1/A5': [NONE, ['successor']],
  'IN_R1/A6': [NONE, ['successor']],
  'IN_R1/B1': [NONE, ['empty']],
  'IN_R1/B2': [NONE, ['window']],

  'IN_R2/A1': [RECYCLE, ['version', 'connection', 'predecessor', 'successor']],
  'IN_R2/A2': [NONE, ['successor']],
  'IN_R2/A3': [NONE, ['to']],
  'IN_R2/A4': [NONE, ['to']],
  'IN_R2/A5': [NONE, ['successor']],

  'OUT_R1/A1': [RECYCLE, ['to']],
  'OUT_R1/A2': [RECYCLE, ['to']],
  'OUT_R1/A3': [RECYCLE, ['version', 'connection', 'predecessor', 'successor', 'window']],
  'OUT_R1/A4': [RECYCLE | OUT, ['version', 'connection', 'predecessor', 'successor', 'lifetime', 'window', 'timeout']],
  'OUT_R1/A5': [OUT, ['to', 'version', 'timeout']],
  'OUT_R1/A6': [OUT, ['to', 'version', 'timeout']],
  'OUT_R1/A7': [OUT, ['to', 'successor']],
  'OUT_R1/A8': [OUT, ['to', 'successor']],
  'OUT_R1/A9': [NONE, ['ance']],
  'OUT_R1/A10': [NONE, ['ance']],
  'OUT_R1/A11': [NONE, ['ance']],

  'OUT_R2/A1': [RECYCLE, ['to']],
  'OUT_R2/A2': [RECYCLE, ['to']],
  'OUT_R2/A3': [RECYCLE, ['version', 'connection', 'predecessor', 'successor', 'window']],
  'OUT_R2/A4': [NONE, ['successor']],
  'OUT_R2/A5': [NONE, ['to', 'ance']],
  'OUT_R2/A6': [NONE, ['to', 'ance']],
  'OUT_R2/A7': [OUT, ['to', 'successor', 'version']],
  'OUT_R2/A8': [OUT, ['to', 'successor']],
  'OUT_R2/B1': [NONE, ['ance']],
  'OUT_R2/B2': [NONE, ['negativeAnce']],
  'OUT_R2/B3': [EOF, ['ance']],
  'OUT_R2/C1': [PING, ['empty']],

  KeepAlive: [OTHER_CMD, ['keepAlive']],
  PingTrafficSentNotify: [OTHER_CMD, ['pingBytes']],
  Echo: [ECHO, []],
  Ping: [PING, []],
  FlowControlAck: [OTHER_CMD, ['ack']],
  FlowControlAckWithDestination: [OTHER_CMD, ['to', 'ack']],
} as const satisfies Record<string, readonly [flags: number, fields: readonly Field[]]>;

export type RtsName = keyof typeof RTS_PDUS;

type Valueless = 'version' | 'empty' | 'ance' | 'negativeAnce';

export type RtsFields<Name extends RtsName> = {
  [Key in Exclude<(typeof RTS_PDUS)[Name][1][number], Valueless>]: CommandValue<(typeof FIELD_COMMANDS)[Key]>;
};

export const RTS_NAMES: readonly RtsName[] = Object.keys(RTS_PDUS) as RtsName[];
