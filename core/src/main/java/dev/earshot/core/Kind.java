package dev.earshot.core;

import dev.earshot.spi.BroadcastProtocol;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.NeighborProtocol;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.spi.Transport;
import java.util.Arrays;
import java.util.Locale;

/** The kinds of provider, in the order in which they start. */
enum Kind {
  TRANSPORT(Transport.class, 0x00, "udp", "earshot-transport-udp"),
  PRESENCE(PresenceProtocol.class, 0x10, "phase", "earshot-impl-phase"),
  LOOKUP(LookupProtocol.class, 0x20, "pdi", "earshot-impl-pdi"),
  STATUS(StatusProtocol.class, 0x30, "sync", "earshot-impl-speed"),
  BROADCAST(BroadcastProtocol.class, 0x40, "rapid", "earshot-impl-rapid"),
  ROUTE(RouteProtocol.class, 0x50, "reactive", "earshot-impl-route"),
  NEIGHBORS(NeighborProtocol.class, 0x60, "radio", "earshot-impl-neighbors");

  final Class<?> type;
  final int firstWireId;
  final String defaultProvider;
  private final String artifact;

  Kind(Class<?> type, int firstWireId, String defaultProvider, String artifact) {
    this.type = type;
    this.firstWireId = firstWireId;
    this.defaultProvider = defaultProvider;
    this.artifact = artifact;
  }

  static Kind of(Class<?> type) {
    return Arrays.stream(values()).filter(kind -> kind.type == type).findFirst().orElseThrow();
  }

  /** Returns the setting that chooses this kind's provider. */
  String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean owns(int wireId) {
    return (wireId & ~0x0f) == firstWireId;
  }

  String howToAdd() {
    return "add dev.earshot:"
        + artifact
        + ". If the app is shaded into one jar, merge the files in META-INF/services"
        + " (ServicesResourceTransformer in Maven, mergeServiceFiles() in Gradle)";
  }
}
