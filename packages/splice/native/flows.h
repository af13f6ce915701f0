// Moves bytes from one socket to another with splice(2), and parses nothing.
//
// The sockets stay the caller's: this code never closes them. They are watched by an epoll set of our own, which the libuv
// loop sees as one descriptor. A pipe is borrowed for one move, and kept only while a slow peer leaves bytes in it.
#define _GNU_SOURCE
#define NAPI_VERSION 8
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <node_api.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>
#include <uv.h>

enum {
  NONE = -1,
  PIPE_BYTES = 1 << 20,
  // By default Linux lets a user have 64 MiB of pipes. With none to borrow, bytes are copied.
  MAX_PIPES = 48,
  MAX_SPARE_PIPES = 4,
  COPY_BYTES = 128 << 10,
  MAX_READY = 256,
  // Only a few fills for each wake-up, so that a busy flow cannot starve the others. One that is alone gets more.
  FILLS_PER_TURN = 4,
  LONE_FILLS_PER_TURN = 16,
  // Each ready socket moves two flows, and each reports its fills, one copy and a failure. It may be awaited too.
  REPORTS_PER_TURN = MAX_READY * (2 * (FILLS_PER_TURN + 2) + 1),
  MAX_REPORTS = REPORTS_PER_TURN + 512,
  // Calling JavaScript costs as much as a small move, so the counts of bulk moves wait a moment for company.
  BULK_BYTES = 16 << 10,
  COUNT_DELAY_MS = 10,
};

// Keep in step with src/index.ts.
typedef enum { MOVED, ENDED, READ_FAILED, WRITE_FAILED, WRITABLE } Outcome;
typedef struct { int32_t from, outcome, value; } Report;

typedef struct { int out, in; } Pipe;

// What is known of one descriptor. A flow is stored with its source.
typedef struct {
  int to, from;
  bool blocked, awaited;
  size_t held;
  Pipe pipe;
  uint32_t watched;
} Socket;

typedef struct {
  uv_poll_t poll;
  uv_timer_t count_delay;
  int epoll;
  Socket *sockets;
  int capacity, tasks;
  Pipe spare[MAX_SPARE_PIPES];
  int spares, pipes;
  Report *reports;
  int reported;
  bool is_urgent;
  napi_env env;
  napi_ref on_reports, report_array;
  napi_async_context async;
  napi_async_cleanup_hook_handle cleanup;
  char scratch[COPY_BYTES];
} Mover;

static void close_pipe(Mover *m, Pipe pipe) {
  close(pipe.out);
  close(pipe.in);
  m->pipes--;
}

static bool borrow_pipe(Mover *m, Pipe *pipe) {
  if (m->spares > 0) {
    *pipe = m->spare[--m->spares];
    return true;
  }
  int ends[2];
  if (m->pipes == MAX_PIPES || pipe2(ends, O_NONBLOCK | O_CLOEXEC) < 0) return false;
  // Where this is refused, the pipe works at the size it has.
  fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
  *pipe = (Pipe){.out = ends[0], .in = ends[1]};
  m->pipes++;
  return true;
}

static void return_pipe(Mover *m, Pipe pipe) {
  if (m->spares < MAX_SPARE_PIPES) m->spare[m->spares++] = pipe;
  else close_pipe(m, pipe);
}

// A socket that we want nothing from leaves the set, since epoll would report its hang-up without end.
static bool watch(Mover *m, int fd) {
  Socket *s = &m->sockets[fd];
  uint32_t wanted = 0;
  if (s->to != NONE && !s->blocked) wanted |= EPOLLIN | EPOLLRDHUP;
  if (s->awaited || (s->from != NONE && m->sockets[s->from].blocked)) wanted |= EPOLLOUT;
  if (wanted == s->watched) return true;
  int change = !wanted ? EPOLL_CTL_DEL : s->watched ? EPOLL_CTL_MOD : EPOLL_CTL_ADD;
  if (epoll_ctl(m->epoll, change, fd, &(struct epoll_event){.events = wanted, .data.fd = fd}) < 0 && wanted) return false;
  s->watched = wanted;
  return true;
}

