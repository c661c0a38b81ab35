package dev.earshot.samples.share;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Query;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Finds the files that match a user's text, at their holders and in other nodes' caches. */
final class Search {
  static final int USUAL_LIMIT = 10_000;
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  /** The asker drops some matches of the starts of words, so even a small limit needs many. */
  private static final int MIN_LIMIT = 1_000;

  /** Each hop rounds an age up. */
  private static final Duration AGE_ERROR = Duration.ofMillis(50);

  /** Listings by name, and whether the limit may have kept others out. */
  record Found(List<Listing> listings, boolean isCut) {}

  /** What one lookup gave. A match that is older than the lookup is a copy. */
  private record Answer(List<Match> matches, Duration took) {
    boolean isCopy(Match match) {
      return match.age().compareTo(took.plus(AGE_ERROR)) > 0;
    }
  }

  private final Earshot node;
  private final String text;
  private final Query byWords;
  private final List<Query> queries;

  Search(Earshot node, String text) {
    this.node = node;
    this.text = text;
    byWords = SharedFile.query(text);
    queries = Stream.concat(Stream.of(byWords), SharedFile.queryByStarts(text).stream()).toList();
  }

  /** Asks every node. If that takes a while, it first passes on what is known nearby. */
  Found run(int limit, Consumer<List<Listing>> early) {
    node.whenReady().join();
    int most = Math.max(limit, MIN_LIMIT);
    CompletableFuture<List<Answer>> nearby = ask(Search::nearby);
    CompletableFuture<List<Answer>> all = ask(q -> q.withLimit(most).withTimeout(TIMEOUT));
    CompletableFuture.anyOf(nearby, all).join();
    if (!all.isDone()) {
      early.accept(toListings(nearby.join(), true));
    }
    boolean isCut = all.join().stream().anyMatch(answer -> answer.matches.size() == most);
    // The neighbours of a holder that has just crashed give no copies to the full search.
    List<Answer> both =
        Stream.concat(all.join().stream(), nearby.getNow(List.of()).stream()).toList();
    return new Found(toListings(both, false), isCut);
  }

  /** Returns the failure for a search that found nothing in reach. */
  Failure notFound(Found found) {
    String what = text.isEmpty() ? "is shared." : "matches \"" + text + "\".";
    return new Failure(
        Failure.NOT_FOUND,
        (found.listings.isEmpty()
                ? "No file " + what
                : "Its holders are away. --wait waits longer.")
            + (found.isCut ? " Too many words begin alike to check all; add a word." : "")
            + (node.diagnostics().links().isEmpty() ? " No other node is in reach." : ""));
  }

  /** Answers from nearby are multicast, which fills the caches of all who hear them. */
  private static Query nearby(Query query) {
    return query.withHops(4).withLimit(100).withTimeout(Duration.ofMillis(500));
  }

  private CompletableFuture<List<Answer>> ask(UnaryOperator<Query> how) {
    long began = System.nanoTime();
    List<CompletableFuture<Answer>> parts =
        queries.stream()
            .map(query -> node.lookup(how.apply(query).includingAbsent()))
            .map(
                lookup ->
                    lookup.thenApply(
                        all -> new Answer(all, Duration.ofNanos(System.nanoTime() - began))))
            .toList();
    return CompletableFuture.allOf(parts.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> parts.stream().map(CompletableFuture::join).toList());
  }

  /** Once all have answered, a copy whose holder is present is outdated, or it would have come. */
  private List<Listing> toListings(List<Answer> answers, boolean isEarly) {
    Map<List<?>, Listing> found = new LinkedHashMap<>();
    for (Answer answer : answers) {
      for (Match match : answer.matches) {
        boolean isAway = answer.isCopy(match) && !node.isPresent(match.origin());
        if (!answer.isCopy(match) || isAway || isEarly) {
          Listing.of(match, isAway)
              .filter(listing -> fits(listing.file(), match))
              .ifPresent(one -> found.putIfAbsent(List.of(one.file(), one.holder()), one));
        }
      }
    }
    return found.values().stream().sorted(Comparator.comparing(one -> one.file().name())).toList();
  }

  private boolean fits(SharedFile file, Match match) {
    return !file.contradicts(byWords)
        && (match.keys().containsAll(byWords.keys()) || file.hasStarts(text));
  }
}
