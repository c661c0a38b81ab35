package dev.earshot.spi;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * All that a provider may know and do. Settings, given objects, meters, warnings and the clocks are
 * safe from any thread; the rest is for the protocol thread.
 */
@Experimental
public interface Context extends Timers {
  /** Which frames go first when the transport is slower than the node. */
  enum Priority {
    /** Small frames that keep the network together. */
    CONTROL,
    NORMAL,
    /** Fragments of large payloads. */
    BULK
  }

  /** A count that only rises. */
  @FunctionalInterface
  interface Counter {
    void add(long amount);

    default void increment() {
      add(1);
    }
  }

  /** Returns the value of one of the provider's settings. */
  <T> T get(Setting<T> setting);

  /** Returns the setting {@code link.rate}, or 0 if it is not set. */
  default long statedBitsPerSecond() {
    return 0;
  }

  /** Returns the object that the app gave to the builder for this type. */
  <T> Optional<T> given(Class<T> type);

  /** Returns the counter {@code earshot.<name>}; tags come in pairs of key and value. */
  Counter counter(String name, String... tags);

  /** Reports {@code earshot.<name>} as a gauge. Any thread may call the supplier. */
  void gauge(String name, LongSupplier value, String... tags);

  /** Puts a warning in the log and in the diagnostics, once for each topic. */
  void warnOnce(String topic, String message);

  /** Returns the wall clock, which may step. It is for neighbour providers, and mail on disk. */
  Instant wall();

  RandomGenerator random();

  /** Returns this node's id and run. */
  Origin self();

  /** Returns the time between this node's beacons. On a link with a given rate it may change. */
  Duration beaconInterval();

  /**
   * Returns the factor by which times that suit a LAN grow on this link, by its rate and duty. It
   * is 1 unless the link is slow, and never changes.
   */
  default double stretch() {
    return 1;
  }

  /** Returns a time that suits a LAN, multiplied by {@link #stretch}. */
  default long stretched(long nanos) {
    return stretch() > 1 ? (long) (nanos * stretch()) : nanos;
  }

  /** Returns a setting's time in nanoseconds: as it was given, or else its default, stretched. */
  default long stretched(Setting<Duration> setting) {
    long nanos = get(setting).toNanos();
    return isSet(setting) ? nanos : stretched(nanos);
  }

  /** Tells whether the app gave the setting, and did not leave it to its default. */
  default boolean isSet(Setting<?> setting) {
    return false;
  }

  /**
   * Returns how long the duty would hold back the last of so many bytes of frames, if the node sent
   * nothing else from now on. It is 0 without a duty.
   */
  default long dutyWaitNanos(long bytes) {
    return 0;
  }

  /** Tells whether this node is a leaf just now. See {@link Protocol#usesSideLinks}. */
  default boolean isLeaf() {
    return false;
  }

  /**
   * Tells whether that node, which may be this one, sleeps. It is present meanwhile, and nothing
   * reaches it. {@link Protocol#onPresenceChanged} tells of each change.
   */
  default boolean isAsleep(NodeId id) {
    return false;
  }

  /** Tells whether any node sleeps, so that not all who are present can be asked. */
  default boolean isAnyAsleep() {
    return false;
  }

  /**
   * Returns the two-way neighbours that run this protocol in the same shape, oldest first. The list
   * is an immutable snapshot, and cheap to get.
   */
  List<Link> links();

  /** Returns the size of the largest frame: at least 151 bytes. */
  int maxFrame();

  /**
   * Returns the size to cut long data into just now: {@link #maxFrame}, or less on a channel so
   * slow that a full datagram would seldom escape a collision.
   */
  default int preferredFrame() {
    return maxFrame();
  }

  /**
   * Queues the buffer's remaining bytes for all neighbours. Frames that are queued together share
   * datagrams. The caller must not change those bytes afterwards.
   *
   * @return false if the queue is full; {@link Protocol#onWritable} follows when it has room
   */
  boolean multicast(ByteBuffer frame, Priority priority);

  /** Does what {@link #multicast} does, for one neighbour. A lost link takes and drops frames. */
  boolean unicast(Link to, ByteBuffer frame, Priority priority);

  /**
   * Runs the task when it is this node's turn to send, never within this call. What the task queues
   * leaves at once. So a protocol can build a frame as late as possible, drop it if a neighbour has
   * said the same meanwhile, and start a timeout when the frame has really left.
   *
   * @param to the neighbour that the task will send to, or null for a multicast
   * @return what cancels the task, which also never runs if the link goes down first
   */
  default Subscription whenSendable(@Nullable Link to, Priority priority, Runnable task) {
    return after(0, task);
  }

  /**
   * Tells whether a frame for that neighbour, or with null for all, would leave without waiting. A
   * protocol with many frames sends while this holds, and then asks {@link #whenSendable}.
   */
  default boolean isSendable(@Nullable Link to) {
    return true;
  }

  /**
   * Returns the time in which each neighbour gets a turn to send. It grows with the neighbours and
   * the channel's load, and is 0 on a channel with no known limit. A protocol that waits for
   * answers to a multicast adds a few rounds to its wait.
   */
  default long roundNanos() {
    return 0;
  }

  Signatures signatures();

  /** Returns what seals content from end to end. */
  default Sealer sealer() {
    throw new UnsupportedOperationException("This context cannot seal.");
  }

  /** Tells whether a presence provider runs. Without one, everybody counts as present. */
  boolean hasPresence();

  boolean isPresent(NodeId id);

  /** Tells whether this very run is present. Ask only of a node that announces its run. */
  boolean isPresent(Origin origin);

  /** Returns who is present at this moment. The result never changes. Safe from any thread. */
  default Predicate<NodeId> presenceSnapshot() {
    return id -> true;
  }

  /** Returns the hops to that node, if a link, presence or a protocol has shown them lately. */
  default OptionalInt distanceTo(NodeId id) {
    return OptionalInt.empty();
  }

  /** Tells the node the hops that were measured to the id with that {@link NodeId#fingerprint}. */
  default void noteDistance(long fingerprint, int hops) {}

  /** Does the same for a route that may be a detour, and so displaces no shorter distance. */
  default void noteRoute(long fingerprint, int hops) {}

  /** Has presence announce this node's run besides its id, from now on. */
  void announceRun();

  /** Tells the node that what this provider shows to the app has changed. */
  void viewChanged();
}
