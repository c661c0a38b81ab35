package dev.earshot.testkit;

import static java.util.Objects.requireNonNull;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Query;
import dev.earshot.sim.Simulation;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A simulated network named "net", whose nodes share their settings and are called by id. Settings
 * are given as pairs of key and value. The nodes run the providers on the test's class path.
 */
public class TestNetwork {
  /** Virtual time enough for any one call on a sound network. */
  public static final Duration PATIENCE = Duration.ofSeconds(30);

  public final Simulation sim;

  /** The nodes that were started here and not ended here, in the order of their start. */
  public final Map<String, Earshot> nodes = new LinkedHashMap<>();

  private final Map<String, String> shared = new LinkedHashMap<>();

  public TestNetwork(long seed, String... settings) {
    sim = Simulation.seeded(seed);
    shared.putAll(pairs(settings));
  }

  /** Returns n0, n1 and so on. */
  public static String[] ids(int count) {
    return IntStream.range(0, count).mapToObj(i -> "n" + i).toArray(String[]::new);
  }

  /** Changes a setting of every node that starts from now on. */
  public void set(String key, String value) {
    shared.put(key, value);
  }

  public Earshot.Builder builder(String id, String... settings) {
    Earshot.Builder builder = Earshot.builder("net").id(id);
    shared.forEach(builder::set);
    pairs(settings).forEach(builder::set);
    return builder;
  }

  public Earshot start(String id, String... settings) {
    return start(builder(id, settings));
  }

  public Earshot start(Earshot.Builder builder) {
    Earshot node = sim.start(builder);
    nodes.put(node.id().value(), node);
    return node;
  }

  /** Starts the nodes, each linked without loss to the one before. */
  public TestNetwork chain(String... ids) {
    return chain(1, ids);
  }

  /** Starts the nodes, each linked to the one before by a link that delivers that share. */
  public TestNetwork chain(double delivery, String... ids) {
    for (int i = 0; i < ids.length; i++) {
      start(ids[i]);
      if (i > 0) {
        sim.link(ids[i - 1], ids[i], delivery, delivery);
      }
    }
    return this;
  }

  public Earshot node(String id) {
    return requireNonNull(nodes.get(id), () -> "No node " + id + " runs");
  }

  public void crash(String id) {
    sim.crash(id);
    nodes.remove(id);
  }

  public void close(String id) {
    node(id).close();
    nodes.remove(id);
  }

  public void cut(String a, String b) {
    sim.link(a, b, 0, 0);
  }

  public TestNetwork run(double seconds) {
    sim.run(Duration.ofMillis(Math.round(seconds * 1_000)));
    return this;
  }

  /** Runs until the future is complete, for two minutes at most. */
  public <T> T await(CompletableFuture<T> future) {
    return sim.await(future, Duration.ofMinutes(2));
  }

  /** Looks a query up, for a minute at most, and returns the values found. */
  public List<String> values(String asker, Query query) {
    return sim.await(node(asker).lookup(query), Duration.ofMinutes(1)).stream()
        .map(Match::value)
        .toList();
  }

  public List<String> values(String asker, String key) {
    return values(asker, Query.of(key));
  }

  /** Returns what one node holds to be another's status. */
  public @Nullable String status(String at, String of) {
    return node(at).statusOf(NodeId.of(of)).orElse(null);
  }

  public List<String> peers(String at) {
    return node(at).peers().stream().map(NodeId::value).toList();
  }

  /** Returns a list that gathers a node's events about all peers. */
  public List<String> events(String at) {
    List<String> events = new ArrayList<>();
    node(at).subscribe(event -> events.add(event.toString()));
    return events;
  }

  /** Returns a list that gathers a node's events about one peer. */
  public List<String> events(String at, String of) {
    List<String> events = new ArrayList<>();
    node(at).subscribe(NodeId.of(of), event -> events.add(event.toString()));
    return events;
  }

  /** Returns a list that gathers the datagrams which a node sends. */
  public List<ByteBuffer> record(String sender) {
    List<ByteBuffer> recorded = new ArrayList<>();
    sim.tap(
        (from, datagram) -> {
          if (from.equals(sender)) {
            recorded.add(datagram);
          }
        });
    return recorded;
  }

  /** Returns a node's meter {@code earshot.NAME}. */
  public long meter(String id, String name) {
    return Nodes.meter(node(id), name);
  }

  /** Returns the sum of a meter over the running nodes. */
  public long total(String name) {
    return nodes.values().stream().mapToLong(node -> Nodes.meter(node, name)).sum();
  }

  /** Runs for that long, and returns how much the total of a meter grew. */
  public long growth(String name, double seconds) {
    long before = total(name);
    return run(seconds).total(name) - before;
  }

  private static Map<String, String> pairs(String... settings) {
    if (settings.length % 2 != 0) {
      throw new IllegalArgumentException("Not pairs of key and value: " + List.of(settings));
    }
    Map<String, String> pairs = new LinkedHashMap<>();
    for (int i = 0; i < settings.length; i += 2) {
      pairs.put(settings[i], settings[i + 1]);
    }
    return pairs;
  }
}
