// Moves bytes from one socket to another with splice(2), and parses nothing.
//
// The sockets stay Node's: this code never closes them. They are watched by an epoll set of our own, which the libuv
// loop sees as one descriptor. A pipe is borrowed for one move, and kept only while a slow peer leaves bytes in it.
#define _GNU_SOURCE
#define NAPI_VERSION 8
#include <errno.h>
#include <fcntl.h>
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
  // Each ready socket moves two flows, and a move reports at most two counts and a failure.
  REPORTS_PER_TURN = MAX_READY * 2 * 3,
  MAX_REPORTS = REPORTS_PER_TURN + 512,
  // Calling JavaScript costs as much as a small move, so the counts of bulk moves wait a moment for company.
  BULK_BYTES = 16 << 10,
  COUNT_DELAY_MS = 10,
};

// Keep in step with src/index.ts.
typedef enum { MOVED, ENDED, READ_FAILED, WRITE_FAILED } Outcome;
typedef struct { int32_t from, outcome, value; } Report;

typedef struct { int out, in; } Pipe;

// What is known of one descriptor. A flow is stored with its source.
typedef struct {
  int to, from;
  bool blocked;
  size_t held;
  Pipe pipe;
  uint32_t watched;
} Socket;

typedef struct {
  uv_poll_t poll;
  uv_timer_t count_delay;
  int epoll;
  Socket *sockets;
  int capacity, flows;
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
  if (s->from != NONE && m->sockets[s->from].blocked) wanted |= EPOLLOUT;
  if (wanted == s->watched) return true;
  int change = !wanted ? EPOLL_CTL_DEL : s->watched ? EPOLL_CTL_MOD : EPOLL_CTL_ADD;
  if (epoll_ctl(m->epoll, change, fd, &(struct epoll_event){.events = wanted, .data.fd = fd}) < 0 && wanted) return false;
  s->watched = wanted;
  return true;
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
  if (--m->flows == 0) uv_unref((uv_handle_t *)&m->poll);
}

static void report(Mover *m, int from, Outcome outcome, int value) {
  m->reports[m->reported++] = (Report){from, outcome, value};
  if (outcome != MOVED || value < BULK_BYTES) m->is_urgent = true;
  // The failed write used up that socket's error, so reading from it would now look like a clean end.
  if (outcome == WRITE_FAILED) stop_flow(m, m->sockets[from].to);
  if (outcome != MOVED) stop_flow(m, from);
}

static bool would_block(void) { return errno == EAGAIN || errno == EINTR; }

