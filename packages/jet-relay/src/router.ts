import { JET_VERSION, JetRefusal, parseJetPath, parseServiceName } from '@wayleave/core/jet';
import type { Arrival } from './arrival.ts';
import { serveMeeting } from './meeting.ts';
import { splitTarget } from './request-target.ts';
import { serveRest, type RestSettings } from './rest.ts';
import { atService, serveSignalling, type SignallingSettings } from './signalling.ts';

export type RelayParts = RestSettings & SignallingSettings;

/** Hands a request to the part that serves it, and tells the peer of any refusal. */
export function route(arrival: Arrival, parts: RelayParts): Promise<void> {
  return dispatch(arrival, parts).catch((error: unknown) => {
    if (error instanceof JetRefusal) return arrival.refuse(error);
    throw error;
  });
}

async function dispatch(arrival: Arrival, parts: RelayParts): Promise<void> {
  const { binary, http } = arrival.request;
  if (!http) {
    if (binary?.version !== JET_VERSION || !binary.path) throw new JetRefusal('JET_UNSUPPORTED_VERSION');
    return parts.rendezvous.serve(arrival, binary.path);
  }
  const { path } = splitTarget(http.target);
  const jetPath = parseJetPath(path);
  if (jetPath) return parts.rendezvous.serve(arrival, jetPath);

  const [, side, text = ''] = /^\/jet\/(serve|signal|meet)\/([^/]*)$/.exec(path) ?? [];
  if (side === undefined) return serveRest(arrival, http.method, path, parts);
  const name = parseServiceName(text);
  if (name === undefined) throw new JetRefusal('JET_BAD_REQUEST', 'that is not a service name');
  arrival.requireWebSocket();
  arrival.session.details = { action: side, service: name };
  if (side === 'serve') return parts.services.serve(arrival, name);
  const serve = side === 'meet' ? serveMeeting : serveSignalling;
  return atService(arrival, name, parts, (service) => serve(arrival, service, parts));
}
