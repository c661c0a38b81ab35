package dev.earshot.services.support;

import dev.earshot.Earshot;
import dev.earshot.Messages;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Function;

/**
 * One object for each node. The references are weak, so the object must be kept alive by its node,
 * as a listener is. The key is a part of the node that a proxy of it passes on as it is.
 */
public final class PerNode<T> {
  private final Map<Messages, WeakReference<T>> known = new WeakHashMap<>();
  private final Function<Earshot, T> factory;

  public PerNode(Function<Earshot, T> factory) {
    this.factory = factory;
  }

  public synchronized T of(Earshot node) {
    WeakReference<T> reference = known.get(node.messages());
    T value = reference == null ? null : reference.get();
    if (value == null) {
      value = factory.apply(node);
      known.put(node.messages(), new WeakReference<>(value));
    }
    return value;
  }
}
