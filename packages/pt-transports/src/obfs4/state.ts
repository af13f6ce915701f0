// obfs4proxy's two files, so that a bridge can change software in either direction and keep its cert.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { decodeText, explain, toError, UsageError } from '@wayleave/core';
import { parseJsonObject } from '@wayleave/core/pt';
import { KEY_BYTES, NODE_ID_BYTES, publicKeyOf, SEED_BYTES } from '@wayleave/core/pt/obfs4';
import type { BridgeIdentity, IatMode } from '@wayleave/core/pt/obfs4';
import type { StateFolder } from '@wayleave/daemon';
import type { Logger } from '@wayleave/net';
import { certOf, hexArgument, iatModeArgument } from './arguments.ts';

const STATE_FILE = 'obfs4_state.json';
const BRIDGE_LINE_FILE = 'obfs4_bridgeline.txt';

export const SECRET_NAMES = ['node-id', 'private-key', 'drbg-seed'];

export interface BridgeState extends BridgeIdentity {
  privateKey: Buffer;
  seed: Buffer;
  iatMode: IatMode;
}

/** The state file and the server's options have the same names. */
export function stateOf(fields: Readonly<Record<string, unknown>>): BridgeState {
  const privateKey = hexArgument(fields, 'private-key', KEY_BYTES);
  return {
    nodeId: hexArgument(fields, 'node-id', NODE_ID_BYTES),
    privateKey,
    publicKey: publicKeyOf(privateKey),
    seed: hexArgument(fields, 'drbg-seed', SEED_BYTES),
    iatMode: iatModeArgument(fields) ?? 0,
  };
}

interface StateOverrides {
  given: BridgeState | undefined;
  iatMode: IatMode | undefined;
}

/** The state file is written only when it is new or the options change it. */
export async function loadState(
  folder: StateFolder | undefined,
  { given, iatMode }: StateOverrides,
  log: Logger | undefined,
): Promise<BridgeState> {
  const fresh = (): BridgeState => given ?? newState(iatMode ?? 0);
  if (!folder) return fresh();
  const stored = decodeState(await folder.readOrCreate(STATE_FILE, () => encodeState(fresh())), folder);
  const state = given ?? { ...stored, iatMode: iatMode ?? stored.iatMode };
  if (encodeState(state) !== encodeState(stored)) await folder.write(STATE_FILE, encodeState(state));
  // The line is only a convenience, so a bridge whose folder is read-only still serves.
  await saveBridgeLine(folder, state).catch((error: unknown) => log?.warn(explain(error)));
  return state;
}

function newState(iatMode: IatMode): BridgeState {
  const privateKey = randomBytes(KEY_BYTES);
  const [nodeId, seed] = [randomBytes(NODE_ID_BYTES), randomBytes(SEED_BYTES)];
  return { nodeId, privateKey, publicKey: publicKeyOf(privateKey), seed, iatMode };
}

function encodeState(state: BridgeState): string {
  return JSON.stringify({
    'node-id': state.nodeId.toString('hex'),
    'private-key': state.privateKey.toString('hex'),
    'public-key': state.publicKey.toString('hex'),
    'drbg-seed': state.seed.toString('hex'),
    'iat-mode': state.iatMode,
  });
}

function decodeState(file: Buffer, folder: StateFolder): BridgeState {
  try {
    const fields = parseJsonObject(decodeText(file));
    if (!fields) throw new Error('it is not a JSON object');
    return stateOf(fields);
  } catch (cause) {
    throw new UsageError('BAD_FILE', `cannot use ${join(folder.path, STATE_FILE)}: ${toError(cause).message}`, {
      cause,
      hint: 'restore it from a backup, or delete it to get a new cert',
    });
  }
}

async function saveBridgeLine(folder: StateFolder, state: BridgeState): Promise<void> {
  const line = `Bridge obfs4 <IP ADDRESS>:<PORT> <FINGERPRINT> cert=${certOf(state)} iat-mode=${state.iatMode}\n`;
  if ((await folder.read(BRIDGE_LINE_FILE))?.includes(line)) return;
  const comment = [
    '# The line that clients of this bridge need. It is written anew whenever the cert or iat-mode changes.',
    "# Fill in the bridge's public address and port and, for tor, its fingerprint.",
  ];
  await folder.write(BRIDGE_LINE_FILE, `${comment.join('\n')}\n\n${line}`);
}
