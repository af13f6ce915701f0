import { UsageError } from '@wayleave/core';

export interface RdpFileOptions {
  /** `HOST` or `HOST:PORT`, as clients reach it. */
  gateway: string;
  desktop: string;
  user: string;
  /** From `signToken`. Without it, the client asks for the user's password at the gateway. */
  token?: string | undefined;
}

const CredentialSource = { password: 0, token: 5 } as const;

/** The text of a `.rdp` file, which a Remote Desktop client opens. */
export function formatRdpFile({ gateway, desktop, user, token }: RdpFileOptions): string {
  const settings = {
    'full address': desktop,
    username: user,
    gatewayhostname: gateway,
    // Always use a gateway, and the one that this file names.
    gatewayusagemethod: 1,
    gatewayprofileusagemethod: 1,
    gatewaycredentialssource: token ? CredentialSource.token : CredentialSource.password,
    // The desktop's password is not the gateway's.
    promptcredentialonce: 0,
    ...(token && { gatewayaccesstoken: token }),
  };
  const lines = Object.entries(settings).map(([name, value]) => {
    if (typeof value === 'number') return `${name}:i:${value}\r\n`;
    if (/^\P{Cc}+$/u.test(value)) return `${name}:s:${value}\r\n`;
    throw new UsageError('BAD_VALUE', `"${name}" must be one line of text`);
  });
  return lines.join('');
}
