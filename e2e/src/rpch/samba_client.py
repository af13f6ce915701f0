"""Runs one task with Samba's ncacn_http client. The argument and the result are JSON."""
import json
import sys

from samba import credentials, param
from samba.dcerpc import echo, srvsvc

job = json.loads(sys.argv[1])
settings = param.LoadParm()
settings.load(job["configFile"])
settings.set("tls verify peer", "no_check")
login = credentials.Credentials()
login.guess(settings)
login.set_kerberos_state(credentials.DONT_USE_KERBEROS)
login.set_username(job["user"])
login.set_password(job["password"])


def shares():
    query = srvsvc.NetShareInfoCtr()
    query.level = 0
    query.ctr = srvsvc.NetShareCtr0()
    listed = srvsvc.srvsvc(job["binding"], settings, login).NetShareEnumAll("", query, 0xFFFFFFFF, 0)[0]
    return [share.name for share in listed.ctr.array]


def bulk():
    # Given a user, Samba signs its calls too, which the stub does not serve.
    login.set_anonymous()
    pipe = echo.rpcecho(job["binding"], settings, login)
    data = [index % 251 for index in range(500_000)]
    return {"echoed": sum(len(data) for _ in range(6) if pipe.EchoData(data) == data)}


print(json.dumps({"shares": shares, "bulk": bulk}[job["task"]]()))
