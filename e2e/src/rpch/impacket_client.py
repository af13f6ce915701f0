"""Runs one task with impacket's ncacn_http client. The argument and the result are JSON."""
import json
import os
import struct
import sys

from impacket.dcerpc.v5 import mgmt, rpcrt, srvs, transport
from impacket.uuid import bin_to_uuidtup, uuidtup_to_bin

ECHO = uuidtup_to_bin(("60a15ec5-4de8-11d7-a637-005056a20182", "1.0"))
job = json.loads(sys.argv[1])


def connect():
    link = transport.DCERPCTransportFactory("ncacn_http:%s[%d]" % (job["host"], job["port"]))
    if "proxy" in job:
        link.set_rpc_proxy_url(job["proxy"] + "/rpc/rpcproxy.dll")
        link.set_credentials(job["user"], job["password"], "ELSEWHERE")
        link.set_auth_type(job["auth"])
    rpc = link.get_dce_rpc()
    if "sealAs" in job:
        rpc.set_credentials(job["sealAs"]["user"], job["sealAs"]["password"], job["sealAs"]["domain"])
        rpc.set_auth_level(rpcrt.RPC_C_AUTHN_LEVEL_PKT_PRIVACY)
    rpc.connect()
    return rpc


def shares(rpc):
    rpc.bind(srvs.MSRPC_UUID_SRVS)
    listed = srvs.hNetrShareEnum(rpc, 1)["InfoStruct"]["ShareInfo"]["Level1"]["Buffer"]
    return [share["shi1_netname"].rstrip("\0") for share in listed]


def refusal(action):
    try:
        action()
    except rpcrt.DCERPCException as error:
        return str(error)
    return None


def stub(rpc):
    rpc.bind(mgmt.MSRPC_UUID_MGMT)
    interfaces = [bin_to_uuidtup(each["Data"].getData())[0].lower() for each in mgmt.hinq_if_ids(rpc)["if_id_vector"]["if_id"]]
    result = {
        "interfaces": interfaces,
        "listening": mgmt.his_server_listening(rpc)["status"] == 0,
        "statistics": len(mgmt.hinq_stats(rpc)["statistics"]),
        "unknownInterface": refusal(lambda: rpc.alter_ctx(srvs.MSRPC_UUID_SRVS)),
    }
    echo = rpc.alter_ctx(ECHO)
    data = os.urandom(1_000_000)
    echo.call(1, struct.pack("<II", len(data), len(data)) + data)
    result["echoed"] = echo.recv()[4:] == data
    result["unknownOperation"] = refusal(lambda: (echo.call(9, b""), echo.recv()))
    return result


try:
    print(json.dumps({"shares": shares, "stub": stub}[job["task"]](connect())))
except rpcrt.DCERPCException as error:
    print(json.dumps({"error": str(error)}))
