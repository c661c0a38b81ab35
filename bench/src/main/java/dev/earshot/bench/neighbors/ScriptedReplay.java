package dev.earshot.bench.neighbors;

import dev.earshot.Neighbors;
import dev.earshot.NodeId;
import dev.earshot.bench.StudyProvider;
import dev.earshot.bench.Table;
import dev.earshot.sim.Contact;
import dev.earshot.sim.ContactTrace;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.NeighborProtocol;
import dev.earshot.spi.Origin;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Scores {@code radio}'s forecasts on a contact trace in a fraction of {@link Replay}'s time. Each
 * node's provider runs alone, and is told of a link at the very moment that the trace has it.
 */
final class ScriptedReplay {
  private static final Duration BEACON = Duration.ofSeconds(2);
  private static final Duration HISTORY = Duration.ofHours(24);

  private record Event(Duration time, Runnable action) {}

  private final Origin self;
  private final Context context;
  private final NeighborProtocol radio;
  private Duration now = Duration.ZERO;

  private ScriptedReplay(NodeId id) {
    this.self = new Origin(id, 1);
    this.context =
        (Context)
            Proxy.newProxyInstance(
                Context.class.getClassLoader(),
                new Class<?>[] {Context.class},
                (proxy, method, arguments) -> answer(method));
    this.radio = StudyProvider.shipped(NeighborProtocol.class, "radio").create(context);
  }

  private @Nullable Object answer(Method method) {
    return switch (method.getName()) {
      case "nanos" -> now.toNanos();
      case "wall" -> Instant.EPOCH.plus(now);
      case "beaconInterval" -> BEACON;
      case "get" -> HISTORY;
      case "self" -> self;
      case "presenceSnapshot" -> (Predicate<NodeId>) id -> true;
      case "gauge" -> null;
      default -> throw new UnsupportedOperationException("The script lacks " + method);
    };
  }

  static void run(ContactTrace trace, boolean everyBin) {
    List<NodeId> ids = trace.nodes().stream().map(NodeId::of).toList();
    List<RadioForecasts> scores = RadioForecasts.forEachTimeAhead();
    Replay.byNode(trace)
        .forEach(
            (id, contacts) -> new ScriptedReplay(id).play(contacts, trace.duration(), ids, scores));
    Table table = RadioForecasts.table();
    scores.forEach(score -> score.print(table, "The contacts, scripted", everyBin));
  }

  private void play(
      List<Contact> contacts, Duration length, List<NodeId> ids, List<RadioForecasts> scores) {
    List<Event> events = new ArrayList<>();
    for (Contact contact : contacts) {
      Link link = new BusyDay.Visitor(new Origin(Replay.other(self.id(), contact), 1), context);
      events.add(new Event(contact.start(), () -> radio.onLinkUp(link)));
      events.add(new Event(contact.end(), () -> radio.onLinkDown(link, Link.End.LOST)));
    }
    for (Duration time = Replay.SAMPLE;
        time.compareTo(length) < 0;
        time = time.plus(Replay.SAMPLE)) {
      events.add(new Event(time, () -> scores.forEach(score -> ask(score, contacts, ids))));
    }
    events.sort(Comparator.comparing(Event::time));
    Duration beacon = Duration.ZERO;
    for (Event event : events) {
      for (; beacon.compareTo(event.time()) < 0; beacon = beacon.plus(BEACON)) {
        now = beacon;
        radio.onBeaconInterval();
      }
      now = event.time();
      event.action().run();
    }
  }

  private void ask(RadioForecasts score, List<Contact> contacts, List<NodeId> ids) {
    Duration time = now.plus(score.ahead);
    Neighbors present = radio.neighborsAt(Instant.EPOCH.plus(now));
    Neighbors forecast = radio.neighborsAt(Instant.EPOCH.plus(time));
    score.judge(self.id(), ids, present, forecast, Replay.peersAt(self.id(), contacts, time));
  }
}
