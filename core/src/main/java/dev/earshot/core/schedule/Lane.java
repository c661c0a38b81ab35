package dev.earshot.core.schedule;

import dev.earshot.spi.Context.Priority;
import java.util.List;

/** The classes of traffic, from the most urgent to the least. */
public enum Lane {
  /** A beacon never waits. */
  BEACON,
  /** Challenges, probes and echoes, which wait for a turn of their own. */
  LINK,
  /** Acknowledgements, which the sender of the data has paid for. */
  ACK,
  CONTROL,
  NORMAL,
  BULK;

  static final List<Lane> ALL = List.of(values());

  static final List<Lane> ONLY_ACK = List.of(ACK);

  /** The lanes that wait for the same turn. */
  static final List<Lane> OF_PROTOCOLS = List.of(CONTROL, NORMAL, BULK);

  /** Returns this lane after those that go with every datagram. */
  List<Lane> afterUrgent() {
    return List.of(BEACON, LINK, ACK, this);
  }

  public static Lane of(Priority priority, boolean unicast) {
    return switch (priority) {
      case CONTROL -> unicast ? ACK : CONTROL;
      case NORMAL -> NORMAL;
      case BULK -> BULK;
    };
  }
}
