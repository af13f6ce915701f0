import { createPublicKey, type KeyObject } from 'node:crypto';
import { curveKeyPair, relayIdentity, type CurveKeyPair, type RelayIdentity } from '@wayleave/core/tor';
import { formatKeyFile, loadCurve, loadRsa, newRsaKey, parseKeyFile, storeCurve, storeRsa } from './key-file.ts';

/** The pair that never changes. They share a file, since neither may ever be used with another (1.1). */
export interface IdentityKeys {
  rsa: KeyObject;
  ed: CurveKeyPair;
  public: RelayIdentity;
}

export async function newIdentityFile(): Promise<string> {
  return formatKeyFile({ rsa: storeRsa(await newRsaKey(1024)), ed25519: storeCurve(curveKeyPair('Ed25519')) });
}

export function parseIdentityFile(path: string, contents: Buffer | string): IdentityKeys {
  return parseKeyFile(path, contents, (stored: { rsa: string; ed25519: string }) => {
    const [rsa, ed] = [loadRsa(stored.rsa), loadCurve('Ed25519', stored.ed25519)];
    return { rsa, ed, public: relayIdentity(createPublicKey(rsa), ed.publicKey) };
  });
}