// Each flow and each wait keeps the event loop alive.
static void count_tasks(Mover *m, int change) {
  if ((m->tasks += change) > 0) uv_ref((uv_handle_t *)&m->poll);
  else uv_unref((uv_handle_t *)&m->poll);
}

static void stop_waiting(Mover *m, int fd) {
  if (!m->sockets[fd].awaited) return;
  m->sockets[fd].awaited = false;
  watch(m, fd);
  count_tasks(m, -1);
}

static void stop_flow(Mover *m, int from) {
  Socket *s = &m->sockets[from];
  int to = s->to;
  if (to == NONE) return;
  if (s->held > 0) close_pipe(m, s->pipe);
  s->held = 0;
  s->blocked = false;
  s->to = m->sockets[to].from = NONE;
  watch(m, from);
  watch(m, to);
  count_tasks(m, -1);
}

static void report(Mover *m, int from, Outcome outcome, int value) {
  m->reports[m->reported++] = (Report){from, outcome, value};
  if (outcome != MOVED || value < BULK_BYTES) m->is_urgent = true;
  // The failed write used up that socket's error, so reading from it would now look like a clean end.
  if (outcome == WRITE_FAILED) stop_flow(m, m->sockets[from].to);
  if (outcome == WRITABLE) stop_waiting(m, from);
  else if (outcome != MOVED) stop_flow(m, from);
}

static bool would_block(void) { return errno == EAGAIN || errno == EINTR; }

// With `more_follows`, a last short packet waits to be filled by the next bytes, or by the end.
static void flush(Mover *m, int from, bool more_follows) {
  Socket *s = &m->sockets[from];
  int flags = SPLICE_F_MOVE | SPLICE_F_NONBLOCK | (more_follows ? SPLICE_F_MORE : 0);
  ssize_t sent = splice(s->pipe.out, NULL, s->to, NULL, s->held, flags);
  if (sent < 0 && !would_block()) return report(m, from, WRITE_FAILED, errno);
  if (sent > 0) s->held -= sent;
  s->blocked = s->held > 0;
  if (!s->blocked) return_pipe(m, s->pipe);
}

// Peeks, and takes only as much as was sent, so that it needs no buffer for each socket.
static void copy(Mover *m, int from) {
  Socket *s = &m->sockets[from];
  s->blocked = false;
  ssize_t seen = recv(from, m->scratch, COPY_BYTES, MSG_PEEK | MSG_DONTWAIT);
  if (seen < 0) return would_block() ? (void)0 : report(m, from, READ_FAILED, errno);
  if (seen == 0) {
    // This fails only if the peer has reset, which reading from it will show.
    shutdown(s->to, SHUT_WR);
    return report(m, from, ENDED, 0);
  }
  ssize_t sent = send(s->to, m->scratch, seen, MSG_DONTWAIT | MSG_NOSIGNAL);
  if (sent < 0 && !would_block()) return report(m, from, WRITE_FAILED, errno);
  s->blocked = sent < seen;
  if (sent <= 0) return;
  report(m, from, MOVED, sent);
  if (recv(from, m->scratch, sent, MSG_TRUNC | MSG_DONTWAIT) != sent) report(m, from, READ_FAILED, EIO);
}

// True if so much came that more is likely to be waiting.
static bool fill(Mover *m, int from, bool is_ending, bool is_last_fill) {
  Socket *s = &m->sockets[from];
  if (!borrow_pipe(m, &s->pipe)) {
    copy(m, from);
    return false;
  }
  ssize_t taken = splice(from, NULL, s->pipe.in, NULL, PIPE_BYTES, SPLICE_F_MOVE | SPLICE_F_NONBLOCK);
  if (taken > 0) {
    s->held = taken;
    report(m, from, MOVED, taken);
    bool is_large = taken > PIPE_BYTES / 2;
    flush(m, from, is_ending || (is_large && !is_last_fill));
    return is_large;
  }
  int error = taken < 0 && !would_block() ? errno : 0;
  return_pipe(m, s->pipe);
  // splice also comes up empty at a TCP urgent byte, and stays there. recv steps over it, and knows a true end.
  if (!error || error == EINVAL || error == ENOSYS || error == EPERM) copy(m, from);
  else report(m, from, READ_FAILED, error);
  return false;
}

