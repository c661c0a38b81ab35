package dev.earshot;

import dev.earshot.spi.Text;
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
  private final List<LinkState> links;
  private final Map<String, Long> counters;
  private final List<String> warnings;

  private Diagnostics(
      Map<String, String> settings,
      List<LinkState> links,
      Map<String, Long> counters,
      List<String> warnings) {
    this.settings = Collections.unmodifiableMap(new TreeMap<>(settings));
    this.links = List.copyOf(links);
    this.counters = Collections.unmodifiableMap(new TreeMap<>(counters));
    this.warnings = List.copyOf(warnings);
  }

  /** Returns a snapshot with copies of these parts. */
  public static Diagnostics of(
      Map<String, String> settings,
      List<LinkState> links,
      Map<String, Long> counters,
      List<String> warnings) {
    return new Diagnostics(settings, links, counters, warnings);
  }

  /** Returns the settings in force, with the provider chosen for each kind. Secrets are hidden. */
  public Map<String, String> settings() {
    return settings;
  }

  /** Returns the nodes that this one hears directly. */
  public List<LinkState> links() {
    return links;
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
        && links.equals(that.links)
        && counters.equals(that.counters)
        && warnings.equals(that.warnings);
  }

  @Override
  public int hashCode() {
    return Objects.hash(settings, links, counters, warnings);
  }

  @Override
  public String toString() {
    return "settings: %s\nlinks: %s\ncounters: %s\nwarnings: %s"
        .formatted(settings, links, counters, warnings);
  }

  /** One node that is heard directly. */
  public static final class LinkState {
    private final @Nullable NodeId peer;
    private final String address;
    private final boolean twoWay;
    private final double loss;

    private LinkState(@Nullable NodeId peer, String address, boolean twoWay, double loss) {
      this.peer = peer;
      this.address = address;
      this.twoWay = twoWay;
      this.loss = loss;
    }

    /** Returns the state of a link. */
    public static LinkState of(@Nullable NodeId peer, String address, boolean twoWay, double loss) {
      return new LinkState(peer, address, twoWay, loss);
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

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof LinkState that
          && Objects.equals(peer, that.peer)
          && address.equals(that.address)
          && twoWay == that.twoWay
          && Double.compare(loss, that.loss) == 0;
    }

    @Override
    public int hashCode() {
      return Objects.hash(peer, address, twoWay, loss);
    }

    @Override
    public String toString() {
      return "%s at %s (%s, %d%% loss)"
          .formatted(
              peer == null ? "unnamed" : Text.quote(peer.value()),
              address,
              twoWay ? "two-way" : "one-way",
              Math.round(loss * 100));
    }
  }
}
