// The client of a named service: offer, answer, test the candidates, complete (section 2.3.2).
import { randomUUID } from 'node:crypto';
import { ProtocolError, secretsEqual, WayleaveError, type Clock } from '@wayleave/core';
import { decodeAnswer, formatCandidateUrl, JET_VERSION, parseJetLink, readCandidates } from '@wayleave/core/jet';
import { proofOf, rankOf, TRANSPORTS } from '@wayleave/core/jet';
import type { Answer, CandidateUrl, Complete, JetLink, Offer } from '@wayleave/core/jet';
import { closeWith, dialWithHandshake, silentLogger, systemClock } from '@wayleave/net';
import type { Connection, DialOptions, Hop, HopContext, HopKind } from '@wayleave/net';
import { nextMessage } from '@wayleave/net/websocket';
import { dialCandidate, dialSignalling, type WayOut } from './dial-candidate.ts';
import { throughFront } from './front.ts';
import { timeAskedFor, timedId } from './offer-time.ts';
import { ParallelTests } from './parallel-tests.ts';
import { addressCheck } from './relay-hosts.ts';
import { openChannel } from './secure-channel.ts';

export type JetHopOptions = Partial<Pick<HopContext, 'log' | 'clock' | 'ca'>>;

const MAX_OFFERS = 3;

interface Signalled {
  signalling: Connection;
  answer: Answer;
}

interface UsableCandidate {
  id: string;
  url: CandidateUrl;
  connection: Connection;
}

export const jetHopKind: HopKind = { choosesDestination: true, create: ([link], context) => jetHop(link, context) };

/** A hop that ends at the service behind a `jet://` link, whatever the target. It keeps nothing between dials. */
export function jetHop(text: string, { log = silentLogger, clock = systemClock, ca }: JetHopOptions = {}): Hop {
  const link = parseJetLink(text);
  return (dial) =>
    async (_target, options = {}) => {
      const way = wayTo(link, { dial, ca });
      const dialOptions = { ...options, clock: options.clock ?? clock };
      const chosen = await negotiate(way, link, dialOptions);
      log.debug({ service: link.name, candidate: formatCandidateUrl(chosen.url) }, 'selected a candidate');
      return dialWithHandshake(
        async () => chosen.connection,
        link.relay.address,
        dialOptions,
        (connection) => openChannel(connection, link, dialOptions.clock),
      );
    };
}

/** Throws unless the service answers to the link. No candidate is selected, so it does not dial its target. */
export async function checkJetLink(text: string, way: Omit<WayOut, 'front'>, options: DialOptions): Promise<void> {
  const link = parseJetLink(text);
  const { signalling } = await openSignalling(wayTo(link, way), link, options);
  await closeWith(signalling, completeWithNone(), options.clock);
}

function wayTo({ relay, headers = {} }: JetLink, way: Omit<WayOut, 'front'>): WayOut {
  return { ...way, front: { relay, headers } };
}

/** A service that finds the offer's time wrong gives its own, so the two clocks need not agree. */
async function openSignalling(way: WayOut, link: JetLink, options: DialOptions): Promise<Signalled> {
  const { clock = systemClock } = options;
  let time = clock.now();
  for (let attempt = 0; attempt < MAX_OFFERS; attempt++) {
    const signalled = await sendOffer(way, link, time, attempt === 0 ? options : { ...options, onHop: undefined });
    const asked = timeAskedFor(signalled.answer.candidates);
    if (asked === undefined) return signalled;
    void closeWith(signalled.signalling, completeWithNone(), clock);
    time = asked;
  }
  throw new WayleaveError('JET_OFFER_UNTIMELY', 'the service finds each offer too old, even by its own time', {
    fault: 'network',
    hint: "check that the clock of the service's machine runs steadily",
  });
}

function completeWithNone(): string {
  return JSON.stringify({ candidate: { id: randomUUID() } } satisfies Complete);
}

function sendOffer(way: WayOut, link: JetLink, time: number, options: DialOptions): Promise<Signalled> {
  return dialWithHandshake(
    () => dialSignalling(way, `/jet/signal/${link.name}`, options),
    link.relay.address,
    options,
    async (signalling) => ({ signalling, answer: await exchangeOffer(signalling, link, time) }),
  );
}

async function negotiate(
  way: WayOut,
  link: JetLink,
  options: DialOptions & { clock: Clock },
): Promise<UsableCandidate> {
  const { clock } = options;
  const { signalling, answer } = await openSignalling(way, link, options);
  const tests = new ParallelTests<UsableCandidate>(
    rankedCandidates(answer, link).map(({ id, url }) => async (signal) => {
      const path = { action: 'connect', association: answer.id, candidate: id } as const;
      // The hops below have been reported once, for the signalling.
      const { connection } = await dialCandidate(way, throughFront(url, way.front), path, {
        ...options,
        signal,
        onHop: undefined,
        checkAddress: url.type === 'relay' ? addressCheck(url.address.host, signalling) : undefined,
      });
      return { id, url, connection };
    }),
    clock,
    options.signal,
  );
  // The stream starts on the best at once. `complete` waits for the other tests, which it would make fail.
  void Promise.all([tests.best.catch(() => undefined), tests.usable]).then(([best, usable]) => {
    for (const other of usable) if (other !== best) void closeWith(other.connection, undefined, clock);
    return closeWith(signalling, best && JSON.stringify({ candidate: { id: best.id } } satisfies Complete), clock);
  });
  return tests.best;
}

async function exchangeOffer(signalling: Connection, { key, transports }: JetLink, time: number): Promise<Answer> {
  const offer: Offer = { id: timedId(time), role: 'client', version: JET_VERSION };
  if (TRANSPORTS.some((each) => !transports.includes(each))) offer.transports = transports.join(',');
  signalling.write(JSON.stringify({ ...offer, proof: proofOf(key, offer) }));
  const answer = decodeAnswer(await nextMessage(signalling));
  // Otherwise the relay could have us dial whatever it liked.
  if (answer.id !== offer.id || !secretsEqual(answer.proof ?? '', proofOf(key, answer))) {
    throw new ProtocolError('JET_IMPOSTOR', 'the answer does not come from the service that made the link');
  }
  return answer;
}

function rankedCandidates({ candidates }: Answer, { transports }: JetLink): { id: string; url: CandidateUrl }[] {
  return readCandidates(candidates)
    .filter(({ url }) => transports.includes(url.transport))
    .sort((a, b) => rankOf(a.url) - rankOf(b.url));
}
