"""A CONNECT proxy that takes only NTLM, judged by impacket. It greets in place of a target.

Arguments: the port, the scheme to offer, and how to frame its refusals (length, chunked or close).
"""
import base64, os, socketserver, struct, sys
from impacket import ntlm

PORT, SCHEME, FRAMING = sys.argv[1:]
DOMAIN, USER, PASSWORD = 'CORP', 'me', 'p@ss wörd'
PAGE = b'<p>Log in.</p>' * 6000


def challenge_for(flags, nonce):
    info = ntlm.AV_PAIRS()
    for name in (ntlm.NTLMSSP_AV_HOSTNAME, ntlm.NTLMSSP_AV_DOMAINNAME):
        info[name] = DOMAIN.encode('utf-16le')
    flags = flags & ~ntlm.NTLMSSP_NEGOTIATE_VERSION & ~ntlm.NTLM_NEGOTIATE_OEM
    flags |= ntlm.NTLMSSP_NEGOTIATE_TARGET_INFO | ntlm.NTLMSSP_NEGOTIATE_UNICODE
    data = info.getData()
    return b'NTLMSSP\0' + struct.pack('<IHHII8s8xHHI', 2, 0, 0, 48, flags, nonce, len(data), len(data), 48) + data


def is_proven(token, nonce):
    answer = ntlm.NTLMAuthChallengeResponse()
    answer.fromString(token)
    names = [answer[field].decode('utf-16le') for field in ('domain_name', 'user_name')]
    proof, blob = answer['ntlm'][:16], answer['ntlm'][16:]
    return names == [DOMAIN, USER] and proof == ntlm.hmac_md5(ntlm.NTOWFv2(USER, PASSWORD, DOMAIN), nonce + blob)


class Proxy(socketserver.StreamRequestHandler):
    def refuse(self, offer, framing):
        head = f'HTTP/1.1 407 Log in\r\nProxy-Authenticate: {offer}\r\n'.encode()
        self.wfile.write(head + {
            'length': b'Content-Length: %d\r\n\r\n%s' % (len(PAGE), PAGE),
            'chunked': b'Transfer-Encoding: chunked\r\n\r\n%x;a=b\r\n%s\r\n0\r\nA: b\r\n\r\n' % (len(PAGE), PAGE),
            'close': b'Connection: close\r\n\r\n' + PAGE,
            'none': b'Content-Length: 0\r\n\r\n',
        }[framing])

    def handle(self):
        nonce = os.urandom(8)
        while self.rfile.readline():
            token = b''
            while line := self.rfile.readline().strip().decode():
                if line.startswith(f'Proxy-Authorization: {SCHEME} '):
                    token = base64.b64decode(line.split()[-1])
            if token[8:9] == b'\1':
                challenge = base64.b64encode(challenge_for(struct.unpack_from('<I', token, 12)[0], nonce)).decode()
                self.refuse(f'{SCHEME} {challenge}', FRAMING.replace('close', 'none'))
            elif token and is_proven(token, nonce):
                return self.wfile.write(b'HTTP/1.1 200 OK\r\n\r\nhello')
            else:
                self.refuse(SCHEME, FRAMING)
                if FRAMING == 'close':
                    return


with socketserver.ThreadingTCPServer(('127.0.0.1', int(PORT)), Proxy) as server:
    server.handle_error = lambda *_: None
    server.serve_forever()
