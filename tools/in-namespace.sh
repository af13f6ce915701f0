#!/bin/sh
# Runs a command in a new network namespace that has only loopback. Where none can be made, the command runs as it
# is, and the tests that need one are skipped.
set -eu
PATH=$PATH:/usr/sbin:/sbin

# Root needs no user namespace, and Samba cannot set its groups in one.
[ "$(id -u)" = 0 ] && unshare -n true 2>/dev/null && flags=-n || flags=-rn
unshare "$flags" ip link set lo up 2>/dev/null || exec "$@"
LOOPBACK_ONLY_NAMESPACE=1 exec unshare "$flags" sh -c 'ip link set lo up && exec "$@"' sh "$@"
