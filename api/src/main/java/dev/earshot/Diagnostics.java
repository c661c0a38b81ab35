package dev.earshot;

import dev.earshot.spi.Experimental;
import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A snapshot of a node's inner state. Its text form is for people and may change. */
public final class Diagnostics {
  private final Map<String, String> settings;
  private final List<InterfaceState> interfaces;
  private final List<LinkState> links;
  private final Map<String, String> ignoredSenders;
  private final Map<String, Long> counters;
  private final List<String> warnings;

  private Diagnostics(
      Map<String, String> settings,
      List<InterfaceState> interfaces,
      List<LinkState> links,
      Map<String, String> ignoredSenders,
      Map<String, Long> counters,
      List<String> warnings) {
    this.settings = Collections.unmodifiableMap(new TreeMap<>(settings));
    this.interfaces = List.copyOf(interfaces);
    this.links = List.copyOf(links);
    this.ignoredSenders = Collections.unmodifiableMap(new TreeMap<>(ignoredSenders));
    this.counters = Collections.unmodifiableMap(new TreeMap<>(counters));
    this.warnings = List.copyOf(warnings);
  }

  /** Returns a snapshot with copies of these parts. */
  @Experimental
  public static Diagnostics of(
      Map<String, String> settings,
      List<InterfaceState> interfaces,
      List<LinkState> links,
      Map<String, String> ignoredSenders,
      Map<String, Long> counters,
      List<String> warnings) {
    return new Diagnostics(settings, interfaces, links, ignoredSenders, counters, warnings);
  }

  /** Returns the settings in force, with the provider chosen for each kind. Secrets are hidden. */
  public Map<String, String> settings() {
    return settings;
  }

  /** Returns the host's interfaces that are up with an address; none with an app's transport. */
  public List<InterfaceState> interfaces() {
    return interfaces;
  }

  /** Returns the nodes that this one hears directly. */
  public List<LinkState> links() {
    return links;
  }

  /**
   * Returns the last 32 addresses from which Earshot's datagrams came that this node could not use,
   * each with one of these causes. More causes may be added.
   *
   * <ul>
   *   <li>{@code network}: it has another network name, or its datagram was damaged
   *   <li>{@code version}: it has another version of the wire format
   *   <li>{@code key-wrong}: it has another network key
   *   <li>{@code key-needed}: it has a network key, and this node has none
   *   <li>{@code key-absent}: this node has a network key, and it has none
   * </ul>
   */
  public Map<String, String> ignoredSenders() {
    return ignoredSenders;
  }

  /** Returns each meter's value by its name, with a tag as in {@code name{reason=empty}}. */
  public Map<String, Long> counters() {
    return counters;
  }

  /** Returns what the node has warned of in its log, once each. */
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Diagnostics that
        && settings.equals(that.settings)
        && interfaces.equals(that.interfaces)
        && links.equals(that.links)
        && ignoredSenders.equals(that.ignoredSenders)
        && counters.equals(that.counters)
        && warnings.equals(that.warnings);
  }

  @Override
  public int hashCode() {
    return Objects.hash(settings, interfaces, links, ignoredSenders, counters, warnings);
  }

  @Override
  public String toString() {
    return "settings: %s\ninterfaces: %s\nlinks: %s\nignored senders: %s\ncounters: %s\nwarnings: %s"
        .formatted(settings, interfaces, links, ignoredSenders, counters, warnings);
  }

  /** One of the host's network interfaces. */
  public static final class InterfaceState {
    private final String name;
    private final List<String> addresses;
    private final boolean used;
    private final String reason;

    private InterfaceState(String name, List<String> addresses, boolean used, String reason) {
      this.name = name;
      this.addresses = List.copyOf(addresses);
      this.used = used;
      this.reason = reason;
    }

    /** Returns the state of an interface. */
    @Experimental
    public static InterfaceState of(
        String name, List<String> addresses, boolean used, String reason) {
      return new InterfaceState(name, addresses, used, reason);
    }

    /** Returns the name that {@code udp.interfaces} knows it by. */
    public String name() {
      return name;
    }

    /** Returns its addresses with their prefix lengths, as in {@code 10.0.0.7/24}. */
    public List<String> addresses() {
      return addresses;
    }

    /** Tells whether the node seeks neighbours on it, by multicast. */
    public boolean isUsed() {
      return used;
    }

    /** Returns how it is used, or why not. The words are for people and may change. */
    public String reason() {
      return reason;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof InterfaceState that
          && name.equals(that.name)
          && addresses.equals(that.addresses)
          && used == that.used
          && reason.equals(that.reason);
    }

    @Override
    public int hashCode() {
      return Objects.hash(name, addresses, used, reason);
    }

    @Override
    public String toString() {
      return "%s %s (%s)".formatted(Text.escape(name), addresses, reason);
    }
  }

  /** One node that is heard directly. */
  public static final class LinkState {
    private final @Nullable NodeId peer;
    private final String address;
    private final boolean twoWay;
    private final double loss;
    private final @Nullable Duration roundTrip;

    private LinkState(
        @Nullable NodeId peer,
        String address,
        boolean twoWay,
        double loss,
        @Nullable Duration roundTrip) {
      this.peer = peer;
      this.address = address;
      this.twoWay = twoWay;
      this.loss = loss;
      this.roundTrip = roundTrip;
    }

    /** Returns the state of a link. */
    @Experimental
    public static LinkState of(@Nullable NodeId peer, String address, boolean twoWay, double loss) {
      return new LinkState(peer, address, twoWay, loss, null);
    }

    /** Returns this state with a measured round trip. */
    @Experimental
    public LinkState withRoundTrip(Duration measured) {
      return new LinkState(peer, address, twoWay, loss, measured);
    }

    /** Returns its id, unless it is private or has not introduced itself. */
    public Optional<NodeId> peer() {
      return Optional.ofNullable(peer);
    }

    /** Returns the transport's address for it, as text. */
    public String address() {
      return address;
    }

    /** Tells whether it has shown that it hears this node too. */
    public boolean isTwoWay() {
      return twoWay;
    }

    /** Returns the share of its recent datagrams that did not arrive. */
    public double loss() {
      return loss;
    }

    /** Returns the smoothed time from a question to its answer, once one has been measured. */
    public Optional<Duration> roundTrip() {
      return Optional.ofNullable(roundTrip);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof LinkState that
          && Objects.equals(peer, that.peer)
          && address.equals(that.address)
          && twoWay == that.twoWay
          && Double.compare(loss, that.loss) == 0
          && Objects.equals(roundTrip, that.roundTrip);
    }

    @Override
    public int hashCode() {
      return Objects.hash(peer, address, twoWay, loss, roundTrip);
    }

    @Override
    public String toString() {
      return "%s at %s (%s, %d%% loss%s)"
          .formatted(
              peer == null ? "unnamed" : Text.quote(peer.value()),
              address,
              twoWay ? "two-way" : "one-way",
              Math.round(loss * 100),
              roundTrip == null ? "" : ", " + roundTrip.toMillis() + " ms round trip");
    }
  }
}
