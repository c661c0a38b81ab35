package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.udp.socket.Endpoint;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Checks with a cookie that a node runs at an address, before anything else is sent there.
 * Otherwise a spoofed source address could make this node flood another host. Safe from any thread.
 */
final class AddressValidator {
  private static final int MAX_ADDRESSES = 4_096;
  private static final int MAX_WAITING = 1_024;

  /** For an address whose datagrams wait for its answer. */
  private static final Backoff URGENT =
      new Backoff(MILLISECONDS.toNanos(20), MILLISECONDS.toNanos(250), 1.1);

  /** For an address that is served another way meanwhile. */
  private static final Backoff PATIENT = new Backoff(SECONDS.toNanos(1), SECONDS.toNanos(60));

  private record Challenge(long cookie, long sentNanos, int repeats) {}

  private record Waiting(InetSocketAddress address, Runnable task) {}

  private final LongSupplier clock;
  private final SecureRandom random = new SecureRandom();
  private final BoundedMap<InetSocketAddress, Boolean> validated = new BoundedMap<>(MAX_ADDRESSES);
  private final BoundedMap<InetSocketAddress, Challenge> pending = new BoundedMap<>(MAX_ADDRESSES);
  private final Map<Long, InetSocketAddress> byCookie = new HashMap<>();
  private final ArrayDeque<Waiting> waiting = new ArrayDeque<>();

  AddressValidator(LongSupplier clock) {
    this.clock = clock;
    pending.onEviction((address, challenge) -> byCookie.remove(challenge.cookie()));
  }

  /** Runs the task now if the address is validated, or else when it answers a challenge. */
  void whenValidated(Endpoint to, Runnable task) {
    Challenge challenge;
    synchronized (this) {
      if (validated.get(to) != null) {
        validated.put(to, true);
        task.run();
        return;
      }
      waiting.add(new Waiting(to, task));
      if (waiting.size() > MAX_WAITING) {
        waiting.remove();
      }
      challenge = challengeFor(to, URGENT);
    }
    send(challenge, to);
  }

  /** Tells whether a unicast has reached the address. If not, one is tried now and then. */
  boolean isValidatedOrChallenge(Endpoint to) {
    Challenge challenge;
    synchronized (this) {
      if (validated.get(to) != null) {
        validated.put(to, true);
        return true;
      }
      challenge = challengeFor(to, PATIENT);
    }
    send(challenge, to);
    return false;
  }

  private static void send(@Nullable Challenge challenge, Endpoint to) {
    if (challenge != null) {
      to.unicast(CookieMessage.challenge(challenge.cookie()).encode());
    }
  }

  void onMessage(Endpoint from, CookieMessage message) {
    if (message.isChallenge()) {
      from.send(CookieMessage.response(message.cookie()).encode());
    } else {
      onResponse(message.cookie());
    }
  }

  private @Nullable Challenge challengeFor(InetSocketAddress to, Backoff backoff) {
    long now = clock.getAsLong();
    Challenge last = pending.get(to);
    if (last != null && now - last.sentNanos() < backoff.delayNanos(last.repeats())) {
      return null;
    }
    Challenge next =
        last == null
            ? new Challenge(random.nextLong(), now, 0)
            : new Challenge(last.cookie(), now, Math.min(last.repeats() + 1, Long.SIZE));
    pending.put(to, next);
    byCookie.put(next.cookie(), to);

    return next;
  }

  private synchronized void onResponse(long cookie) {
    InetSocketAddress address = byCookie.remove(cookie);
    if (address == null) {
      return;
    }
    pending.remove(address);
    validated.put(address, true);

    List<Waiting> due = new ArrayList<>();
    waiting.removeIf(next -> next.address().equals(address) && due.add(next));
    due.forEach(next -> next.task().run());
  }
}
