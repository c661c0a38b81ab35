package dev.earshot.bench.air;

import java.util.Locale;
import java.util.function.Consumer;

/** An experiment, with its number of nodes and its channel's bits a second. */
@SuppressWarnings("ImmutableEnumChecker") // The scripts hold no state.
public enum Case {
  ROOM_60(60, 1_000_000, trial -> Starts.room(trial, 15)),
  ROOM_200(200, 1_000_000, trial -> Starts.room(trial, 60)),
  ROOM_500(500, 54_000_000, Shocks::crash),
  WATCH(50, 1_000_000, Starts::watchers),
  LOOKUP_FAST(50, 6_000_000, trial -> Loads.lookups(trial, 5)),
  LOOKUP_SLOW(50, 1_000_000, trial -> Loads.lookups(trial, 20)),
  OUTAGE(60, 1_000_000, Shocks::outage),
  LEAVE(100, 6_000_000, Shocks::halfClose),
  SLOW_FIELD(50, 250_000, Starts::field),
  SLOW_ROOM(10, 19_200, trial -> Starts.room(trial, 120)),
  MOVING(200, 1_000_000, MovingField::measure),
  BROADCAST(30, 1_000_000, Loads::broadcasts),
  DIRECT(30, 1_000_000, DirectLoad::measure),
  LATENCY(10, 1_000_000, Starts::longLinks);

  private final int nodes;
  private final int rate;
  private final Consumer<Trial> script;

  Case(int nodes, int rate, Consumer<Trial> script) {
    this.nodes = nodes;
    this.rate = rate;
    this.script = script;
  }

  public Experiment experiment() {
    return new Experiment(name().toLowerCase(Locale.ROOT).replace('_', '-'), nodes, rate, script);
  }
}
