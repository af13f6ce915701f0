// Joins the flows to Node: the functions that src/index.ts calls, and the reports that it gets back.
#include "flows.h"

#include "dial.h"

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
  move_ready(m);
  if (m->is_urgent || m->reported > MAX_REPORTS - REPORTS_PER_TURN) deliver_reports(&m->count_delay);
  else if (m->reported > 0 && !uv_is_active((uv_handle_t *)&m->count_delay)) {
    uv_timer_start(&m->count_delay, deliver_reports, COUNT_DELAY_MS, 0);
  }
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

// connect(port, keepAliveSeconds, ip): the descriptor, or a negated errno.
static napi_value js_connect(napi_env env, napi_callback_info info) {
  int32_t numbers[2];
  size_t count = 3;
  napi_value values[3];
  // Whatever is cut short to fit is too long to be an address.
  char ip[2 * INET6_ADDRSTRLEN] = "";
  read_arguments(env, info, numbers);
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
  napi_get_value_string_latin1(env, values[2], ip, sizeof ip, NULL);
  return number(env, start_connecting(ip, numbers[0], numbers[1]));
}

// connectionState(fd)
static napi_value js_connection_state(napi_env env, napi_callback_info info) {
  int32_t fds[2];
  read_arguments(env, info, fds);
  return number(env, connection_state(fds[0]));
}

// awaitWritable(fd, 0 or 1): 0 or an errno.
static napi_value js_await_writable(napi_env env, napi_callback_info info) {
  int32_t arguments[2];
  Mover *m = read_arguments(env, info, arguments);
  if (arguments[1] == 1) return number(env, start_waiting(m, arguments[0]));
  if (m && arguments[0] >= 0 && arguments[0] < m->capacity) stop_waiting(m, arguments[0]);
  return number(env, 0);
}

// shutDown(fd)
static napi_value js_shut_down(napi_env env, napi_callback_info info) {
  int32_t fds[2];
  read_arguments(env, info, fds);
  shutdown(fds[0], SHUT_WR);
  return NULL;
}

static void on_closed(uv_handle_t *handle) {
  Mover *m = handle->data;
  release(m);
  napi_remove_async_cleanup_hook(m->cleanup);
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
      {.utf8name = "connect", .method = js_connect},
      {.utf8name = "connectionState", .method = js_connection_state},
      {.utf8name = "awaitWritable", .method = js_await_writable},
      {.utf8name = "shutDown", .method = js_shut_down},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
