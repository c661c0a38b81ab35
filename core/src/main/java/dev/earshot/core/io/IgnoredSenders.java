package dev.earshot.core.io;

import dev.earshot.toolkit.table.BoundedMap;
import java.util.HashMap;
import java.util.Map;

/** The last few Earshot nodes that were heard and not understood. Safe from any thread. */
final class IgnoredSenders {
  private static final int LIMIT = 32;

  private final BoundedMap<Object, String> causes = new BoundedMap<>(LIMIT);

  synchronized void note(Object address, String cause) {

    causes.put(address, cause);
  }

  synchronized Map<String, String> snapshot() {
    Map<String, String> snapshot = new HashMap<>();
    causes.forEach((address, cause) -> snapshot.put(address.toString(), cause));
    return snapshot;
  }
}
