"""Logs in with impacket's NTLM, and judges what comes back. The argument and the result are JSON."""
import base64
import json
import socket
import sys

from Cryptodome.Cipher import ARC4
from impacket import ntlm, spnego
from impacket.dcerpc.v5 import rpcrt, transport
from impacket.uuid import uuidtup_to_bin

OWN = uuidtup_to_bin(("12345678-1234-4bcd-8f00-0123456789ab", "1.0"))
job = json.loads(sys.argv[1])


def connect(level, password="secret"):
    rpc = transport.DCERPCTransportFactory("ncacn_http:%s[%d]" % (job["host"], job["port"])).get_dce_rpc()
    if level:
        rpc.set_credentials("Alice", password, "ANY")
        rpc.set_auth_level(level)
    rpc.connect()
    rpc.bind(OWN)
    return rpc


def call(rpc, operation, data=b""):
    rpc.call(operation, data)
    return rpc.recv()


def refusal(action):
    try:
        action()
    except rpcrt.DCERPCException as error:
        return str(error)
    return None


def judge(rpc, received):
    """impacket's client compares no signature, so its signing code is run over every response here."""
    flags, signing, sealing = (getattr(rpc, "_DCERPC_v5__" + name) for name in ("flags", "serverSigningKey", "serverSealingKey"))
    stream = ARC4.new(sealing).encrypt
    verdicts = []
    while received:
        length = int.from_bytes(received[8:10], "little")
        pdu, received = received[:length], received[length:]
        if pdu[2] != rpcrt.MSRPC_RESPONSE:
            continue
        stub = stream(pdu[24:-24]) if job["level"] == rpcrt.RPC_C_AUTHN_LEVEL_PKT_PRIVACY else pdu[24:-24]
        expected = ntlm.SIGN(flags, signing, pdu[:24] + stub + pdu[-24:-16], len(verdicts), stream)
        verdicts.append(expected.getData() == pdu[-16:])
    return {"right": verdicts.count(True), "wrong": verdicts.count(False)}


def calls():
    rpc = connect(job["level"])
    link, received = rpc.get_rpc_transport(), []
    read = link.recv
    link.recv = lambda *args, **named: received.append(read(*args, **named)) or received[-1]
    data = bytes(range(251)) * 100
    result = {"echoed": call(rpc, 0, data) == b"alice" + data}
    first, _ = call(rpc, 1, b"first"), call(rpc, 1, b"second")
    result["kept"] = call(rpc, 2, first).decode()
    call(rpc, 3, first)
    result["closed"] = refusal(lambda: call(rpc, 2, first))
    rpc.call(4, b"")
    result["together"] = [call(rpc, 5).decode(), rpc.recv().decode()]
    return {**result, "signatures": judge(rpc, b"".join(received))}


def changed():
    rpc = connect(5)
    link = rpc.get_rpc_transport()
    send = link.send
    link.send = lambda data, **named: send(data.replace(b"original", b"replaced"), **named)
    rpc.call(0, b"original")
    try:
        return "answered" if link.get_socket().recv(1) else "closed"
    except ConnectionResetError:
        return "closed"


def refusals():
    return {
        "anonymous": refusal(lambda: call(connect(None), 0)),
        "wrongPassword": refusal(lambda: call(connect(5, "wrong"), 0)),
        "lowLevel": refusal(lambda: connect(2)),
        "changed": changed(),
    }


def negotiate_with(mechanisms, password, connection_id):
    link = socket.create_connection((job["host"], job["port"])).makefile("rwb")
    statuses = []

    def send(token):
        head = b"RDG_OUT_DATA /remoteDesktopGateway/ HTTP/1.1\r\nRDG-Connection-Id: %d\r\nAuthorization: Negotiate %s\r\n\r\n"
        link.write(head % (connection_id, base64.b64encode(token.getData())))
        link.flush()
        lines = list(iter(lambda: link.readline().strip(), b""))
        statuses.append(int(lines[0].split()[1]))
        return next((base64.b64decode(line.split()[2]) for line in lines if b" Negotiate " in line), None)

    def response(message):
        token = spnego.SPNEGO_NegTokenResp()
        token["ResponseToken"] = message.getData()
        return token

    opening = ntlm.getNTLMSSPType1("", "")
    first = spnego.SPNEGO_NegTokenInit()
    first["MechTypes"] = [spnego.TypesMech[name] for name in mechanisms]
    first["MechToken"] = opening.getData() if len(mechanisms) == 1 else b"a ticket"
    answer = send(first)
    if len(mechanisms) > 1:
        answer = send(response(opening))
    # impacket's parser wants the mechanism named, which only the first answer does.
    challenge = spnego.SPNEGO_NegTokenResp(answer)["ResponseToken"] if len(mechanisms) == 1 else answer[answer.index(b"NTLMSSP") :]
    send(response(ntlm.getNTLMSSPType3(opening, challenge, "alice", password, "")[0]))
    return statuses


def negotiate():
    ours = "NTLMSSP - Microsoft NTLM Security Support Provider"
    return {
        "ntlmFirst": negotiate_with([ours], "secret", 1),
        "kerberosFirst": negotiate_with(["MS KRB5 - Microsoft Kerberos 5", ours], "secret", 2),
        "wrongPassword": negotiate_with([ours], "wrong", 3),
    }


print(json.dumps({"calls": calls, "refusals": refusals, "negotiate": negotiate}[job["task"]]()))
