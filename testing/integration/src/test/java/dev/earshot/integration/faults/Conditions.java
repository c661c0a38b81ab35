package dev.earshot.integration.faults;

import java.time.Duration;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/**
 * What a seed draws besides its graph and its faults.
 *
 * @param room how many of the last places all hear each other
 * @param callGap the time between two calls of the apps
 * @param settings the providers, where they are not the defaults
 */
record Conditions(
    int nodes,
    int room,
    Channel channel,
    Duration callGap,
    int shocks,
    Map<String, String> settings) {
  private static final int MESH_NODES = 20;

  /** Default providers and light use, in a mesh whose links carry any amount. */
  static final Conditions PLAIN =
      new Conditions(MESH_NODES, 0, Channel.UNLIMITED, Duration.ofMillis(1_500), 0, Map.of());

  static Conditions draw(long seed) {
    RandomGenerator random = new SplittableRandom(seed).split();
    int room = oneOf(random, 0, 0, 10, 20, 40);
    boolean oneRoom = room > 0 && random.nextBoolean();
    return new Conditions(
        oneRoom ? room : MESH_NODES + room,
        room,
        Channel.draw(random, oneRoom),
        Duration.ofMillis(oneOf(random, 1_500, 750, 250)),
        random.nextInt(1, 4),
        random.nextInt(3) == 0 ? Map.of() : drawProviders(random));
  }

  private static Map<String, String> drawProviders(RandomGenerator random) {
    Map<String, String> settings = new TreeMap<>();
    settings.put("presence", oneOf(random, "phase", "phase", "bloom"));
    settings.put("phase.mode", oneOf(random, "quiet", "quiet", "periodic"));
    settings.put("status", oneOf(random, "sync", "sync", "speed"));
    settings.put("lookup", oneOf(random, "pdi", "rigs", "valley-walk"));
    settings.put("neighbors", oneOf(random, "radio", "trajectory", "vmn"));
    return settings;
  }

  @SafeVarargs
  private static <T> T oneOf(RandomGenerator random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  Conditions on(Channel other) {
    return new Conditions(nodes, room, other, callGap, shocks, settings);
  }

  Conditions with(Map<String, String> overrides) {
    Map<String, String> all = new TreeMap<>(settings);
    all.putAll(overrides);
    return new Conditions(nodes, room, channel, callGap, shocks, all);
  }

  boolean has(String setting, String value) {
    return value.equals(settings.get(setting));
  }

  @Override
  public String toString() {
    return "%d nodes, %d of them in a room, on %s, a call every %s, %s"
        .formatted(nodes, room, channel, callGap, settings);
  }
}
