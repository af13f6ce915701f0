import { setImmediate as nextTurn } from 'node:timers/promises';
import { codeOf, explain } from '@wayleave/core';
import {
  answers,
  asFailure,
  encodeClose,
  encodeRefusal,
  ExtendedAuth,
  parseSetupPacket,
} from '@wayleave/core/rdg/internal';
import { Refusal, statusOf, type SetupPacket } from '@wayleave/core/rdg/internal';
import type { NtlmAcceptor } from '@wayleave/core/rpch/internal';
import { closeWith, readMessage, type Connection, type Session } from '@wayleave/net';
import { passwordLogin } from '@wayleave/rpch-channel/internal';
import type { Parts } from '../parts.ts';
import type { Identity } from '../policy.ts';
import { identityOf, Tunnel } from '../tunnel.ts';
import { PacketChannel } from './packet-channel.ts';

const PROTOCOL_MAJOR = 1;

interface Arrival {
  transport: 'websocket' | 'http';
  identity: Identity | undefined;
  /** The client may be FreeRDP 2, which needs frequent keep-alives. */
  nudges: boolean;
}

/** Takes a tunnel through its steps (MS-TSGU 3.3.5.2), on a WebSocket or a pair of requests, and then carries it. */
export async function servePackets(
  carrier: Connection,
  { transport, identity, nudges }: Arrival,
  session: Session,
  { clock, tunnels, logins }: Parts,
): Promise<void> {
  const tunnel = new Tunnel(tunnels, session, transport);
  if (identity) tunnel.logIn(identity);
  let login: NtlmAcceptor | undefined;
  let id = 0;

  function greet(major: number, wanted: number): Buffer {
    if (major !== PROTOCOL_MAJOR) throw new Refusal('RDG_UNSUPPORTED', `the client speaks version ${major}`);
    if (!tunnel.isAnonymous) return answers.handshake(ExtendedAuth.none);
    const { users, tokenKeys } = tunnels.policy.rules;
    const agreed = wanted & ((users ? ExtendedAuth.ntlm : 0) | (tokenKeys?.length ? ExtendedAuth.token : 0));
    if (!agreed) throw new Refusal('RDG_LOGIN_UNSUPPORTED', 'the client wants a kind of login that is not set up');
    if (agreed & ExtendedAuth.ntlm) login ??= passwordLogin(logins, session.connection);
    return answers.handshake(agreed);
  }

  function logIn(message: Buffer): Buffer {
    if (!login) throw new Refusal('RDG_OUT_OF_TURN', 'no NTLM login was agreed on');
    try {
      const step = login.step(message);
      if (step.login) tunnel.logIn(identityOf(step.login));
      return answers.login(step.reply);
    } catch (cause) {
      throw codeOf(cause) === undefined ? cause : new Refusal('RDG_AUTH_FAILED', explain(cause), { cause });
    }
  }

  async function answer(packet: SetupPacket): Promise<Buffer | undefined> {
    switch (packet.type) {
      case 'handshake':
        return greet(packet.major, packet.extendedAuth);
      case 'login':
        return logIn(packet.message);
      case 'tunnel':
        if (tunnel.isAnonymous) await tunnel.logInWithToken(packet.token);
        return answers.tunnel((id = tunnel.create(packet.capabilities)), packet.capabilities);
      case 'authorize':
        return answers.authorize(tunnel.authorize(packet.machine));
      case 'channel':
        await tunnel.reach(packet);
        return answers.channel(id);
      case 'keepAlive':
        return undefined;
    }
  }

  const onClose = (): void => tunnel.end(carrier.errored ?? undefined);
  carrier.once('close', onClose);
  for (let packet: SetupPacket | undefined; packet?.type !== 'channel';) {
    try {
      packet = undefined;
      packet = await readMessage(carrier, parseSetupPacket);
      const reply = await answer(packet);
      if (reply) await new Promise((resolve) => carrier.write(reply, resolve));
      // One read can hold thousands of packets from a stranger, and other tunnels must not wait for them all.
      if (packet.type !== 'channel') await nextTurn();
    } catch (error) {
      tunnel.end(error);
      return closeWith(carrier, packet && encodeRefusal(packet.type, asFailure(statusOf(error))), clock);
    }
  }
  carrier.off('close', onClose);
  if (tunnel.signal.aborted) return closeWith(carrier, encodeClose(statusOf(tunnel.signal.reason)), clock);
  const channel = new PacketChannel(carrier, session.connection, clock, nudges);
  await tunnel.carry(channel.once('over', () => tunnel.clientLeft()));
}
