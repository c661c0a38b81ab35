package dev.earshot.core.config;

import dev.earshot.spi.BroadcastProtocol;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.NeighborProtocol;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.spi.Transport;
import java.util.Arrays;
import java.util.Locale;

/** The kinds of provider, in the order in which they start. */
public enum Kind {
  TRANSPORT(Transport.class, 0x00, "udp", "transport-udp", "udp/UdpProvider"),
  PRESENCE(PresenceProtocol.class, 0x10, "phase", "impl-phase", "phase/PhaseProvider"),
  LOOKUP(LookupProtocol.class, 0x20, "pdi", "impl-pdi", "pdi/PdiProvider"),
  STATUS(StatusProtocol.class, 0x30, "sync", "impl-speed", "speed/sync/SyncProvider"),
  BROADCAST(BroadcastProtocol.class, 0x40, "rapid", "impl-rapid", "rapid/RapidProvider"),
  ROUTE(RouteProtocol.class, 0x50, "reactive", "impl-route", "route/ReactiveProvider"),
  NEIGHBORS(
      NeighborProtocol.class, 0x60, "radio", "impl-neighbors", "neighbors/radio/RadioProvider"),
  MAIL(MailProtocol.class, 0x70, "carry", "impl-mail", "mail/CarryProvider");

  static final String HOW_TO_SHADE =
      "If the app is shaded into one jar, merge the files in META-INF/services"
          + " (ServicesResourceTransformer in Maven, mergeServiceFiles() in Gradle)";

  public final Class<?> type;
  final int firstWireId;
  final String defaultProvider;
  private final String artifact;
  private final String defaultClass;

  Kind(
      Class<?> type,
      int firstWireId,
      String defaultProvider,
      String artifact,
      String defaultClass) {
    this.type = type;
    this.firstWireId = firstWireId;
    this.defaultProvider = defaultProvider;
    this.artifact = artifact;
    this.defaultClass = defaultClass;
  }

  public static Kind of(Class<?> type) {
    return Arrays.stream(values()).filter(kind -> kind.type == type).findFirst().orElseThrow();
  }

  /** Returns the setting that chooses this kind's provider. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public boolean owns(int wireId) {
    return (wireId & ~0x0f) == firstWireId;
  }

  boolean hasDefaultOnClassPath() {
    return Kind.class.getResource("/dev/earshot/" + defaultClass + ".class") != null;
  }

  String artifact() {
    return "dev.earshot:earshot-" + artifact;
  }

  String howToAdd() {
    return "add " + artifact() + ". " + HOW_TO_SHADE;
  }
}
