// SOCKS5, with a transport's arguments in the place of authentication.
import { codeOf, ProtocolError } from '@wayleave/core';
import { argsOfCredentials, ArgsReply, parseJsonArgs, SOCKS5_JSON_ARGS, type Args } from '@wayleave/core/pt';
import * as socks from '@wayleave/core/socks';
import { chooseSocks5Method, closeWith, DEFAULT_HANDSHAKE_TIMEOUT_MS, forwardSocks5Request } from '@wayleave/net';
import { readMessage, systemClock, type Dialer, type Session, type SessionOptions } from '@wayleave/net';

// tor offers "none" beside its arguments, so that has to come last.
const METHODS = [SOCKS5_JSON_ARGS, socks.Socks5Method.password, socks.Socks5Method.none];

const REPLY_FOR_CODE: Record<string, number> = {
  PT_ARGS_TOO_LARGE: ArgsReply.tooLarge,
  PT_ARGS_TIMEOUT: ArgsReply.timedOut,
  PT_ARGS_MALFORMED: ArgsReply.malformed,
  PT_BAD_ARGUMENT: ArgsReply.invalid,
};

/** `dialerFor` throws for arguments that its transport cannot use. */
export async function serveSocks(
  session: Session,
  dialerFor: (args: Args) => Dialer,
  options: SessionOptions,
): Promise<void> {
  const method = await chooseSocks5Method(session.connection, METHODS);
  if (method === SOCKS5_JSON_ARGS) return serveJsonArgs(session, dialerFor, options);
  const args = method === socks.Socks5Method.password ? await readTorArgs(session) : {};
  if (args) await forwardSocks5Request(session, async (target, dialOptions) => dialerFor(args)(target, dialOptions));
}

async function readTorArgs(session: Session): Promise<Args | undefined> {
  const { connection } = session;
  const credentials = await readMessage(connection, socks.parseSocks5Credentials);
  try {
    const args = argsOfCredentials(credentials);
    connection.write(socks.encodeSocks5Verdict(true));
    return args;
  } catch (error) {
    session.report(error);
    await closeWith(connection, socks.encodeSocks5Verdict(false));
    return undefined;
  }
}

// The IPC text gives its four codes no place. As with shapeshifter, good settings get no reply of their own, so the
// codes go where the client looks next: in the reply to its request.
async function serveJsonArgs(
  session: Session,
  dialerFor: (args: Args) => Dialer,
  options: SessionOptions,
): Promise<void> {
  let dial: Dialer;
  try {
    dial = dialerFor(await readJsonArgs(session, options));
  } catch (error) {
    const code = REPLY_FOR_CODE[codeOf(error) ?? ''];
    if (code === undefined) throw error;
    session.report(error);
    return closeWith(session.connection, socks.encodeSocks5Message({ code, address: { host: '0.0.0.0', port: 0 } }));
  }
  return forwardSocks5Request(session, dial);
}

function readJsonArgs(session: Session, options: SessionOptions): Promise<Args> {
  const { clock = systemClock, handshakeTimeoutMs = DEFAULT_HANDSHAKE_TIMEOUT_MS } = options;
  // The session's own deadline would close without a reply.
  session.expectHandshake(2 * handshakeTimeoutMs);
  return new Promise((resolve, reject) => {
    const deadline = clock.after(handshakeTimeoutMs, () => {
      reject(new ProtocolError('PT_ARGS_TIMEOUT', "the connection's settings did not come in time"));
    });
    void readMessage(session.connection, parseJsonArgs)
      .then(resolve, reject)
      .finally(() => deadline.cancel());
  });
}
