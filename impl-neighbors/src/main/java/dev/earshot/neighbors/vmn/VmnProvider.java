package dev.earshot.neighbors.vmn;

import static dev.earshot.neighbors.NodeClock.NANOS_PER_MILLI;

import dev.earshot.neighbors.Timeline;
import dev.earshot.spi.Context;
import dev.earshot.spi.NeighborProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** {@code neighbors=vmn}: a virtual mobile node scans a region, and matches everybody's plans. */
public final class VmnProvider implements Provider<NeighborProtocol> {
  private static final Setting<Optional<Region>> REGION =
      Setting.of(
          "vmn.region",
          "",
          text -> text.isEmpty() ? Optional.empty() : Optional.of(Region.parse(text)));
  private static final Setting<String> MODE = Setting.choice("vmn.mode", "carried", "exact");
  private static final Setting<Double> RADIUS = Setting.number("vmn.radius", 100, 1, 100_000);
  private static final Setting<Double> RANGE = Setting.number("vmn.range", 100, 1, 100_000);
  private static final Setting<Double> MAX_SPEED = Setting.number("vmn.max-speed", 2, 0, 1_000);
  private static final Setting<Duration> SCAN = Setting.duration("vmn.scan", "60s", "1s", "1h");
  private static final Setting<Duration> FUTURE = Setting.duration("vmn.future", "60s", "1s", "1d");
  private static final Setting<Duration> PREDICT =
      Setting.duration("vmn.predict", "4m", "1s", "2d");
  private static final Setting<Duration> HISTORY = Timeline.historySetting("vmn");

  /** The least time in which a handover or an exchange can be done, with its repeats. */
  private static final long MIN_MARGIN_NANOS = 50 * NANOS_PER_MILLI;

  /** Creates the provider. */
  public VmnProvider() {}

  @Override
  public Class<NeighborProtocol> kind() {
    return NeighborProtocol.class;
  }

  @Override
  public String name() {
    return "vmn";
  }

  @Override
  public int wireId() {
    return 0x61;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(MODE, REGION, RADIUS, RANGE, MAX_SPEED, SCAN, FUTURE, PREDICT, HISTORY);
  }

  @Override
  public NeighborProtocol create(Context context) {
    Region region =
        context
            .get(REGION)
            .orElseThrow(
                () -> new IllegalArgumentException("vmn needs vmn.region: " + Region.FORM));
    double radius = context.get(RADIUS);
    double range = context.get(RANGE);
    double maxSpeed = context.get(MAX_SPEED);
    Duration scan = context.get(SCAN);
    Duration future = context.get(FUTURE);
    Duration predict = context.get(PREDICT);
    ScanPath path = new ScanPath(region, range, scan, maxSpeed);
    checkExchangeIsQuick(path, scan);
    checkPlansReach(predict, future, scan);
    String shape =
        "region %s, range %s, radius %s, max-speed %s, scan %s, predict %s"
            .formatted(
                List.of(region.latitude(), region.longitude(), region.width(), region.height()),
                range,
                radius,
                maxSpeed,
                seconds(scan),
                seconds(predict));
    return new Vmn(
        context,
        new Vmn.Setup(
            context.get(MODE).equals("exact"),
            path,
            radius,
            future,
            predict,
            context.get(HISTORY),
            shape));
  }

  private static void checkExchangeIsQuick(ScanPath path, Duration scan) {
    if (path.margin() < MIN_MARGIN_NANOS) {
      throw new IllegalArgumentException(
          ("vmn.scan = %s breaks condition (b), that an exchange with the virtual node takes"
                  + " negligible time: to pass every node it must go so fast that an exchange has"
                  + " %s ms, and it needs %s. Raise vmn.scan or vmn.range, or lower vmn.max-speed"
                  + " or the size of vmn.region")
              .formatted(
                  seconds(scan),
                  path.margin() / NANOS_PER_MILLI,
                  MIN_MARGIN_NANOS / NANOS_PER_MILLI));
    }
  }

  /** The paper's bound is two clock ticks less, which are nanoseconds here. */
  private static void checkPlansReach(Duration predict, Duration future, Duration scan) {
    Duration needed = future.plus(scan.multipliedBy(3));
    if (predict.compareTo(needed) < 0) {
      throw new IllegalArgumentException(
          ("vmn.predict = %s breaks condition (c), that predict >= future + 3 x scan: with"
                  + " vmn.future = %s and vmn.scan = %s it must be %s or more")
              .formatted(seconds(predict), seconds(future), seconds(scan), seconds(needed)));
    }
  }

  private static String seconds(Duration duration) {
    return BigDecimal.valueOf(duration.toMillis(), 3).stripTrailingZeros().toPlainString() + "s";
  }
}
