// `/jet/meet/NAME`: signalling and rendezvous in one request. The offer comes in a header, and the relay joins this
// very connection to the service's first accept. The client's TLS hello waits here meanwhile.
import { explain, WayleaveError } from '@wayleave/core';
import { OFFER_HEADER, WAYS_HEADER } from '@wayleave/core/internal/jet-session';
import { decodeOffer, JetRefusal, type Answer, type Candidate } from '@wayleave/core/jet';
import type { Arrival } from './arrival.ts';
import { OFFER_TTL_MS } from './associations.ts';
import type { Rendezvous } from './rendezvous.ts';
import type { LinkedService } from './services.ts';
import { withOffer, type SignallingSettings } from './signalling.ts';

type MeetingSettings = SignallingSettings & { rendezvous: Rendezvous };

export async function serveMeeting(arrival: Arrival, linked: LinkedService, settings: MeetingSettings): Promise<void> {
  const { rendezvous } = settings;
  const { session, request } = arrival;
  const {
    meets,
    link: { urls },
  } = linked;
  // A client would miss the direct candidates of a service that does not say whether it has any.
  if (!meets) throw new JetRefusal('JET_UNKNOWN_PATH', 'the service is from before sessions');
  const offer = decodeOffer(Buffer.from(request.http?.headers.get(OFFER_HEADER.toLowerCase()) ?? ''));
  const ways = [...new Set([...(meets === 'direct' ? ['direct'] : []), ...urls.map(({ transport }) => transport)])];
  const client = arrival.admit({ headers: { [WAYS_HEADER]: ways.join(',') } });
  session.expectHandshake(OFFER_TTL_MS);

  let pumped: Promise<void> | undefined;
  const accepts = rendezvous.watchAccepts(offer.id);
  try {
    await withOffer(client, offer, linked, settings, async (answering, offered) => {
      // In a cluster the accepts may all be at other relays, and then only the answer tells of them.
      const id = await Promise.race([accepts.first, answering.then((answer) => firstRelayed(answer, offered))]);
      pumped = session.pump(
        await rendezvous.take(session, { action: 'connect', association: offer.id, candidate: id }),
      );
      pumped.catch(() => {});
      await answering;
      return { candidate: { id } };
    });
  } catch (error) {
    if (!(error instanceof WayleaveError)) throw error;
    // The client asks again by the longer way, and the reason is given and logged there.
    session.log.debug({ reason: error.code }, `no meeting: ${explain(error)}`);
  } finally {
    accepts.cancel();
  }
  return pumped ?? arrival.close();
}

function firstRelayed({ candidates }: Answer, offered: readonly Candidate[]): string {
  const first = candidates.find(({ id }) => offered.some((each) => each.id === id));
  if (!first) throw new JetRefusal('JET_NO_CANDIDATE');
  return first.id;
}
