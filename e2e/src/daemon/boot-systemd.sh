#!/bin/sh
# Usage, as root: boot-systemd.sh NPM_PREFIX NODE
# Boots systemd as PID 1 of a container that has only loopback, this machine's /usr, and NPM_PREFIX as /usr/local.
# Prints the pid of systemd-nspawn. When stdin ends, as it does if the caller is killed, it removes all that it made.
set -eu
prefix=$1 node=$2 nspawn='' groups=''
root=$(mktemp -d)

clean_up() {
  set +e
  if [ -n "$nspawn" ]; then
    # The end of a namespace's first process is the end of all the others.
    kill -KILL $(pgrep -P "$nspawn") 2>/dev/null || kill -KILL "$nspawn" 2>/dev/null
    wait "$nspawn"
  fi
  for group in $groups; do find "$group" -depth -type d -exec rmdir {} +; done
  rm -rf --one-file-system "$root"
}
trap clean_up EXIT
trap exit HUP INT TERM PIPE

# systemd takes over the cgroup that it starts in, so it gets a new one below ours.
make_group() {
  group=$1$(sed -n "s/^[0-9]*:$2://p" /proc/self/cgroup)
  [ -d "$group" ] || group=$1
  mkdir "$group/wayleave-test-$$"
  groups="$groups $group/wayleave-test-$$"
}
if [ "$(stat -f -c %T /sys/fs/cgroup)" = cgroup2fs ]; then
  make_group /sys/fs/cgroup ''
else
  make_group /sys/fs/cgroup/unified ''
  make_group /sys/fs/cgroup/systemd name=systemd
fi

chmod 755 "$root"
mkdir -p "$root/usr" "$root/etc/systemd/system"
for folder in bin sbin lib lib64; do ln -s "usr/$folder" "$root/$folder"; done
cp -L /etc/os-release "$root/etc/"
# Without an id it is a first boot, whose presets make units wait 120 s for a network.
systemd-id128 new >"$root/etc/machine-id"

root=$root groups=$groups SYSTEMD_NSPAWN_UNIFIED_HIERARCHY=1 unshare --mount --net sh -ec '
  for group in $groups; do echo $$ >"$group/cgroup.procs"; done
  mount -t tmpfs tmpfs /run
  mount --bind -o ro /usr "$root/usr"
  exec systemd-nspawn --quiet --directory="$root" --machine=wayleave --private-network --register=no --keep-unit \
    --link-journal=no --resolv-conf=off --timezone=off --console=pipe \
    --bind-ro="$1:/usr/local" --bind-ro="$2:/opt/node/node" \
    --boot -- systemd.unit=basic.target systemd.firstboot=off' sh "$prefix" "$node" </dev/null >/dev/null &
nspawn=$!
echo "$nspawn"
cat >/dev/null
