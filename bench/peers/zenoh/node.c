/* A Zenoh peer with default settings, one liveliness token and a subscriber to all of them.
 * It speaks the lines that the Java agent speaks. */
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <zenoh.h>

#define PREFIX "comparison/"

static z_owned_session_t session;
static z_owned_subscriber_t subscriber;
static z_owned_liveliness_token_t token;
static bool is_running;

static long long nanos(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static void on_token(z_loaned_sample_t *sample, void *unused) {
  z_view_string_t key;
  z_keyexpr_as_view_string(z_sample_keyexpr(sample), &key);
  int length = (int)(z_string_len(z_loan(key)) - strlen(PREFIX));
  char sign = z_sample_kind(sample) == Z_SAMPLE_KIND_PUT ? '+' : '-';
  printf("%c %.*s %lld\n", sign, length, z_string_data(z_loan(key)) + strlen(PREFIX), nanos());
}

static bool start(const char *name) {
  char own[64];
  snprintf(own, sizeof own, PREFIX "%s", name);
  z_view_keyexpr_t own_key, all_keys;
  z_view_keyexpr_from_str(&own_key, own);
  z_view_keyexpr_from_str(&all_keys, PREFIX "*");
  z_owned_config_t config;
  z_config_default(&config);
  z_owned_closure_sample_t listener;
  z_closure(&listener, on_token, NULL, NULL);
  z_liveliness_subscriber_options_t options;
  z_liveliness_subscriber_options_default(&options);
  options.history = true;
  return z_open(&session, z_move(config), NULL) == Z_OK &&
         z_liveliness_declare_token(z_loan(session), &token, z_loan(own_key), NULL) == Z_OK &&
         z_liveliness_declare_subscriber(z_loan(session), &subscriber, z_loan(all_keys), z_move(listener), &options) == Z_OK;
}

int main(void) {
  char line[64], name[32];
  setvbuf(stdout, NULL, _IOLBF, 0);
  while (fgets(line, sizeof line, stdin)) {
    long long began = nanos();
    if (sscanf(line, "start %31s", name) == 1) {
      is_running = start(name);
      if (!is_running) return 1;
    } else if (is_running) {
      z_drop(z_move(token));
      z_drop(z_move(subscriber));
      z_drop(z_move(session));
      is_running = false;
    }
    printf("= %lld %lld\n", began, nanos());
  }
  return 0;
}
