package dev.earshot.core.io;

import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Shares the places of a table or a queue between senders. A sender gets one more only while it
 * holds fewer than are free, so one alone can take half, and a newcomer finds room. All ports of an
 * IP address are one sender. Safe from any thread.
 */
public final class PerSenderQuota {
  private final Map<Object, Integer> held = new HashMap<>();
  private int free;

  public PerSenderQuota(int places) {
    free = places;
  }

  public synchronized boolean tryAcquire(Object address) {
    Object sender = senderAt(address);
    if (held.getOrDefault(sender, 0) >= free) {
      return false;
    }
    held.merge(sender, 1, Integer::sum);
    free--;
    return true;
  }

  public synchronized void release(Object address) {
    held.computeIfPresent(senderAt(address), (unused, count) -> count == 1 ? null : count - 1);
    free++;
  }

  private static Object senderAt(Object address) {
    return address instanceof InetSocketAddress socket
        ? Objects.requireNonNullElse(socket.getAddress(), address)
        : address;
  }
}
