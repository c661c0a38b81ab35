package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.udp.socket.Endpoint;
import io.vertx.core.buffer.Buffer;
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
 *
 * <pre>
 * challenge = 0xEB 0x01 | cookie 8        response = 0xEB 0x02 | the same cookie
 * </pre>
 */
final class AddressValidator {
  static final int MESSAGE_BYTES = 10;

  private static final short CHALLENGE = (short) 0xeb01;
  private static final short RESPONSE = (short) 0xeb02;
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
      to.send(write(CHALLENGE, challenge.cookie()));
    }
  }

  /** Handles the datagram if it is a challenge or a response, and tells whether it was. */
  boolean consume(Endpoint from, Buffer datagram) {
    short kind = datagram.length() == MESSAGE_BYTES ? datagram.getShort(0) : 0;
    if (kind == CHALLENGE) {
      from.send(write(RESPONSE, datagram.getLong(2)));
    } else if (kind == RESPONSE) {
      onResponse(datagram.getLong(2));
    }
    return kind == CHALLENGE || kind == RESPONSE;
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

  private static Buffer write(short kind, long cookie) {
    return Buffer.buffer(MESSAGE_BYTES).appendShort(kind).appendLong(cookie);
  }
}
