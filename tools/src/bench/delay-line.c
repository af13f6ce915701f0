// A long path: a TUN device that hands each packet back later, for kernels that lack netem.
//
//   delay-line DEVICE DELAY_MS LOSS MBIT_PER_S QUEUE_MS    prints "up" once the device exists
//
// LOSS is the share of packets that vanish. Unless the rate is 0, each direction of each TCP connection has a
// bottleneck of that rate, which drops a packet that would wait for longer than QUEUE_MS.
#define _GNU_SOURCE
#include <err.h>
#include <fcntl.h>
#include <linux/if.h>
#include <linux/if_tun.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/queue.h>
#include <time.h>
#include <unistd.h>

enum { MAX_PACKET_BYTES = 1 << 16, READS_IN_A_TURN = 64 };

typedef struct Packet { TAILQ_ENTRY(Packet) link; double due; int length; unsigned char bytes[]; } Packet;

/** The earliest first. */
static TAILQ_HEAD(Line, Packet) line = TAILQ_HEAD_INITIALIZER(line);
static double delay, loss, bytes_per_second, longest_wait;
static int tun;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

/** When the packet's bottleneck is next free. Connections to one port differ in the other. */
static double *bottleneck_of(const unsigned char *ipv4) {
  static double free_at[1 << 16][2];
  const unsigned char *tcp = ipv4 + 4 * (ipv4[0] & 15);
  int from = tcp[0] << 8 | tcp[1], to = tcp[2] << 8 | tcp[3];
  return &free_at[from ^ to][from < to];
}

static void hold(const unsigned char *bytes, int length, double due) {
  Packet *packet = malloc(sizeof *packet + length), *earlier = TAILQ_LAST(&line, Line);
  if (!packet) err(1, "malloc");
  packet->due = due;
  packet->length = length;
  memcpy(packet->bytes, bytes, length);
  while (earlier && earlier->due > due) earlier = TAILQ_PREV(earlier, Line, link);
  if (earlier) TAILQ_INSERT_AFTER(&line, earlier, packet, link);
  else TAILQ_INSERT_HEAD(&line, packet, link);
}

static bool take_one(void) {
  static unsigned char bytes[MAX_PACKET_BYTES];
  int length = read(tun, bytes, sizeof bytes);
  if (length < 0) return false;
  if (bytes[0] >> 4 != 4 || drand48() < loss) return true;
  double sent = now();
  if (bytes_per_second > 0) {
    double *free_at = bottleneck_of(bytes);
    if (*free_at - sent > longest_wait) return true;
    sent = *free_at = (*free_at > sent ? *free_at : sent) + length / bytes_per_second;
  }
  hold(bytes, length, sent + delay);
  return true;
}

static void deliver_due(void) {
  double time = now();
  for (Packet *packet; (packet = TAILQ_FIRST(&line)) && packet->due <= time; free(packet)) {
    if (write(tun, packet->bytes, packet->length) < 0) err(1, "write");
    TAILQ_REMOVE(&line, packet, link);
  }
}

static void wait_for_work(void) {
  double seconds = TAILQ_EMPTY(&line) ? 1 : TAILQ_FIRST(&line)->due - now();
  if (seconds <= 0) return;
  struct timespec limit = {seconds, (seconds - (long)seconds) * 1e9};
  ppoll(&(struct pollfd){tun, POLLIN}, 1, &limit, NULL);
}

int main(int argc, char **argv) {
  if (argc != 6) errx(64, "usage: delay-line DEVICE DELAY_MS LOSS MBIT_PER_S QUEUE_MS");
  delay = atof(argv[2]) / 1e3;
  loss = atof(argv[3]);
  bytes_per_second = atof(argv[4]) * 1e6 / 8;
  longest_wait = atof(argv[5]) / 1e3;

  struct ifreq request = {.ifr_flags = IFF_TUN | IFF_NO_PI};
  strncpy(request.ifr_name, argv[1], IFNAMSIZ - 1);
  if ((tun = open("/dev/net/tun", O_RDWR | O_NONBLOCK)) < 0 || ioctl(tun, TUNSETIFF, &request) < 0) err(1, "/dev/net/tun");
  puts("up");
  fflush(stdout);

  for (;; wait_for_work()) {
    deliver_due();
    for (int reads = 0; reads < READS_IN_A_TURN && take_one();) reads++;
  }
}
