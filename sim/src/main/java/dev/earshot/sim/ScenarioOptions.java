package dev.earshot.sim;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.toolkit.radio.AirBudget;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the {@code with} methods of a scenario set. Changed only before its scenario is made. */
final class ScenarioOptions {
  /** An outage of one id, or with null of all, at a time since the run's start. */
  record Outage(@Nullable String id, Duration at, Duration duration) {
    void begin(Simulation simulation) {
      if (id == null) {
        simulation.outage(duration);
      } else {
        simulation.outage(id, duration);
      }
    }
  }

  double range = 250;
  double loss;

  /** Gives a simulation its shared channel, if there is one. */
  @Nullable Consumer<Simulation> channel;

  /** Null unless the channel is LoRa. */
  @Nullable AirBudget loRa;

  @Nullable Duration dtimInterval;
  int crashes;
  @Nullable Duration start;
  @Nullable Duration duration;
  final List<Outage> outages = new ArrayList<>();

  /** The time that a task takes, by the id of each slow node. */
  final Map<String, Duration> taskTimes = new TreeMap<>();

  final Map<String, String> settings = new TreeMap<>();
  final Set<String> exercises = new TreeSet<>();

  ScenarioOptions copy() {
    ScenarioOptions copy = new ScenarioOptions();
    copy.range = range;
    copy.loss = loss;
    copy.channel = channel;
    copy.loRa = loRa;
    copy.dtimInterval = dtimInterval;
    copy.crashes = crashes;
    copy.start = start;
    copy.duration = duration;
    copy.outages.addAll(outages);
    copy.taskTimes.putAll(taskTimes);
    copy.settings.putAll(settings);
    copy.exercises.addAll(exercises);
    return copy;
  }

  /** On LoRa a time of the run holds twice as many beacon intervals as it does on a fast link. */
  Duration slowed(Duration time) {
    return loRa == null
        ? time
        : time.multipliedBy(
            NANOSECONDS.toSeconds(loRa.beaconIntervalNanos(1, AirBudget.BEACON_BYTES)));
  }

  void applyChannelAndOutages(Simulation simulation) {
    if (channel != null) {
      channel.accept(simulation);
    }
    if (dtimInterval != null) {
      simulation.accessPoint(dtimInterval);
    }
    for (Outage outage : outages) {
      simulation.scheduler().after(outage.at(), () -> outage.begin(simulation));
    }
  }
}
