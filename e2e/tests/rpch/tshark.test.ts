import { join } from 'node:path';
import { decodeRts, encodeRts, readRts, RTS_NAMES, rtsNames } from '@wayleave/core/rpch';
import { describeWithPeers, run, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { SAMPLE_FIELDS } from '../../src/rpch/raw.ts';

// Version 4.0 calls any Ping or Echo malformed, and looks for ANCE in OUT_R2/B2.
const MISREAD = ['Ping', 'Echo', 'OUT_R2/B2'];

describeWithPeers(['tshark', 'text2pcap'], 'tshark', () => {
  test('it names each of our RTS PDUs as we do, and reads the same fields', async () => {
    const pdus = RTS_NAMES.map((name) => encodeRts(name, SAMPLE_FIELDS));
    const capture = join(tempDir(), 'rts.pcap');
    const input = pdus.map((pdu) => `0000 ${pdu.toString('hex').replace(/../g, '$& ')}\n`).join('');
    await run('text2pcap', ['-T', '50000,593', '-', capture], { input });
    const fields = ['_ws.col.Info', 'dcerpc.cn_rts_command.receivewindowsize', 'dcerpc.cmd_client_ipv4'];
    const { stdout } = await run('tshark', [
      '-n',
      '-r',
      capture,
      '-T',
      'fields',
      ...fields.flatMap((field) => ['-e', field]),
    ]);
    const rows = stdout.split('\n').map((line) => line.split('\t'));

    for (const [index, name] of RTS_NAMES.entries()) {
      if (MISREAD.includes(name)) continue;
      const [info, window, client] = rows[index];
      const pdu = decodeRts(pdus[index]);
      const theirs = info
        .replace('-', '')
        .split(/[, ]+/)
        .filter((each) => each && !MISREAD.includes(each));
      const ours = readRts(pdu, name);
      expect([theirs, Number(window), client]).toEqual([rtsNames(pdu), ours.window ?? 0, ours.client ?? '']);
    }
  });
});
