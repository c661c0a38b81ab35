package dev.earshot.samples.share;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.mapping;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Query;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** One file at one holder, so many hops away. */
record Listing(SharedFile file, NodeId holder, OptionalInt hops) {
  static final int USUAL_LIMIT = 10_000;
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  /** Asks every node, and returns at most so many answers, ordered by name. */
  static List<Listing> find(Earshot node, Query query, int limit) {
    List<Listing> found = new ArrayList<>();
    for (Match match : node.lookup(query.withLimit(limit).withTimeout(TIMEOUT)).join()) {
      SharedFile.parse(match.value())
          .filter(file -> !file.contradicts(query))
          .ifPresent(file -> found.add(new Listing(file, match.origin(), match.hops())));
    }
    found.sort(Comparator.comparing(listing -> listing.file.name()));
    return found;
  }

  /** Asks until a file matches the user's text, and fails if none does in that time. */
  static List<Listing> await(Earshot node, String text, int limit, Duration wait)
      throws InterruptedException {
    Query query = SharedFile.query(text);
    Patience patience = new Patience(wait);
    do {
      List<Listing> found = find(node, query, limit);
      if (!found.isEmpty()) {
        return found;
      }
    } while (patience.pause());
    throw new Failure(
        Failure.NOT_FOUND,
        (text.isEmpty() ? "No file is shared." : "No file matches \"" + text + "\".")
            + (node.diagnostics().links().isEmpty() ? " No other node is in reach." : ""));
  }

  /** Returns a line for each file, with all its holders. */
  static Stream<String> table(List<Listing> listings) {
    return listings.stream()
        .collect(
            groupingBy(
                Listing::file, LinkedHashMap::new, mapping(l -> l.holder.value(), joining(", "))))
        .entrySet()
        .stream()
        .map(row -> line(row.getKey(), row.getValue()));
  }

  private static String line(SharedFile file, String holders) {
    return Names.printable(
        "%s %9s  %s  (%s)".formatted(file.id(), Names.size(file.size()), file.name(), holders));
  }

  String tsv() {
    return Stream.of(file.sha256(), "" + file.size(), holder.value(), file.name())
        .map(Names::printable)
        .collect(joining("\t"));
  }
}
