import { codeOf, explain } from '@wayleave/core';
import { Association, cutShort, FaultStatus, pduLength, PduSplitter, refuseRts, RpcFault } from '@wayleave/core/rpch';
import type { Call } from '@wayleave/core/rpch';
import type { Session } from '@wayleave/net';
import { BAD_STUB_DATA, echoInterface, managementInterface, type RpcInterface } from './interfaces.ts';
import type { RpcService } from './service.ts';

export interface StubOptions {
  /** Served beside the management and echo interfaces. */
  interfaces?: readonly RpcInterface[] | undefined;
  /** A longer request gets a fault. By default 16 MiB. */
  maxCallBytes?: number | undefined;
}

/** A DCE/RPC server without authentication. Each client's calls run one at a time. */
export function stubService({ interfaces = [], maxCallBytes = 16 * 1024 * 1024 }: StubOptions = {}): RpcService {
  const statistics = { calls: 0, pdusIn: 0 };
  const listed = [...interfaces, echoInterface(maxCallBytes)];
  const served = [...listed, managementInterface(listed, statistics)];
  let groups = 0;

  return async (session) => {
    const { connection } = session;
    session.established();
    const association = new Association(served, { group: (groups++ % 0xffff_ffff) + 1, maxCallBytes });
    const runs: Buffer[] = [];
    const splitter = new PduSplitter({ rpc: (run) => runs.push(run), rts: refuseRts });

    for await (const chunk of connection.iterator({ destroyOnReturn: false })) {
      splitter.push(chunk as Buffer);
      for (const run of runs.splice(0)) {
        for (let at = 0; at < run.length; at += pduLength(run, at)) {
          statistics.pdusIn++;
          const outcome = association.receive(run.subarray(at, at + pduLength(run, at)));
          if (!outcome) continue;
          if (!Buffer.isBuffer(outcome)) statistics.calls++;
          const reply = Buffer.isBuffer(outcome) ? outcome : await execute(outcome, session);
          await new Promise((resolve) => connection.write(reply, resolve));
        }
      }
    }
    if (splitter.inMidPdu) throw cutShort('in mid-PDU');
    connection.end();
  };
}

async function execute(call: Call<RpcInterface>, session: Session): Promise<Buffer> {
  const operation = call.target.operations[call.operation];
  if (!operation) return call.fault(FaultStatus.unknownOperation);
  try {
    return call.respond(await operation(call.input, session.connection.origin));
  } catch (error) {
    if (error instanceof RpcFault) return call.fault(error.status);
    if (codeOf(error) === BAD_STUB_DATA) return call.fault(FaultStatus.badStubData);
    const fields = { code: 'RPC_CALL_FAILED', interface: call.target.uuid, operation: call.operation };
    session.log.error(fields, `a call failed: ${explain(error)}`);
    return call.fault(FaultStatus.unspecified);
  }
}
