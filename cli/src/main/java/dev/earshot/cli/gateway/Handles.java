package dev.earshot.cli.gateway;

import dev.earshot.EarshotException;
import dev.earshot.Subscription;
import dev.earshot.cli.common.Json;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What the program has opened and may close: offers, subscriptions, advertisements and ports. */
final class Handles {
  static final int MAX_OPEN = 100_000;

  /** Opens something, whose events are to name that handle. */
  interface Opener {
    Subscription open(int handle) throws IOException;
  }

  private final Map<Integer, Subscription> open = new ConcurrentHashMap<>();
  private int last;

  /** Returns the result that tells the program its handle. */
  Json open(Opener opener) throws IOException {
    checkRoom();
    do {
      last = last % Integer.MAX_VALUE + 1;
    } while (open.containsKey(last));
    open.put(last, opener.open(last));
    return new Json().put("handle", last);
  }

  void checkRoom() {
    if (open.size() >= MAX_OPEN) {
      throw new EarshotException(
          EarshotException.Reason.OVERLOADED, MAX_OPEN + " handles are open; close some");
    }
  }

  boolean isOpen(int handle) {
    return open.containsKey(handle);
  }

  Subscription get(int handle) {
    Subscription subscription = open.get(handle);
    if (subscription == null) {
      throw new IllegalArgumentException("The handle " + handle + " is not open");
    }
    return subscription;
  }

  void close(int handle) {
    get(handle).close();
    open.remove(handle);
  }

  void closeAll() {
    open.keySet().forEach(this::close);
  }
}
