import { badArgument, type Args } from '@wayleave/core/pt';
import { KEY_BYTES, NODE_ID_BYTES, type BridgeIdentity, type IatMode } from '@wayleave/core/pt/obfs4';

const COPY_AGAIN = "copy the whole of the bridge's line";

export function certOf({ nodeId, publicKey }: BridgeIdentity): string {
  return Buffer.concat([nodeId, publicKey]).toString('base64').replace(/=+$/, '');
}

/** From `cert`, or from the older `node-id` and `public-key`. */
export function identityArgument(args: Args): BridgeIdentity {
  const { cert } = args;
  if (cert === undefined && ('node-id' in args || 'public-key' in args)) {
    return {
      nodeId: hexArgument(args, 'node-id', NODE_ID_BYTES),
      publicKey: hexArgument(args, 'public-key', KEY_BYTES),
    };
  }
  if (cert === undefined) throw badArgument('cert', 'is missing', COPY_AGAIN);
  if (!/^[\w+/-]{70}(?:==)?$/.test(cert)) throw badArgument('cert', 'is not 70 characters of base64', COPY_AGAIN);
  const bytes = Buffer.from(cert, 'base64');
  return { nodeId: bytes.subarray(0, NODE_ID_BYTES), publicKey: bytes.subarray(NODE_ID_BYTES) };
}

export function hexArgument(args: Readonly<Record<string, unknown>>, name: string, bytes: number): Buffer {
  const text = args[name];
  if (text === undefined) throw badArgument(name, 'is missing');
  if (typeof text === 'string' && text.length === 2 * bytes && /^[\da-f]+$/i.test(text))
    return Buffer.from(text, 'hex');
  throw badArgument(name, `is not ${2 * bytes} hex digits`);
}

/** The IPC text's examples spell it `iatMode`. */
export function iatModeArgument(args: Readonly<Record<string, unknown>>): IatMode | undefined {
  const given = args['iat-mode'] ?? args.iatMode;
  const mode = ([0, 1, 2] as const).find((each) => given === each || given === String(each));
  if (given !== undefined && mode === undefined) throw badArgument('iat-mode', 'must be 0, 1 or 2');
  return mode;
}
