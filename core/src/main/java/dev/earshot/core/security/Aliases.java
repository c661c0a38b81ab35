package dev.earshot.core.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.NodeId;
import dev.earshot.core.config.Settings;
import dev.earshot.core.config.Setup;
import dev.earshot.core.crypto.Sha256;
import dev.earshot.spi.Setting;
import dev.earshot.toolkit.wire.FrameWriter;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The aliases of private presence: this node's own, and those by which it knows its friends.
 *
 * <p>An alias is the first 8 bytes of HMAC-SHA256, keyed with a secret, over the network's name,
 * the node's id and the number of whole periods since 1970.
 */
public final class Aliases {
  public static final int MAX_ALIASES = 8;

  private static final int MIN_SECRET_LENGTH = 16;
  private static final long[] NO_ALIASES = {};

  /** How long an alias outlives its period: it is changed at a beacon, and must then spread. */
  private static final Duration OVERLAP = Duration.ofSeconds(30);

  public static final Setting<List<String>> SECRETS =
      new Setting<>("private.secrets", "", Aliases::parseSecrets, true);
  public static final Setting<List<String>> FRIEND =
      new Setting<>("private.friend.", "", Aliases::parseSecrets, true);
  static final Setting<Duration> PERIOD = Setting.duration("private.period", "15m", "1m", "1d");
  static final Setting<Duration> SKEW = Setting.duration("private.skew", "5m", "0s", "1d");
  public static final List<Setting<?>> SETTINGS = List.of(SECRETS, FRIEND, PERIOD, SKEW);

  private final String network;
  private final NodeId id;
  private final List<String> ownSecrets;
  private final Map<NodeId, List<String>> friendSecrets = new LinkedHashMap<>();
  private final Duration period;
  private final Duration skew;
  private List<Long> ownAliases = List.of();
  private volatile Map<NodeId, long[]> friendAliases = Map.of();
  private long ownEpoch = Long.MIN_VALUE;
  private long firstEpoch = Long.MIN_VALUE;
  private long lastEpoch = Long.MIN_VALUE;

  public Aliases(Setup setup) {
    Settings settings = setup.settings();
    network = setup.network();
    id = setup.id();
    ownSecrets = settings.get(SECRETS);
    settings.getAll(FRIEND).forEach((name, secrets) -> friendSecrets.put(NodeId.of(name), secrets));
    period = settings.get(PERIOD);
    skew = settings.get(SKEW);
    if (isInUse() && skew.compareTo(period.multipliedBy(5)) > 0) {
      throw new IllegalArgumentException(
          "private.skew may be at most 5 times private.period, or too many aliases would match.");
    }
    if (isInUse()) {
      rotateOwn(setup.host().wall());
      rotateFriends(setup.host().wall());
    }
  }

  public boolean isPrivate() {
    return !ownSecrets.isEmpty();
  }

  public boolean isInUse() {
    return isPrivate() || !friendSecrets.isEmpty();
  }

  public List<Long> ownAliases() {
    return ownAliases;
  }

  /** Returns the peers whose secrets this node holds. Safe from any thread. */
  public Set<NodeId> friends() {
    return Collections.unmodifiableSet(friendSecrets.keySet());
  }

  /** Returns the aliases that the peer may be using now. Safe from any thread. */
  public long[] aliasesOf(NodeId peer) {
    return friendAliases.getOrDefault(peer, NO_ALIASES);
  }

  /** Returns the friend behind a neighbour's aliases, or null. */
  public @Nullable NodeId friendWith(List<Long> aliases) {
    return friends().stream()
        .filter(friend -> Arrays.stream(aliasesOf(friend)).anyMatch(aliases::contains))
        .findFirst()
        .orElse(null);
  }

  /** Brings this node's aliases up to date, and tells whether they changed. */
  public boolean rotateOwn(Instant now) {
    if (!isPrivate() || epochAt(now) == ownEpoch) {
      return false;
    }
    ownEpoch = epochAt(now);
    // Sorted, so that an alias's place does not tell which group it is for.
    ownAliases = aliases(id, ownSecrets, ownEpoch, ownEpoch).sorted().boxed().toList();
    return true;
  }

  /** Brings the friends' aliases up to date, and tells whether they changed. */
  public boolean rotateFriends(Instant now) {
    long first = epochAt(now.minus(skew).minus(OVERLAP));
    long last = epochAt(now.plus(skew).plus(OVERLAP));
    if (friendSecrets.isEmpty() || (first == firstEpoch && last == lastEpoch)) {
      return false;
    }
    firstEpoch = first;
    lastEpoch = last;
    Map<NodeId, long[]> fresh = new LinkedHashMap<>();
    friendSecrets.forEach(
        (friend, secrets) -> fresh.put(friend, aliases(friend, secrets, first, last).toArray()));
    friendAliases = fresh;
    return true;
  }

  private long epochAt(Instant time) {
    return Math.floorDiv(time.toEpochMilli(), period.toMillis());
  }

  private LongStream aliases(NodeId node, List<String> secrets, long first, long last) {
    return secrets.stream()
        .flatMapToLong(
            secret -> LongStream.rangeClosed(first, last).map(e -> alias(node, secret, e)));
  }

  private long alias(NodeId node, String secret, long epoch) {
    byte[] input = new FrameWriter().text(network).text(node.value()).int64(epoch).toArray();
    return ByteBuffer.wrap(Sha256.hmac(secret.getBytes(UTF_8), input)).getLong();
  }

  private static List<String> parseSecrets(String text) {
    List<String> secrets =
        text.isEmpty()
            ? List.of()
            : Arrays.stream(text.split(",", -1)).map(String::strip).distinct().toList();
    if (secrets.size() > MAX_ALIASES
        || secrets.stream().anyMatch(secret -> secret.length() < MIN_SECRET_LENGTH)) {
      throw new IllegalArgumentException(
          "expected up to %d secrets of at least %d characters each, with commas between them"
              .formatted(MAX_ALIASES, MIN_SECRET_LENGTH));
    }
    return secrets;
  }
}
