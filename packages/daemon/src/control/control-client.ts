import { rm } from 'node:fs/promises';
import { codeOf, type Parser } from '@wayleave/core';
import { dialTcp, dialWithHandshake, readMessage } from '@wayleave/net';
import { encodeMessage, MAX_REPLY_BYTES, parseCloseReply, parseStatusReply } from './messages.ts';
import type { ControlRequest, DaemonStatus } from './messages.ts';
import type { ControlSocket } from './runtime-folder.ts';

function ask<T>({ path }: ControlSocket, request: ControlRequest, parse: Parser<T>, timeoutMs: number): Promise<T> {
  return dialWithHandshake(dialTcp, { path }, { timeoutMs }, async (connection) => {
    connection.write(encodeMessage(request));
    const reply = await readMessage(connection, parse, MAX_REPLY_BYTES);
    connection.destroy();
    return reply;
  });
}

/** `gone` for a socket that a killed process left behind, which is then removed. */
export async function askStatus(
  socket: ControlSocket,
  connections: number,
  timeoutMs: number,
): Promise<DaemonStatus | 'gone' | 'not answering'> {
  try {
    return await ask(socket, { request: 'status', connections }, parseStatusReply, timeoutMs);
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    if (code === 'ECONNREFUSED' && !exists(socket.pid)) await rm(socket.path).catch(() => {});
    return code === 'ECONNREFUSED' || code === 'ENOENT' ? 'gone' : 'not answering';
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** Breaks the connection with this id, in whichever daemon has it. False if none that answers does. */
export async function closeConnection(
  sockets: readonly ControlSocket[],
  id: string,
  timeoutMs: number,
): Promise<boolean> {
  const replies = await Promise.allSettled(
    sockets.map((socket) => ask(socket, { request: 'close', id }, parseCloseReply, timeoutMs)),
  );
  return replies.some((reply) => reply.status === 'fulfilled' && reply.value.closed);
}
