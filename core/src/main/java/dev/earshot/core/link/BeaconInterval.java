package dev.earshot.core.link;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.core.config.LinkFacts;
import dev.earshot.core.config.Settings;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.spi.Setting;
import dev.earshot.toolkit.radio.AirBudget;
import java.time.Duration;

/**
 * The time between this node's beacons. Unless it is set, it follows from the link's rate and duty,
 * the size of the beacons and the crowd. Each beacon states it, so neighbours need not agree.
 */
public final class BeaconInterval {
  public static final Setting<Duration> SETTING =
      Setting.duration("beacon.interval", "2s", "100ms", "1h");

  /** A neighbour of revision 0 cannot be told a longer one. */
  private static final long MAX_FOR_REVISION_0_NANOS = SECONDS.toNanos(25);

  private static final int BEACONS_AVERAGED = 4;

  private final long setNanos;
  private final boolean isSet;
  private final Warnings warnings;
  private LinkFacts facts = LinkFacts.UNKNOWN;
  private double beaconBytes;

  private volatile long nanos;

  public BeaconInterval(Settings settings, Warnings warnings) {
    this.warnings = warnings;
    nanos = setNanos = settings.get(SETTING).toNanos();
    isSet = settings.isSet(SETTING);
  }

  /** Takes what is known of the link, and the bytes that sealing adds to a beacon. */
  public void setFacts(LinkFacts facts, int sealBytes) {
    this.facts = facts;
    beaconBytes = AirBudget.BEACON_BYTES + sealBytes;
    derive(1, false);
  }

  /** Safe from any thread. */
  public long nanos() {
    return nanos;
  }

  LinkFacts facts() {
    return facts;
  }

  public void onBeacon(int bytes) {
    beaconBytes += (bytes - beaconBytes) / BEACONS_AVERAGED;
  }

  void derive(int crowd, boolean hasRevision0) {
    AirBudget budget = facts.budget();
    if (budget == null) {
      return;
    }
    int bytes = (int) Math.round(beaconBytes);
    long derived = budget.beaconIntervalNanos(crowd, bytes);
    long wanted =
        isSet ? setNanos : hasRevision0 ? Math.min(derived, MAX_FOR_REVISION_0_NANOS) : derived;
    long least = budget.leastIntervalNanos(bytes);
    nanos = Math.max(wanted, least);
    if (isSet && least > wanted) {
      warnings.once(
          "beacons past the duty",
          "The duty has no room for beacons as often as beacon.interval asks, so they lie %d ms apart. Leave that setting out."
              .formatted(Duration.ofNanos(least).toMillis()));
    }
  }
}
