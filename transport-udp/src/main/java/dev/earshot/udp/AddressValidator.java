package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.toolkit.table.BoundedMap;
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
  private static final long CHALLENGE_INTERVAL_NANOS = MILLISECONDS.toNanos(20);

  private record Challenge(long cookie, long sentNanos) {}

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
      challenge = challengeFor(to);
    }
    if (challenge != null) {
      to.send(CookieMessage.challenge(challenge.cookie()).encode());
    }
  }

  void onMessage(Endpoint from, CookieMessage message) {
    if (message.isChallenge()) {
      from.send(CookieMessage.response(message.cookie()).encode());
    } else {
      onResponse(message.cookie());
    }
  }

  private @Nullable Challenge challengeFor(InetSocketAddress to) {
    long now = clock.getAsLong();
    Challenge last = pending.get(to);
    if (last != null && now - last.sentNanos() < CHALLENGE_INTERVAL_NANOS) {
      return null;
    }
    Challenge next = new Challenge(last == null ? random.nextLong() : last.cookie(), now);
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
