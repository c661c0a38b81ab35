package dev.earshot.spi;

import java.util.List;

/**
 * Makes one implementation of one kind of service. It is found by {@link java.util.ServiceLoader}
 * or handed to the builder, and chosen by the setting that is named after its kind.
 *
 * @param <T> {@link Transport}, or one of the interfaces that extend {@link Protocol}
 */
@Experimental
public interface Provider<T> {
  /** Returns the interface that it implements. */
  Class<T> kind();

  /** Returns the value of the setting that chooses it. */
  String name();

  /**
   * Returns the type of its frames, or 0 if it sends none. Each kind has 16 values, of which the
   * upper 8 are free for apps: presence from 0x10, lookup from 0x20, status from 0x30, broadcast
   * from 0x40, route from 0x50, neighbours from 0x60 and mail from 0x70.
   */
  default int wireId() {
    return 0;
  }

  /** Returns the settings that it reads. Their keys begin with its name or kind, and a dot. */
  default List<Setting<?>> settings() {
    return List.of();
  }

  /**
   * Creates the service, inside {@code start()}. It may read settings and make meters, but leaves
   * timers and frames to {@link Protocol#onStart}.
   *
   * @throws IllegalArgumentException if its settings contradict each other
   */
  T create(Context context);
}
