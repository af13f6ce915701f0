// The benchmark's load: both the clients and the service they reach through a relay, on one thread.
// It sends with sendfile and receives with MSG_TRUNC, so it copies no bulk data and the relay is the bottleneck.
//
//   load PAYLOAD_FILE    prints the service's port, then obeys one command a line:
//
//   download PORT STREAMS WARM_MS MS   the service sends the payload over and over; counts bytes
//   paired 0 STREAMS WARM_MS MS        the same, from descriptor 3 to 4, 5 to 6 and so on
//   short PORT STREAMS WARM_MS MS      a request, a reply and a close; counts connections
//   ping PORT STREAMS WARM_MS MS       requests and replies on open connections; counts and times them
//   hold PORT COUNT 0 0                opens or closes idle connections until that many are open
//
// Each prints "start" once it is warm, and then "done COUNT SECONDS P99_MICROSECONDS".
// "serve 0 0 0 0" prints nothing, and runs the service for others' clients until the next command.
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <time.h>
#include <unistd.h>

enum { MAX_FDS = 1 << 16, MAX_SAMPLES = 1 << 22, OPENING_AT_ONCE = 32, PATIENCE_SECONDS = 60 };

// Every request is a whole DCE/RPC request PDU, so that the RPC roles carry it too. The last byte names the work.
enum { REQUEST_BYTES = 64 };
static char request[REQUEST_BYTES] = {5, 0, 0, 3, 0x10, 0, 0, 0, REQUEST_BYTES, 0, 0, 0, 1};

typedef enum { DOWNLOAD = 'd', SHORT = 's', PING = 'p', HOLD = 'h' } Work;
typedef enum { CLOSED, CONNECTING, CLIENT, SERVICE, SOURCE } Part;
typedef struct { Part part; Work work; int got; bool answered; off_t offset; double asked_at; } End;

static End ends[MAX_FDS];
static int epoll, listener, payload, port, held, opening, answered;
static off_t payload_bytes;
static double count;
static float samples[MAX_SAMPLES];
static int sampled;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static void watch(int change, int fd, int events) {
  if (fd >= MAX_FDS || epoll_ctl(epoll, change, fd, &(struct epoll_event){events, {.fd = fd}}) < 0) err(1, "epoll_ctl");
}

static struct sockaddr *loopback(int port) {
  static struct sockaddr_in address = {.sin_family = AF_INET};
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  address.sin_port = htons(port);
  return (struct sockaddr *)&address;
}

static int new_socket(void) {
  int fd = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
  if (fd < 0) err(1, "socket");
  setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  return fd;
}

static void drop(int fd) {
  close(fd);
  ends[fd].part = CLOSED;
}

static void reset(int fd) {
  setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
  drop(fd);
}

static bool ask(int fd) {
  request[REQUEST_BYTES - 1] = ends[fd].work;
  ends[fd].asked_at = now();
  if (write(fd, request, REQUEST_BYTES) == REQUEST_BYTES) return true;
  if (errno != EAGAIN) err(1, "a client cannot write");
  return false;
}

static void open_client(Work work) {
  int fd = new_socket();
  if (connect(fd, loopback(port), sizeof(struct sockaddr_in)) < 0 && errno != EINPROGRESS) err(1, "connect");
  watch(EPOLL_CTL_ADD, fd, EPOLLIN);
  ends[fd] = (End){.part = CLIENT, .work = work};
  if (ask(fd)) return;
  ends[fd].part = CONNECTING;
  watch(EPOLL_CTL_MOD, fd, EPOLLOUT);
}

static void on_client(int fd) {
  static char discarded[1 << 22];
  End *end = &ends[fd];
  ssize_t got = recv(fd, discarded, sizeof discarded, MSG_TRUNC);
  if (got < 0 && errno == EAGAIN) return;
  if (got == 0 && end->work == SHORT && end->got == REQUEST_BYTES) {
    count++;
    drop(fd);
    return open_client(SHORT);
  }
  if (got <= 0) errx(1, "a client's connection %s", got == 0 ? "ended early" : strerror(errno));
  if (!end->answered) answered++;
  end->answered = true;
  if (end->work == DOWNLOAD) count += got;
  else end->got += got;
  if (end->got < REQUEST_BYTES || end->work == SHORT) return;
  end->got = 0;
  count++;
  if (end->work == HOLD) held++, opening--;
  if (end->work != PING) return;
  if (sampled < MAX_SAMPLES) samples[sampled++] = (now() - end->asked_at) * 1e6;
  ask(fd);
}

static void on_service(int fd) {
  char bytes[REQUEST_BYTES];
  End *end = &ends[fd];
  ssize_t got = read(fd, bytes, REQUEST_BYTES - end->got);
  if (got < 0 && errno == EAGAIN) return;
  if (got <= 0) return drop(fd);
  if ((end->got += got) < REQUEST_BYTES) return;
  end->got = 0;
  end->work = bytes[got - 1];
  if (end->work == DOWNLOAD) {
    end->part = SOURCE;
    return watch(EPOLL_CTL_MOD, fd, EPOLLOUT);
  }
  if (write(fd, request, REQUEST_BYTES) < 0 || end->work == SHORT) drop(fd);
}

