package dev.earshot.sim.radio;

import dev.earshot.sim.time.EventQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** Relays every datagram: a unicast at once, and a multicast after the next DTIM beacon. */
final class AccessPoint {
  /** Multicasts are dropped first, so that a flood of them leaves room for unicasts. */
  private static final int MAX_BACKLOG_FOR_MULTICAST = 128;

  private static final int MAX_BACKLOG = 256;

  final Station station = new Station("access point");
  long dtimNanos;

  private final EventQueue events;
  private final BiConsumer<Station, Packet> sender;
  private final List<Packet> held = new ArrayList<>();

  AccessPoint(EventQueue events, BiConsumer<Station, Packet> sender) {
    this.events = events;
    this.sender = sender;
  }

  void relay(Packet packet) {
    boolean multicast = packet.destination == null;
    int backlog = held.size() + station.radio.queue.size();
    if (backlog >= (multicast ? MAX_BACKLOG_FOR_MULTICAST : MAX_BACKLOG)) {
      return;
    }
    if (multicast && dtimNanos > 0) {
      hold(packet.forNextHop());
    } else {
      sender.accept(station, packet.forNextHop());
    }
  }

  private void hold(Packet packet) {
    if (held.isEmpty()) {
      events.after(dtimNanos - events.nowNanos() % dtimNanos, this::release);
    }
    held.add(packet);
  }

  private void release() {
    held.forEach(packet -> sender.accept(station, packet));
    held.clear();
  }
}
