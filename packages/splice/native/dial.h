// Opens TCP connections that are only to be spliced, which spares each the making of a Node socket.
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <poll.h>

// As libuv sets them.
enum { PROBE_INTERVAL_SECONDS = 1, PROBES = 10 };

static void set_option(int fd, int level, int name, int value) { setsockopt(fd, level, name, &value, sizeof value); }

// The descriptor, or a negated errno.
static int start_connecting(const char *ip, int port, int keep_alive_seconds) {
  struct sockaddr_in v4 = {.sin_family = AF_INET, .sin_port = htons(port)};
  struct sockaddr_in6 v6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)};
  bool is_v4 = inet_pton(AF_INET, ip, &v4.sin_addr) == 1;
  if (port < 0 || port > UINT16_MAX || (!is_v4 && inet_pton(AF_INET6, ip, &v6.sin6_addr) != 1)) return -EINVAL;
  int fd = socket(is_v4 ? AF_INET : AF_INET6, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (fd < 0) return -errno;
  struct sockaddr *address = is_v4 ? (struct sockaddr *)&v4 : (struct sockaddr *)&v6;
  if (connect(fd, address, is_v4 ? sizeof v4 : sizeof v6) < 0 && errno != EINPROGRESS) {
    int error = errno;
    close(fd);
    return -error;
  }
  set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
  set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, keep_alive_seconds);
  set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, PROBE_INTERVAL_SECONDS);
  set_option(fd, IPPROTO_TCP, TCP_KEEPCNT, PROBES);
  set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
  return fd;
}

// 1 once it is connected, 0 until then, or a negated errno.
static int connection_state(int fd) {
  struct pollfd state = {.fd = fd, .events = POLLOUT};
  if (poll(&state, 1, 0) <= 0) return 0;
  if (state.revents == POLLOUT) return 1;
  int error = 0;
  getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
  return error ? -error : -ENOTCONN;
}
