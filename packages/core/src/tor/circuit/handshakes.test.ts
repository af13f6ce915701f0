import { randomBytes } from 'node:crypto';
import { outcomeOf } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { curveKeyPair } from '../keys.ts';
import { answerFast, startFast } from './create-fast.ts';
import { kdfNtor, kdfTor } from './key-derivation.ts';
import { answerNtorV3, startNtorV3 } from './ntor-v3.ts';
import { answerNtor, startNtor } from './ntor.ts';

const hex = (text) => Buffer.from(text, 'hex');
const key = (secret) => curveKeyPair('X25519', hex(secret));

describe('the values that the Tor Project publishes', () => {
  test.each([
    [
      '',
      '5ba93c9db0cff93f52b521d7420e43f6eda2784fbf8b4530d8d246dd74ac53a13471bba17941dff7c4ea21bb365bbeeaf5f2c654883e56d11e43c44e9842926af7ca0a8cca12604f945414f07b01e13da42c6cf1de3abfdea9b95f34687cbbe92b9a7383',
    ],
    [
      'Tor',
      '776c6214fc647aaa5f683c737ee66ec44f03d0372e1cce69227950f236ddf1e329a7ce7c227903303f525a8c6662426e8034870642a6dabbd41b5d97ec9bf2312ea729992f48f8ea2d0ba83f45dfda1a80bdc8b80de01b23e3e0ffae099b3e4ccf28dc28',
    ],
  ])('KDF-TOR of "%s"', (input, output) => {
    expect(kdfTor(Buffer.from(input), 100)).toEqual(hex(output));
  });

  test.each([
    [
      '',
      'd3490ed48b12a48f9547861583573fe3f19aafe3f81dc7fc75eeed96d741b3290f941576c1f9f0b2d463d1ec7ab2c6bf71cdd7f826c6298c00dbfe6711635d7005f0269493edf6046cc7e7dcf6abe0d20c77cf363e8ffe358927817a3d3e73712cee28d8',
    ],
    [
      'Tor',
      '5521492a85139a8d9107a2d5c0d9c91610d0f95989975ebee6c02a4f8d622a6cfdf9b7c7edd3832e2760ded1eac309b76f8d66c4a3c4d6225429b3a016e3c3d45911152fc87bc2de9630c3961be9fdb9f93197ea8e5977180801926d3321fa21513e59ac',
    ],
  ])('KDF-RFC5869 of "%s" (proposal 216)', (input, output) => {
    expect(kdfNtor(Buffer.from(input), 100)).toEqual(hex(output));
  });

  test('CREATE_FAST', () => {
    const client = startFast(hex('080e247df7c252fcd2dc10f459703480c223e3a6'));
    const reply = hex('ba95c0d092335428bf80093bbed0b7a26c49e1e8696fbf9c8d6be26504219c000d26afe370fcef04');
    const keyMaterial = hex(
      'afa89b4fc8cf882335a582c52478b5fcb1e08daf707e2c2d23b8c27d30bd461f3df98a3af82221cb658ad0aa8680b99067e4f7dbc546970ea9a56b26433c71da867bdd09c14a1308',
    );
    expect(answerFast(client.request, reply.subarray(0, 20))).toMatchObject({ reply, keyMaterial });
    expect(client.finish(reply)).toEqual(keyMaterial);
  });

  test('ntor', () => {
    const id = hex('69546f6c64596f7541626f75745374616972732e');
    const b = key('4820544f4c4420594f5520444f474954204b454550532048415050454e494e47');
    const x = key('706f6461792069207075742e2e2e2e2e2e2e2e4a454c4c59206f6e2074686973');
    const y = key('70686520737175697272656c2e2e2e2e2e2e2e2e686173206869732067616d65');
    const reply = hex(
      '390480a14362761d6aec1fea840f6e9e928fb2adb7b25c670be1045e35133a371cbdf68b89923e1f85e8e18ee6e805ea333fe4849c790ffd2670bd80fec95cc8',
    );
    const keyMaterial = hex(
      '0c62dee7f48893370d0ef896758d35729867beef1a5121df80e00f79ed349af39b51cae125719182f19d932a667dae1afbf2e336e6910e7822223e763afad0a13342157969dc6b79',
    );
    const client = startNtor(id, b.publicKey, x);
    expect(client.request).toEqual(
      hex(
        '69546f6c64596f7541626f75745374616972732eccbc8541904d18af08753eae967874749e6149f873de937f57f8fd903a21c471e65dfdbef8b2635837fe2cebc086a8096eae3213e6830dc407516083d412b078',
      ),
    );
    expect(answerNtor(client.request, id, [b], y)).toMatchObject({ reply, keyMaterial });
    expect(client.finish(reply)).toEqual(keyMaterial);
  });

  test('ntor-v3 (proposal 332)', () => {
    const id = hex('9fad2af287ef942632833d21f946c6260c33fae6172b60006e86e4a6911753a2');
    const b = key('4051daa5921cfa2a1c27b08451324919538e79e788a81b38cbed097a5dff454a');
    const x = key('b825a3719147bcbe5fb1d0b0fcb9c09e51948048e2e3283d2ab7b45b5ef38b49');
    const y = key('4865a5b7689dafd978f529291c7171bc159be076b92186405d13220b80e2a053');
    const reply = hex(
      '4bf4814326fdab45ad5184f5518bd7fae25dc59374062698201a50a22954246d2fc5f8773ca824542bc6cf6f57c7c29bbf4e5476461ab130c5b18ab0a91276651202c3e1e87c0d32054c',
    );
    const keyMaterial = hex(
      '9c19b631fd94ed86a817e01f6c80b0743a43f5faebd39cfaa8b00fa8bcc65c3bfeaa403d91acbd68a821bf6ee8504602b094a254392a07737d5662768c7a9fb1b2814bb34780eaee',
    );
    const heard = [];
    const saying = (text) => ({
      verification: 'xyzzy',
      message: Buffer.from(text),
      read: (theirs) => heard.push(String(theirs)),
    });
    const client = startNtorV3(id, b.publicKey, x, saying('hello world'));
    expect(client.request).toEqual(
      hex(
        '9fad2af287ef942632833d21f946c6260c33fae6172b60006e86e4a6911753a2f8307a2bc1870b00b828bb74dbb8fd88e632a6375ab3bcd1ae706aaa8b6cdd1d252fe9ae91264c91d4ecb8501f79d0387e34ad8ca0f7c995184f7d11d5da4f463bebd9151fd3b47c180abc9e044d53565f04d82bbb3bebed3d06cea65db8be9c72b68cd461942088502f67',
      ),
    );
    expect(answerNtorV3(client.request, id, [b], y, saying('Hola Mundo'))).toMatchObject({ reply, keyMaterial });
    expect(client.finish(reply)).toEqual(keyMaterial);
    expect(heard).toEqual(['hello world', 'Hola Mundo']);
  });
});

