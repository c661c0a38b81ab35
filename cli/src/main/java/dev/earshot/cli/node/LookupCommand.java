package dev.earshot.cli.node;

import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Query;
import dev.earshot.cli.common.Columns;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.JsonForms;
import dev.earshot.cli.common.NetworkCommand;
import dev.earshot.cli.common.Session;
import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Finds offers, once or for as long as it runs. */
@Command(
    name = "lookup",
    description = {
      "Find what is offered under a key, at any distance.",
      "Each line has the node that offers it, and the value. With no match, the exit code is 3."
    },
    footer = {
      "  earshot lookup printer --network festival",
      "  earshot lookup printer scanner --any --network festival --json",
      "  earshot lookup map --network festival --watch"
    })
public final class LookupCommand extends NetworkCommand {
  @Parameters(paramLabel = "KEY", arity = "1..*", description = "The keys that an offer must have.")
  List<String> keys = new ArrayList<>();

  @Option(names = "--any", description = "One of the keys is enough.")
  boolean any;

  @Option(
      names = "--watch",
      description = "Keep running, and print FOUND and GONE as offers come and go.")
  boolean watch;

  @Option(names = "--id", paramLabel = "ID", description = "The id under which to join.")
  @Nullable String id;

  @Option(names = "--hops", paramLabel = "N", description = "Ask only nodes within N hops.")
  @Nullable Integer hops;

  @Option(names = "--limit", paramLabel = "N", description = "Keep the N best matches.")
  @Nullable Integer limit;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "End the lookup after this time, as in 2s, with what it has found.")
  @Nullable Duration timeout;

  /** A match without its age, which changes while the offer does not. */
  private record Found(NodeId origin, Set<String> keys, String value) {
    @Override
    public String toString() {
      return Text.escape(origin.value() + " " + value);
    }
  }

  @Override
  public Integer call() throws InterruptedException {
    Query query = query();
    try (Session session = join(id, Map.of())) {
      return watch ? watch(session, query) : once(session, query);
    }
  }

  private Query query() {
    if (watch && timeout != null) {
      throw new IllegalArgumentException("--timeout does not go with --watch, which has no end");
    }
    String[] all = keys.toArray(String[]::new);
    Query query = any ? Query.anyOf(all) : Query.of(all);
    query = hops == null ? query : query.withHops(hops);
    query = limit == null ? query : query.withLimit(limit);
    return timeout == null ? query : query.withTimeout(timeout);
  }

  private int once(Session session, Query query) throws InterruptedException {
    session.settle(List::of);
    List<Match> matches = session.node().lookup(query).join();
    if (json) {
      out().println(toJson(matches));
    } else {
      Columns.print(
          out(), "", matches.stream().map(m -> List.of(m.origin().value(), m.value())).toList());
    }
    if (matches.isEmpty() && session.neighbors() == 0) {
      err()
          .println(
              "No match: nobody is in the network %s. If somebody should be, ask 'earshot doctor'."
                  .formatted(Text.quote(network)));
    } else if (matches.isEmpty()) {
      err().println("No match for " + query + ".");
    }
    return matches.isEmpty() ? Exit.NEGATIVE : Exit.OK;
  }

  private int watch(Session session, Query query) throws InterruptedException {
    session.node().watch(query, json ? now -> session.print(toJson(now)) : changes(session::print));
    err()
        .println(
            "Watching for %s in the network %s. Ctrl-C ends it."
                .formatted(query, Text.quote(network)));
    session.awaitOutputClosed();
    return Exit.OK;
  }

  /** Returns a listener that prints how each result differs from the one before. */
  static Consumer<List<Match>> changes(Consumer<String> print) {
    Set<Found> before = new LinkedHashSet<>();
    return matches -> {
      Set<Found> now = new LinkedHashSet<>();
      matches.forEach(match -> now.add(new Found(match.origin(), match.keys(), match.value())));
      before.stream().filter(f -> !now.contains(f)).forEach(f -> print.accept("GONE " + f));
      now.stream().filter(f -> !before.contains(f)).forEach(f -> print.accept("FOUND " + f));
      before.clear();
      before.addAll(now);
    };
  }

  private Json toJson(List<Match> matches) {
    return new Json()
        .put("network", network)
        .put("matches", matches.stream().map(JsonForms::of).toList());
  }
}
