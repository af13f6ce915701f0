import { createCipheriv, randomBytes } from 'node:crypto';
import { fuzzRuns } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hopLayers } from './onion-layer.ts';
import { decodeRelayMessage, encodeRelayMessages } from './relay-cell.ts';

test('in any batches, a layer keeps its own cells and passes the others on untouched, even those that look recognized', () => {
  const cell = fc.record({
    kind: fc.constantFrom('own', 'other', 'lookalike'),
    data: fc.uint8Array({ maxLength: 498 }),
  });
  fc.assert(
    fc.property(fc.array(fc.array(cell, { minLength: 1, maxLength: 40, size: 'max' }), { maxLength: 4 }), (batches) => {
      const material = randomBytes(72);
      const [sender, relay] = [hopLayers(material).forward, hopLayers(material).forward];
      const cipher = createCipheriv('aes-128-ctr', material.subarray(40, 56), Buffer.alloc(16));
      const [sent, seen] = [[], []];
      for (const batch of batches) {
        const payloads = batch.map(({ kind, data }) => {
          const payload =
            kind === 'other' ? randomBytes(509) : encodeRelayMessages([{ command: 2, streamId: 1, data }]);
          if (kind === 'own') sender.stamp(payload, 0);
          sent.push(kind === 'own' ? `own ${Buffer.from(data).toString('hex')}` : payload.toString('hex'));
          return cipher.update(payload);
        });
        relay.peel(Buffer.concat(payloads), {
          recognized: (plain, offset) => seen.push(`own ${decodeRelayMessage(plain, offset).data.toString('hex')}`),
          unrecognized: (rest) => seen.push(...rest.toString('hex').match(/.{1018}/g)),
        });
      }
      expect(seen).toEqual(sent);
      expect(relay.digest()).toEqual(sender.digest());
    }),
    fuzzRuns(100),
  );
});
