package dev.earshot.streams;

import java.util.LinkedHashSet;
import java.util.Set;

/**
 * One topic of direct messages to one peer. A topic keeps its order, so a stream would wait behind
 * all that another has in flight on it. A few lanes let streams pass each other.
 */
final class Lane {
  /** The first lane is for what is short and has nothing before it. The others are for bulk. */
  static final int COUNT = 4;

  final String topic;

  /** The streams that have bytes to send, in the order of their turns. */
  final Set<Connection> ready = new LinkedHashSet<>();

  int bytesInFlight;

  Lane(int index) {
    topic = topic(index);
  }

  static String topic(int index) {
    return "earshot.streams/" + index;
  }
}
