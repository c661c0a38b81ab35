package dev.earshot.cli.doctor;

import dev.earshot.Diagnostics;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.Units;

/**
 * What the doctor's node knows of the channel that it shares.
 *
 * @param rate the node's estimate in bit/s, or 0 if no limit is known
 * @param loadPercent the share of the airtime that was in use in the last beacon interval
 * @param budget the node's fair share, in bit/s
 * @param wasFull whether the node has warned of a full channel
 */
record ChannelState(long rate, long loadPercent, long budget, boolean wasFull) {
  static final String WARNING = "The channel is full";

  private static final int FULL_PERCENT = 40;

  static ChannelState of(Diagnostics node) {
    // A node that hears nobody has nothing to measure, and its gauge holds only what it assumes.
    boolean assumed =
        node.links().isEmpty() && node.settings().getOrDefault("link.rate", "none").equals("none");
    return new ChannelState(
        assumed ? 0 : gauge(node, "rate"),
        gauge(node, "load"),
        gauge(node, "budget"),
        node.warnings().stream().anyMatch(text -> text.startsWith(WARNING)));
  }

  private static long gauge(Diagnostics node, String name) {
    return node.counters().getOrDefault("earshot.channel." + name, 0L);
  }

  boolean isFull() {
    return loadPercent >= FULL_PERCENT;
  }

  String describe() {
    return rate == 0
        ? "no limit is known"
        : "%s%% of about %s is in use, and this node's share is %s"
            .formatted(loadPercent, Units.bitRate(rate), Units.bitRate(budget));
  }

  Json toJson() {
    boolean known = rate > 0;
    return new Json()
        .put("bitsPerSecond", known ? rate : null)
        .put("load", known ? loadPercent / 100.0 : null)
        .put("budgetBitsPerSecond", known ? budget : null);
  }
}