static void on_source(int fd) {
  End *end = &ends[fd];
  if (sendfile(fd, payload, &end->offset, payload_bytes - end->offset) < 0 && errno != EAGAIN) return drop(fd);
  end->offset %= payload_bytes;
}

static void on_listener(void) {
  int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK);
  if (fd < 0 && errno != EAGAIN && errno != ECONNABORTED) err(1, "accept");
  if (fd < 0) return;
  watch(EPOLL_CTL_ADD, fd, EPOLLIN);
  ends[fd] = (End){.part = SERVICE};
}

static void turn(void) {
  struct epoll_event ready[128];
  for (int i = 0, count = epoll_wait(epoll, ready, 128, 5); i < count; i++) {
    int fd = ready[i].data.fd;
    if (fd == listener) on_listener();
    else if (ends[fd].part == CLIENT) on_client(fd);
    else if (ends[fd].part == SERVICE) on_service(fd);
    else if (ends[fd].part == SOURCE) on_source(fd);
    else if (ends[fd].part == CONNECTING && ask(fd)) ends[fd].part = CLIENT, watch(EPOLL_CTL_MOD, fd, EPOLLIN);
  }
}

static void run_for(int ms) {
  for (double until = now() + ms / 1e3; now() < until;) turn();
}

static void turn_before(double deadline) {
  if (now() > deadline) errx(1, "the relay has not answered every client");
  turn();
}

static void hold(int wanted) {
  for (int fd = MAX_FDS - 1; fd >= 0 && held > wanted; fd--) {
    if (ends[fd].part == CLIENT && ends[fd].work == HOLD) drop(fd), held--;
  }
  for (double deadline = now() + PATIENCE_SECONDS; held < wanted; turn_before(deadline)) {
    for (; opening < OPENING_AT_ONCE && held + opening < wanted; opening++) open_client(HOLD);
  }
}

static void adopt(int fd, Part part) {
  fcntl(fd, F_SETFL, O_NONBLOCK);
  watch(EPOLL_CTL_ADD, fd, part == SOURCE ? EPOLLOUT : EPOLLIN);
  ends[fd] = (End){.part = part, .work = DOWNLOAD};
}

static int ascending(const void *a, const void *b) {
  return (*(float *)a > *(float *)b) - (*(float *)a < *(float *)b);
}

static void obey(const char *command, int streams, int warm_ms, int ms) {
  Work work = command[0];
  answered = 0;
  if (work == HOLD) hold(streams);
  else if (strcmp(command, "paired") != 0) for (int i = 0; i < streams; i++) open_client(work);
  else for (int i = 0; i < streams; i++) adopt(3 + 2 * i, SOURCE), adopt(4 + 2 * i, CLIENT);
  for (double deadline = now() + PATIENCE_SECONDS; work != HOLD && answered < streams;) turn_before(deadline);
  run_for(warm_ms);

  puts("start");
  count = sampled = 0;
  double start = now();
  run_for(ms);
  double seconds = now() - start;
  qsort(samples, sampled, sizeof *samples, ascending);
  printf("done %.0f %f %f\n", count, seconds, sampled ? samples[sampled / 100 * 99] : 0);

  for (int fd = 0; fd < MAX_FDS; fd++) {
    if (ends[fd].part != CLOSED && ends[fd].work != HOLD) reset(fd);
  }
}

static void serve_until_told(void) {
  struct pollfd watched[] = {{STDIN_FILENO, POLLIN}, {epoll, POLLIN}};
  while (poll(watched, 2, -1) > 0 && !watched[0].revents) turn();
}

int main(int argc, char **argv) {
  struct rlimit files;
  getrlimit(RLIMIT_NOFILE, &files);
  setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
  signal(SIGPIPE, SIG_IGN);
  setlinebuf(stdout);
  // A command that waited in a buffer would be hidden from poll.
  setbuf(stdin, NULL);
  if (argc != 2 || (payload = open(argv[1], O_RDONLY)) < 0) errx(64, "usage: load PAYLOAD_FILE");
  payload_bytes = lseek(payload, 0, SEEK_END);

  epoll = epoll_create1(0);
  listener = new_socket();
  struct sockaddr_in bound;
  if (bind(listener, loopback(0), sizeof bound) < 0 || listen(listener, 4096) < 0) err(1, "listen");
  getsockname(listener, (struct sockaddr *)&bound, &(socklen_t){sizeof bound});
  watch(EPOLL_CTL_ADD, listener, EPOLLIN);
  printf("%d\n", ntohs(bound.sin_port));

  char command[16];
  int streams, warm_ms, ms;
  while (scanf("%15s %d %d %d %d", command, &port, &streams, &warm_ms, &ms) == 5) {
    if (strcmp(command, "serve") == 0) serve_until_told();
    else obey(command, streams, warm_ms, ms);
  }
}