static bool is_flowing(Socket *s) { return s->to != NONE && !s->blocked; }

static void send_waiting_packet(int fd) { setsockopt(fd, IPPROTO_TCP, TCP_CORK, &(int){0}, sizeof(int)); }

static void move(Mover *m, int from, bool is_ending, int max_fills) {
  Socket *s = &m->sockets[from];
  if (s->held > 0) flush(m, from, false);
  else s->blocked = false;
  int fills = 0;
  while (fills < max_fills && is_flowing(s) && fill(m, from, is_ending, fills + 1 == max_fills)) fills++;
  // A large fill counted on another, which may not have come.
  if (fills > 0 && fills < max_fills && s->to != NONE) send_waiting_packet(s->to);
  // The end has come too, and a short exchange need not wait another turn for it.
  if (is_ending && is_flowing(s)) copy(m, from);
  if (s->to != NONE && !(watch(m, from) && watch(m, s->to))) report(m, from, READ_FAILED, errno);
}

static void move_ready(Mover *m) {
  struct epoll_event ready[MAX_READY];
  int count = epoll_wait(m->epoll, ready, MAX_READY, 0);
  int max_fills = count == 1 ? LONE_FILLS_PER_TURN : FILLS_PER_TURN;
  for (int i = 0; i < count; i++) {
    int fd = ready[i].data.fd;
    Socket *s = &m->sockets[fd];
    // An error or a hang-up is left for the read or the write to find, so bytes that came before it go first.
    uint32_t happened = ready[i].events;
    bool is_ending = happened & EPOLLRDHUP && !(happened & EPOLLERR);
    if (happened & ~EPOLLOUT && s->watched & EPOLLIN && s->to != NONE) move(m, fd, is_ending, max_fills);
    if (!(happened & (EPOLLOUT | EPOLLERR | EPOLLHUP) && s->watched & EPOLLOUT)) continue;
    if (s->awaited) report(m, fd, WRITABLE, 0);
    // A failed `epoll_ctl` leaves `watched` as it was, though the flow has stopped.
    else if (s->from != NONE) move(m, s->from, false, max_fills);
  }
}

static bool make_room(Mover *m, int fd) {
  if (fd < m->capacity) return true;
  int capacity = fd + fd / 2 + 64;
  Socket *sockets = realloc(m->sockets, capacity * sizeof *sockets);
  if (!sockets) return false;
  for (m->sockets = sockets; m->capacity < capacity; m->capacity++) sockets[m->capacity] = (Socket){.to = NONE, .from = NONE};
  return true;
}

static int start_flow(Mover *m, int from, int to) {
  int highest = from > to ? from : to;
  if (!m || from < 0 || to < 0 || (highest >= m->capacity && fcntl(highest, F_GETFD) < 0)) return EBADF;
  if (!make_room(m, highest)) return ENOMEM;
  if (m->sockets[from].to != NONE || m->sockets[to].from != NONE) return EBUSY;
  m->sockets[from].to = to;
  m->sockets[to].from = from;
  count_tasks(m, 1);
  if (watch(m, from)) return 0;
  int error = errno;
  stop_flow(m, from);
  return error;
}

static int start_waiting(Mover *m, int fd) {
  if (!m || fd < 0 || fcntl(fd, F_GETFD) < 0) return EBADF;
  if (!make_room(m, fd)) return ENOMEM;
  if (m->sockets[fd].awaited) return EBUSY;
  m->sockets[fd].awaited = true;
  count_tasks(m, 1);
  if (watch(m, fd)) return 0;
  int error = errno;
  stop_waiting(m, fd);
  return error;
}

static void release(Mover *m) {
  for (int fd = 0; fd < m->capacity; fd++) {
    if (m->sockets[fd].held > 0) close_pipe(m, m->sockets[fd].pipe);
  }
  while (m->spares > 0) close_pipe(m, m->spare[--m->spares]);
  close(m->epoll);
  free(m->sockets);
}
