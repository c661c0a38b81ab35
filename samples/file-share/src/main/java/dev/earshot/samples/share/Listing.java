package dev.earshot.samples.share;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import dev.earshot.Match;
import dev.earshot.NodeId;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * One file at one holder, so many hops away.
 *
 * @param isAway the holder is out of reach, and the word of its file comes from a cache
 */
record Listing(SharedFile file, NodeId holder, OptionalInt hops, boolean isAway) {
  static final Comparator<Listing> NEAREST_FIRST =
      Comparator.comparing(Listing::isAway)
          .thenComparingInt(listing -> listing.hops.orElse(Integer.MAX_VALUE));

  static Optional<Listing> of(Match match, boolean isAway) {
    return SharedFile.parse(match.value())
        .map(file -> new Listing(file, match.origin(), match.hops(), isAway));
  }

  static List<Listing> inReach(List<Listing> listings) {
    return listings.stream().filter(listing -> !listing.isAway).toList();
  }

  /** Returns a line for each file, with all its holders. */
  static Stream<String> table(List<Listing> listings) {
    return listings.stream()
        .collect(groupingBy(Listing::file, LinkedHashMap::new, toList()))
        .entrySet()
        .stream()
        .map(row -> line(row.getKey(), row.getValue()));
  }

  private static String line(SharedFile file, List<Listing> holders) {
    String where =
        holders.stream().sorted(NEAREST_FIRST).map(Listing::where).collect(joining("; "));
    return Names.printable(
        "%s %9s  %s  (%s)".formatted(file.id(), Names.size(file.size()), file.name(), where));
  }

  /** Returns the holder and its distance. */
  String where() {
    if (isAway || hops.isEmpty()) {
      return holder.value() + (isAway ? ", away" : ", distance unknown");
    }
    return holder.value() + ", " + hops.getAsInt() + (hops.getAsInt() == 1 ? " hop" : " hops");
  }

  String tsv() {
    return Stream.of(file.sha256(), "" + file.size(), holder.value(), file.name())
        .map(Names::printable)
        .collect(joining("\t"));
  }
}
