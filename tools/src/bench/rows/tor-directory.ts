import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { consensusOf, FakeAuthority, fakeRelay, microdescriptorOf, tempDir, type FakeRelay } from '@wayleave/testkit';
import { $ } from 'zx';
import type { Figure, Row, Sample, Trial } from '../row.ts';

const LOADER = fileURLToPath(new URL('../load-tor-directory.js', import.meta.url));
const [TIME, CPU, MEMORY, STALL] = ['ms', 'CPU ms', 'MB more at the peak', 'longest stall, ms'];
const FAMILY_SIZE = 40;

/** A quarter are exits with lists of their own, half are guards, and half are in families of forty. */
function relayNumber(number: number, names: readonly string[]): FakeRelay {
  const first = number - (number % FAMILY_SIZE);
  const isKin = (first / FAMILY_SIZE) % 2 === 0;
  const family = names.slice(first, first + FAMILY_SIZE).filter((name) => name !== names[number]);
  const isExit = number % 4 === 0;
  return fakeRelay(number, {
    flags: `${isExit ? 'Exit ' : ''}Fast ${number % 2 === 0 ? 'Guard ' : ''}Running Stable V2Dir Valid`,
    bandwidth: 1 + ((number * 7919) % 100_000),
    entryLines: number % 2 === 0 ? [`a [2001:${(number % 0xffff).toString(16)}::1]:9001`] : [],
    lines: [
      ...(isKin ? [`family ${family.join(' ')}`] : []),
      ...(isExit ? [`p accept 20-23,43,53,79-81,110,143,443,993,995,${1024 + (number % 500)}`] : []),
    ],
  });
}

function cacheOf(count: number): Trial {
  const [folder, signers] = [tempDir(), Array.from({ length: 9 }, () => new FakeAuthority())];
  const names = Array.from({ length: count }, (_, number) => `$${fakeRelay(number).fingerprint}`);
  const relays = names.map((_, number) => relayNumber(number, names));
  const files = {
    torrc: signers.map((signer) => signer.line(9)).join('\n'),
    'tor-directory/certificates': signers.map((signer) => signer.certificate()).join(''),
    'tor-directory/consensus-microdesc': consensusOf({ relays, signers, validAfter: Date.now() }),
    'tor-directory/microdescriptors': relays.map(microdescriptorOf).join(''),
  };
  mkdirSync(join(folder, 'tor-directory'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return async () => {
    const {
      ms = NaN,
      cpuMs = NaN,
      megabytes = NaN,
      stallMs = NaN,
    } = (await $`${process.execPath} ${LOADER} ${folder}`).json<Sample>();
    return { [TIME]: ms, [CPU]: cpuMs, [MEMORY]: megabytes, [STALL]: stallMs };
  };
}

const within = (name: string, atMost: number): Figure => ({ name, target: { atMost, absolute: true } });

export const torDirectoryRow: Row = {
  name: 'tor-directory',
  work: 'Tor directory from the cache',
  peer: 'itself, with a tenth of the relays',
  async prepare() {
    const [small, usual, large] = [cacheOf(800), cacheOf(8000), cacheOf(80_000)];
    const growth = [TIME, CPU, MEMORY].map((name) => ({ name, target: { atMost: 12 } }));
    return [
      {
        variant: '8,000 relays',
        figures: [within(TIME, 2000), { name: CPU }, within(MEMORY, 100), within(STALL, 50)],
        ours: usual,
        peer: small,
      },
      { variant: '80,000 relays', figures: [...growth, { name: STALL }], ours: large, peer: usual },
    ];
  },
};
