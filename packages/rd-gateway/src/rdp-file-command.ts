import { open } from 'node:fs/promises';
import { codeOf, parseHostPort, WayleaveError } from '@wayleave/core';
import { defineTool, ExitCode, option } from '@wayleave/daemon';
import { formatRdpFile } from './rdp-file.ts';
import { checkTokenKey, DEFAULT_TOKEN_LIFE_MS, signToken } from './tokens.ts';

async function writePrivately(path: string, text: string): Promise<void> {
  const file = await open(path, 'w', 0o600);
  try {
    // A file that was there already has kept its mode.
    if ((await file.stat()).isFile()) await file.chmod(0o600);
    await file.writeFile(text);
  } finally {
    await file.close();
  }
}

export const rdpFileCommand = defineTool({
  name: 'rdp-file',
  summary: 'Write a .rdp file that takes a user through a gateway to a desktop',
  usage: 'DESKTOP --gateway HOST[:PORT] --user NAME [--token-key-file FILE]',
  examples: [
    ['Write a file that asks for a password', 'wayleave rdp-file office --gateway gateway.example.com --user alice'],
    [
      'Write one that logs in at the gateway by itself, for the next five minutes',
      'wayleave rdp-file office --gateway gateway.example.com --user alice --token-key-file token.key --out office.rdp',
    ],
  ],
  options: {
    desktop: option.text('NAME', "the desktop's name at the gateway; usually given as a bare argument").required(),
    gateway: option
      .text('HOST[:PORT]', 'the gateway, as clients reach it')
      .checkedBy((text) => parseHostPort(text, 443))
      .required(),
    user: option.text('NAME', 'whom the file is for').required(),
    tokenKey: option
      .text('KEY', 'add a token signed with this key of the gateway, or with the first of several')
      .checkedBy(checkTokenKey)
      .list({ commas: false })
      .secret(),
    validFor: option.duration('how long the token opens new tunnels').default(`${DEFAULT_TOKEN_LIFE_MS / 60_000}m`),
    out: option.path('FILE', 'write a file that only its owner can read, in place of stdout'),
  },
  argument: 'desktop',

  async run({ tokenKey: [key], validFor, out, ...who }) {
    const token = key && (await signToken({ ...who, key, validForMs: validFor }));
    const text = formatRdpFile({ ...who, token });
    if (out === undefined) process.stdout.write(text);
    else {
      await writePrivately(out, text).catch((cause: unknown) => {
        throw new WayleaveError('FILE_UNWRITABLE', `cannot write ${out}: ${codeOf(cause)}`, { fault: 'local', cause });
      });
    }
    return ExitCode.ok;
  },
});
