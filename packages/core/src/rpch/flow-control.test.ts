import { expect, test } from 'vitest';
import { rpcPdu } from '../../test/rpch/samples.ts';
import { ReceiveWindow, SendWindow } from './flow-control.ts';

const outlet = { congested: false, write() {} };

function channel(size) {
  const sender = new SendWindow();
  sender.restart('a', size);
  const send = (length) => {
    sender.queue.push(rpcPdu(length));
    return sender.flush(outlet);
  };
  return { sender, recipient: new ReceiveWindow(size, 'a'), send };
}

test('the worked example of section 4.2', () => {
  const { sender, recipient, send } = channel(1000);
  const acks = [];
  const release = (bytes) => {
    recipient.consume(bytes);
    acks.push(recipient.takeAck());
  };
  const table = [
    [() => {}, 1000, 0, 1000, 0],
    [() => send(250), 750, 250, 1000, 0],
    [() => recipient.receive(250), 750, 250, 750, 250],
    [() => release(100), 750, 250, 850, 250],
    [() => send(500), 250, 750, 850, 250],
    [() => sender.acknowledge(acks[0]), 350, 750, 850, 250],
    [() => recipient.receive(500), 350, 750, 350, 750],
    [() => release(200), 350, 750, 550, 750],
    [() => sender.acknowledge(acks[1]), 550, 750, 550, 750],
    // The text says 550 here, but only 450 are left, and its own result of 1,000 agrees.
    [() => release(450), 550, 750, 1000, 750],
    [() => sender.acknowledge(acks[2]), 1000, 750, 1000, 750],
  ];
  for (const [action, ...figures] of table) {
    action();
    expect([sender.available, sender.bytesSent, recipient.available, recipient.bytesReceived]).toEqual(figures);
  }
});

test('a PDU that exactly fills the window goes, and the next one waits', () => {
  const { send } = channel(8192);
  expect([send(8192), send(16)]).toEqual([8192, 0]);
});

test('a PDU that no ack could make room for is an error, not a stall', () => {
  expect(() => channel(8192).send(8193)).toThrow(expect.objectContaining({ code: 'RPCH_PDU_TOO_LARGE' }));
});

test('an ack for another channel or an older one changes nothing, and an impossible one is refused', () => {
  const { sender, send } = channel(8192);
  send(8000);
  sender.acknowledge({ channel: 'b', bytesReceived: 8000, availableWindow: 8192 });
  expect(sender.available).toBe(192);
  sender.acknowledge({ channel: 'a', bytesReceived: 8000, availableWindow: 8192 });
  sender.acknowledge({ channel: 'a', bytesReceived: 4000, availableWindow: 8192 });
  expect(sender.available).toBe(8192);
  expect(() => sender.acknowledge({ channel: 'a', bytesReceived: 8001, availableWindow: 0 })).toThrow('claims more');
  expect(() => sender.acknowledge({ channel: 'a', bytesReceived: 0, availableWindow: 8193 })).toThrow('claims more');
});