describe.each([
  ['ntor', startNtor, answerNtor, 20],
  ['ntor-v3', startNtorV3, answerNtorV3, 32],
])('%s', (_name, start, answer, idLength) => {
  const id = randomBytes(idLength);
  const [current, old] = [curveKeyPair('X25519'), curveKeyPair('X25519')];

  test('is answered with whichever onion key it names, and with no other', () => {
    const client = start(id, old.publicKey);
    const { reply, keyMaterial } = answer(client.request, id, [current, old]);
    expect(client.finish(reply)).toEqual(keyMaterial);
    expect(outcomeOf(() => answer(client.request, id, [current]))).toEqual({ code: 'TOR_UNKNOWN_ONION_KEY' });
    expect(outcomeOf(() => answer(client.request, randomBytes(idLength), [old]))).toEqual({
      code: 'TOR_UNKNOWN_ONION_KEY',
    });
  });

  test('fails if any byte of the reply is changed', () => {
    const client = start(id, current.publicKey);
    const { reply } = answer(client.request, id, [current]);
    for (const index of reply.keys()) {
      const changed = Buffer.from(reply.with(index, reply[index] ^ 1));
      expect(outcomeOf(() => client.finish(changed))).toEqual({ code: 'TOR_HANDSHAKE_FAILED' });
    }
  });

  test.each(['00', '01', 'e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b8'])(
    'refuses the low-order point %s',
    (point) => {
      const degenerate = Buffer.concat([hex(point)], 32);
      const client = start(id, current.publicKey);
      const request = Buffer.from(client.request);
      request.set(degenerate, idLength + 32);
      expect(outcomeOf(() => answer(request, id, [current]))).toEqual({ code: 'TOR_DEGENERATE_KEY' });
      expect(outcomeOf(() => client.finish(Buffer.concat([degenerate], 65)))).toEqual({ code: 'TOR_DEGENERATE_KEY' });
    },
  );
});
