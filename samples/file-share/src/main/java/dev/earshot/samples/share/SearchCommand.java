package dev.earshot.samples.share;

import dev.earshot.Earshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "search", description = "List the shared files whose names have all the words.")
final class SearchCommand extends NodeCommand {
  @Parameters(
      paramLabel = "WORD",
      description =
          "Words of the name or their starts, an id or a SHA-256. With none, all files are listed.")
  List<String> words = new ArrayList<>();

  @Option(names = "--tsv", description = "For scripts: SHA-256, bytes, holder and name, with tabs.")
  boolean tsv;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "List at most so many (default: ${DEFAULT-VALUE}).")
  int limit = Search.USUAL_LIMIT;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      converter = Patience.Converter.class,
      description = "Go on asking until a file in reach matches, for 30s or 5m, say.")
  Duration wait = Duration.ZERO;

  /** What has been printed, by file and holder. */
  private final Map<List<?>, Listing> printed = new HashMap<>();

  @Override
  void check() {
    if (limit < 1) {
      throw new IllegalArgumentException("--limit is " + limit + "; it must be 1 or more");
    }
  }

  @Override
  void run(Earshot node) throws InterruptedException {
    Search search = new Search(node, String.join(" ", words));
    Patience patience = new Patience(wait);
    Search.Found found;
    do {
      // The columns for scripts cannot mark a line as a copy, or take one back.
      found = search.run(limit, tsv ? early -> {} : this::print);
      print(tsv ? Listing.inReach(found.listings()) : found.listings());
    } while (Listing.inReach(found.listings()).isEmpty() && patience.pause());
    if (Listing.inReach(found.listings()).isEmpty()) {
      throw search.notFound(found);
    }
    if (found.isCut() || found.listings().size() >= limit) {
      note("There may be more. Add a word, or raise --limit.");
    }
  }

  /** Prints what is news, and within the limit first what is in reach. */
  private void print(List<Listing> listings) {
    List<Listing> news =
        listings.stream()
            .sorted(Comparator.comparing(Listing::isAway))
            .filter(this::isNews)
            .toList();
    (tsv ? news.stream().map(Listing::tsv) : Listing.table(news)).forEach(out()::println);
  }

  private boolean isNews(Listing one) {
    List<?> key = List.of(one.file(), one.holder());
    if (!printed.containsKey(key) && printed.size() >= limit) {
      return false;
    }
    Listing before = printed.put(key, one);
    return before == null
        || before.isAway() != one.isAway()
        || (!one.isAway() && before.hops().isEmpty() && one.hops().isPresent());
  }
}
