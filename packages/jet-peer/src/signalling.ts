// The client's side of signalling: offer, answer, test the candidates, complete (section 2.3.2).
import { randomUUID } from 'node:crypto';
import { ProtocolError, secretsEqual, WayleaveError, type Clock } from '@wayleave/core';
import { OFFER_HEADER, WAYS_HEADER } from '@wayleave/core/internal/jet-session';
import { decodeAnswer, isTransport, JET_VERSION, parseJetLink, readCandidates } from '@wayleave/core/jet';
import { proofOf, rankOf, TRANSPORTS } from '@wayleave/core/jet';
import type { Answer, CandidateUrl, Complete, JetLink, Offer } from '@wayleave/core/jet';
import { closeWith, dialWithHandshake, systemClock } from '@wayleave/net';
import type { Connection, DialOptions } from '@wayleave/net';
import { nextMessage } from '@wayleave/net/websocket';
import { dialCandidate, dialRelayWebSocket, dialSignalling, type WayOut } from './dial-candidate.ts';
import { throughFront } from './front.ts';
import { timeAskedFor, timedId } from './offer-time.ts';
import { ParallelTests } from './parallel-tests.ts';
import { addressCheck } from './relay-hosts.ts';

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

/** Throws unless the service answers to the link. No candidate is selected, so it does not dial its target. */
export async function checkJetLink(text: string, way: Omit<WayOut, 'front'>, options: DialOptions): Promise<void> {
  const link = parseJetLink(text);
  const { signalling } = await openSignalling(wayTo(link, way), link, options);
  await closeWith(signalling, completeWithNone(), options.clock);
}

export function wayTo({ relay, headers = {} }: JetLink, way: Omit<WayOut, 'front'>): WayOut {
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

/** Has the relay signal for us and join this very connection to the service. `ways` are the service's candidates. */
export async function meetAtRelay(
  way: WayOut,
  link: JetLink,
  options: DialOptions & { clock: Clock },
): Promise<{ connection: Connection; ways: CandidateUrl[] }> {
  const headers = { [OFFER_HEADER]: JSON.stringify(signedOffer(link, options.clock.now())) };
  const connection = await dialRelayWebSocket(way, link.relay, `/jet/meet/${link.name}`, options, { headers });
  const ways = (connection.peerHeaders.get(WAYS_HEADER.toLowerCase()) ?? '')
    .split(',')
    .flatMap((name): CandidateUrl[] => {
      if (name === 'direct') return [{ ...link.relay, transport: 'tcp', type: 'host' }];
      return isTransport(name) ? [{ ...link.relay, transport: name, type: 'relay' }] : [];
    });
  return { connection, ways: ways.filter(({ transport }) => link.transports.includes(transport)) };
}

export async function negotiate(
  way: WayOut,
  link: JetLink,
  options: DialOptions & { clock: Clock },
  isWanted: (url: CandidateUrl) => boolean = () => true,
): Promise<UsableCandidate> {
  const { clock } = options;
  const { signalling, answer } = await openSignalling(way, link, options);
  const tests = new ParallelTests<UsableCandidate>(
    rankedCandidates(answer, link)
      .filter(({ url }) => isWanted(url))
      .map(({ id, url }) => async (signal) => {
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
    return closeWith(
      signalling,
      best ? JSON.stringify({ candidate: { id: best.id } } satisfies Complete) : completeWithNone(),
      clock,
    );
  });
  return tests.best;
}

function signedOffer({ key, transports }: JetLink, time: number): Offer {
  const offer: Offer = { id: timedId(time), role: 'client', version: JET_VERSION };
  if (TRANSPORTS.some((each) => !transports.includes(each))) offer.transports = transports.join(',');
  return { ...offer, proof: proofOf(key, offer) };
}

async function exchangeOffer(signalling: Connection, link: JetLink, time: number): Promise<Answer> {
  const { key } = link;
  const offer = signedOffer(link, time);
  signalling.write(JSON.stringify(offer));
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
