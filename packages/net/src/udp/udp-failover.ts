import type { Socket } from 'node:dgram';

const MAX_KEPT_DATAGRAMS = 16;
const NOBODY_THERE = new Set(['ECONNREFUSED', 'EHOSTUNREACH', 'ENETUNREACH']);

/**
 * UDP has no handshake to show which of a name's addresses is served. So until the first reply, a refusal moves a
 * connected socket on to the next of `spares`, and what was sent is sent again.
 */
export function failOver(socket: Socket, spares: string[]): Socket {
  const { port } = socket.remoteAddress();
  const send = socket.send.bind(socket) as (...args: unknown[]) => void;
  const emit = socket.emit.bind(socket) as (...args: unknown[]) => boolean;
  let kept: Buffer[] = [];
  let moving = false;

  const settle = (): void => {
    spares.length = 0;
    kept = [];
  };
  const moveOn = (error: NodeJS.ErrnoException | null): boolean => {
    if (!NOBODY_THERE.has(error?.code ?? '')) return false;
    if (moving) return true;
    const spare = spares.shift();
    if (spare === undefined) return false;
    moving = true;
    socket.disconnect();
    socket.connect(port, spare, (failure?: Error) => {
      if (!failure) {
        moving = false;
        for (const datagram of kept) send(datagram);
      } else {
        // It is left without a peer, and the owner's sends would throw.
        socket.send = (...args: unknown[]) => (args.at(-1) as (error: Error) => void)?.(failure);
        emit('error', failure);
      }
    });
    return true;
  };

  socket.send = (datagram: unknown, ...rest: unknown[]): void => {
    const [done] = rest as [((error: Error | null) => void)?];
    const plain = datagram instanceof Uint8Array && typeof done !== 'number';
    if (!plain || (spares.length === 0 && !moving)) return send(datagram, ...rest);
    if (kept.length < MAX_KEPT_DATAGRAMS) kept.push(Buffer.from(datagram));
    if (moving) return done && queueMicrotask(() => done(null));
    send(datagram, (error: Error | null) => {
      const moved = moveOn(error);
      done?.(moved ? null : error);
    });
  };
  socket.emit = (event: string, ...args: unknown[]): boolean =>
    (event === 'error' && moveOn(args[0] as Error)) || emit(event, ...args);
  return socket.once('message', settle).once('close', settle);
}