static void flush(Mover *m, int from) {
  Socket *s = &m->sockets[from];
  ssize_t sent = splice(s->pipe.out, NULL, s->to, NULL, s->held, SPLICE_F_MOVE | SPLICE_F_NONBLOCK);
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

static void fill(Mover *m, int from) {
  Socket *s = &m->sockets[from];
  if (!borrow_pipe(m, &s->pipe)) return copy(m, from);
  ssize_t taken = splice(from, NULL, s->pipe.in, NULL, PIPE_BYTES, SPLICE_F_MOVE | SPLICE_F_NONBLOCK);
  if (taken > 0) {
    s->held = taken;
    report(m, from, MOVED, taken);
    return flush(m, from);
  }
  int error = taken < 0 && !would_block() ? errno : 0;
  return_pipe(m, s->pipe);
  // splice also comes up empty at a TCP urgent byte, and stays there. recv steps over it, and knows a true end.
  if (!error || error == EINVAL || error == ENOSYS || error == EPERM) copy(m, from);
  else report(m, from, READ_FAILED, error);
}

// One move for each wake-up, so that a busy flow cannot starve the others.
static void move(Mover *m, int from, bool is_ending) {
  Socket *s = &m->sockets[from];
  if (s->held > 0) flush(m, from);
  else fill(m, from);
  // The end has come too, and a short exchange need not wait another turn for it.
  if (is_ending && s->to != NONE && !s->blocked) copy(m, from);
  if (s->to != NONE && !(watch(m, from) && watch(m, s->to))) report(m, from, READ_FAILED, errno);
}

static void deliver_reports(uv_timer_t *count_delay) {
  Mover *m = count_delay->data;
  uv_timer_stop(count_delay);
  napi_handle_scope scope;
  napi_value callback, receiver, count, error;
  napi_open_handle_scope(m->env, &scope);
  napi_get_reference_value(m->env, m->on_reports, &callback);
  napi_get_reference_value(m->env, m->report_array, &receiver);
  napi_create_int32(m->env, m->reported, &count);
  m->reported = 0;
  m->is_urgent = false;
  if (napi_make_callback(m->env, m->async, receiver, callback, 1, &count, NULL) == napi_pending_exception) {
    napi_get_and_clear_last_exception(m->env, &error);
    napi_fatal_exception(m->env, error);
  }
  napi_close_handle_scope(m->env, scope);
}

static void on_ready(uv_poll_t *poll, int status, int events) {
  (void)status, (void)events;
  Mover *m = poll->data;
  struct epoll_event ready[MAX_READY];
  int count = epoll_wait(m->epoll, ready, MAX_READY, 0);
  for (int i = 0; i < count; i++) {
    int fd = ready[i].data.fd;
    Socket *s = &m->sockets[fd];
    // An error or a hang-up is left for the read or the write to find, so bytes that came before it go first.
    uint32_t happened = ready[i].events;
    if (happened & ~EPOLLOUT && s->watched & EPOLLIN) move(m, fd, happened & EPOLLRDHUP);
    if (happened & (EPOLLOUT | EPOLLERR | EPOLLHUP) && s->watched & EPOLLOUT) move(m, s->from, false);
  }
  if (m->is_urgent || m->reported > MAX_REPORTS - REPORTS_PER_TURN) deliver_reports(&m->count_delay);
  else if (m->reported > 0 && !uv_is_active((uv_handle_t *)&m->count_delay)) {
    uv_timer_start(&m->count_delay, deliver_reports, COUNT_DELAY_MS, 0);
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
  if (m->flows++ == 0) uv_ref((uv_handle_t *)&m->poll);
  if (watch(m, from)) return 0;
  int error = errno;
  stop_flow(m, from);
  return error;
}

static Mover *read_arguments(napi_env env, napi_callback_info info, int32_t numbers[2]) {
  size_t count = 2;
  napi_value values[2];
  void *mover = NULL;
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
  for (size_t i = 0; i < 2; i++) {
    if (i >= count || napi_get_value_int32(env, values[i], &numbers[i]) != napi_ok) numbers[i] = NONE;
  }
  napi_get_instance_data(env, &mover);
  return mover;
}

static napi_value number(napi_env env, double value) {
  napi_value result;
  napi_create_double(env, value, &result);
  return result;
}

// carry(from, to): 0 or an errno.
static napi_value js_carry(napi_env env, napi_callback_info info) {
  int32_t fds[2];
  Mover *m = read_arguments(env, info, fds);
  return number(env, start_flow(m, fds[0], fds[1]));
}

// stop(from): the bytes that it has moved and not yet reported.
static napi_value js_stop(napi_env env, napi_callback_info info) {
  int32_t fds[2];
  Mover *m = read_arguments(env, info, fds);
  double unreported = 0;
  if (m && fds[0] >= 0 && fds[0] < m->capacity) stop_flow(m, fds[0]);
  for (int i = 0; m && i < m->reported; i++) {
    if (m->reports[i].from != fds[0]) continue;
    unreported += m->reports[i].value;
    m->reports[i].from = NONE;
  }
  return number(env, unreported);
}

// resetOnClose(fd, 0 or 1)
static napi_value js_reset_on_close(napi_env env, napi_callback_info info) {
  int32_t arguments[2];
  read_arguments(env, info, arguments);
  struct linger linger = {.l_onoff = arguments[1] == 1, .l_linger = 0};
  setsockopt(arguments[0], SOL_SOCKET, SO_LINGER, &linger, sizeof linger);
  return NULL;
}

static void on_closed(uv_handle_t *handle) {
  Mover *m = handle->data;
  for (int fd = 0; fd < m->capacity; fd++) {
    if (m->sockets[fd].held > 0) close_pipe(m, m->sockets[fd].pipe);
  }
  while (m->spares > 0) close_pipe(m, m->spare[--m->spares]);
  close(m->epoll);
  napi_remove_async_cleanup_hook(m->cleanup);
  free(m->sockets);
  free(m);
}

static void on_timer_closed(uv_handle_t *handle) { uv_close((uv_handle_t *)&((Mover *)handle->data)->poll, on_closed); }

static void on_environment_end(napi_async_cleanup_hook_handle hook, void *mover) {
  (void)hook;
  Mover *m = mover;
  uv_poll_stop(&m->poll);
  uv_close((uv_handle_t *)&m->count_delay, on_timer_closed);
}

// open(onReports): the Int32Array that reports are written to, or undefined. Once for each thread.
static napi_value js_open(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value callback, buffer, array, name;
  uv_loop_t *loop;
  napi_get_cb_info(env, info, &count, &callback, NULL, NULL);
  napi_get_uv_event_loop(env, &loop);
  Mover *m = calloc(1, sizeof *m);
  if (!m) return NULL;
  m->epoll = epoll_create1(EPOLL_CLOEXEC);
  if (m->epoll < 0 || uv_poll_init(loop, &m->poll, m->epoll) < 0) {
    if (m->epoll >= 0) close(m->epoll);
    free(m);
    return NULL;
  }
  m->env = env;
  uv_timer_init(loop, &m->count_delay);
  m->poll.data = m->count_delay.data = m;
  napi_create_arraybuffer(env, MAX_REPORTS * sizeof(Report), (void **)&m->reports, &buffer);
  napi_create_typedarray(env, napi_int32_array, MAX_REPORTS * 3, buffer, 0, &array);
  napi_create_reference(env, array, 1, &m->report_array);
  napi_create_reference(env, callback, 1, &m->on_reports);
  napi_create_string_utf8(env, "SPLICE", NAPI_AUTO_LENGTH, &name);
  napi_async_init(env, array, name, &m->async);
  napi_set_instance_data(env, m, NULL, NULL);
  napi_add_async_cleanup_hook(env, on_environment_end, m, &m->cleanup);
  uv_poll_start(&m->poll, UV_READABLE, on_ready);
  uv_unref((uv_handle_t *)&m->poll);
  return array;
}

NAPI_MODULE_INIT() {
  napi_property_descriptor functions[] = {
      {.utf8name = "open", .method = js_open},
      {.utf8name = "carry", .method = js_carry},
      {.utf8name = "stop", .method = js_stop},
      {.utf8name = "resetOnClose", .method = js_reset_on_close},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
